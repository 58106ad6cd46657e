#include "io/run/coefficients.hpp"

#include <algorithm>
#include <numeric>

namespace stiles {
namespace {

void add_profiles(NetcdfWriter& file, const Equations& equations, const Mesh& mesh) {
  const Background& star = equations.background;
  const auto add = [&](const std::string& name, const Profile& profile, const char* units,
                       const std::string& description) {
    std::vector<double> values(mesh.radius.size());
    std::ranges::transform(mesh.radius, values.begin(), profile);
    file.add_variable(name, {"radius"}, values, quantity(units, description));
  };
  add("density", [&](double r) { return star.density(r); }, "g cm-3", "background density");
  add("temperature", [&](double r) { return star.temperature(r); }, "K", "background temperature");
  add("gravity", [&](double r) { return star.gravity(r); }, "cm s-2", "gravitational acceleration");

  const std::vector<Scalar> scalars = equations.scalars();
  const Scalar& entropy = scalars.front();
  add("ambient_entropy", entropy.ambient, "erg g-1 K-1",
      "ambient entropy less that of the background");
  add("ambient_entropy_gradient", entropy.ambient_gradient, "erg g-1 K-1 cm-1",
      "radial gradient of the ambient entropy");
  add("buoyancy", entropy.buoyancy, "g K cm s-2 erg-1", "upward acceleration by a unit of entropy");
  add(
      "relaxation_rate", [&](double) { return entropy.relaxation_rate; }, "s-1",
      "rate at which the entropy perturbation relaxes");
  for (const Scalar& scalar : std::span(scalars).subspan(1)) {
    const std::string name(scalar.variable.name);
    add("ambient_" + name, scalar.ambient, "1", "ambient " + name);
    add("ambient_" + name + "_gradient", scalar.ambient_gradient, "cm-1",
        "radial gradient of the ambient " + name);
    add(name + "_buoyancy", scalar.buoyancy, "cm s-2", "upward acceleration by a unit of " + name);
  }

  if (!star.is_driven()) return;
  add("luminosity", star.luminosity(), "erg s-1", "luminosity that the flow is meant to carry");
  add(
      "heating", [&](double r) { return star.luminosity().heating(r); }, "erg cm-3 s-1",
      "heat that the luminosity leaves in a volume");
  file.describe({{"turnover_time", star.turnover_time()},
                 {"luminosity_boost", star.forcing().driving.boost}});
}

/// There is only the degree 0 if no law depends on the degree.
void add_laws(NetcdfWriter& file, const Config& config, const Equations& equations,
              const Mesh& mesh) {
  std::vector<std::pair<std::string, DissipationLaw>> laws{
      {"viscosity", equations.diffusion.viscosity},
      {"diffusivity", equations.diffusion.diffusivity}};
  if (equations.magnetism.enabled)
    laws.emplace_back("resistivity", equations.diffusion.resistivity);
  for (const Tracer& tracer : equations.tracers) {
    laws.emplace_back(tracer.name + "_diffusivity", tracer.diffusivity);
  }
  const bool by_degree =
      std::ranges::any_of(laws, [](const auto& one) { return one.second.depends_on_degree(); });
  std::vector<double> degrees(by_degree ? config.spectral_setup().truncation().max_degree + 1 : 1);
  std::iota(degrees.begin(), degrees.end(), 0);
  file.add_coordinate("degree", degrees, quantity("1", "spherical-harmonic degree"),
                      Storage::int32);
  for (const auto& [name, law] : laws) {
    std::vector<double> values(mesh.radius.size() * degrees.size());
    for (std::size_t l = 0; l < degrees.size(); ++l) {
      const auto profile = law.at_degree(static_cast<int>(l));
      for (std::size_t k = 0; k < mesh.radius.size(); ++k) {
        values[k * degrees.size() + l] = profile(mesh.radius[k] / config.star.radius);
      }
    }
    file.add_variable(name, {"radius", "degree"}, values, quantity("cm2 s-1", "explicit " + name));
  }
  if (const double zonal = equations.diffusion.viscosity.closure.zonal; zonal != 1) {
    file.describe({{"zonal_viscosity_factor", zonal}});
  }
}

}  // namespace

void add_coefficients(NetcdfWriter& file, const Config& config, const Mesh& mesh) {
  const Equations equations = config.equations();
  add_profiles(file, equations, mesh);
  if (config.has_explicit_dissipation()) add_laws(file, config, equations, mesh);
  std::string terms, tracers;
  const auto append = [](std::string& list, std::string_view word) {
    list.append(list.empty() ? "" : " ").append(word);
  };
  for (const Term term : equations.active_terms()) append(terms, name_of(term));
  for (const Tracer& tracer : equations.tracers) append(tracers, tracer.name);
  const Zone zone = equations.background.convection_zone();
  file.describe({{"convection_base", zone.base},
                 {"convection_top", zone.top},
                 {"terms", terms},
                 {"scalars", tracers}});
}

}  // namespace stiles
