#include "analysis/budget_kind.hpp"

namespace stiles {

std::vector<BudgetKind> budget_kinds(const Equations& equations) {
  const Diffusion& laws = equations.diffusion;
  std::vector<BudgetKind> kinds{{Carrier::flow, "kinetic", "momentum", "unit_viscous", "nu_eff",
                                 "viscosity", "erg cm-3", laws.viscosity},
                                {Carrier::scalar, "entropy", "entropy", "unit_diffusive",
                                 "kappa_eff", "diffusivity", "erg2 g-2 K-2", laws.diffusivity}};
  for (const Tracer& tracer : equations.tracers) {
    const std::string& name = tracer.name;
    kinds.push_back({Carrier::scalar, name, name, name + "_unit_diffusive", name + "_kappa_eff",
                     name + "_diffusivity", "1", tracer.diffusivity});
  }
  if (equations.magnetism.enabled) {
    kinds.push_back({Carrier::field, "magnetic", "magnetic", "unit_resistive", "eta_eff",
                     "resistivity", "erg cm-3", laws.resistivity});
  }
  return kinds;
}

}  // namespace stiles
