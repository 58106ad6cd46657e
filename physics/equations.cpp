#include "physics/equations.hpp"

#include <algorithm>
#include <memory>
#include <stdexcept>

namespace stiles {
namespace {

using SharedBackground = std::shared_ptr<const Background>;

Scalar entropy_in(const SharedBackground& star, const Diffusion& diffusion) {
  return {.variable = Variable::entropy,
          .buoyancy = [star](double r) { return star->buoyancy(r); },
          .ambient = [star](double r) { return star->ambient_entropy(r); },
          .ambient_gradient = [star](double r) { return star->ambient_entropy_gradient(r); },
          .capacity = [star](double r) { return star->density(r) * star->temperature(r); },
          .capacity_slope =
              [star](double r) { return star->density_slope(r) + star->temperature_slope(r); },
          .relaxation_rate = 1 / star->forcing().cooling_time,
          .diffusivity = diffusion.diffusivity,
          .walls = diffusion.entropy_walls};
}

/// Its ambient part is that of an entropy with the same drop, and is uniform in a stable layer.
Scalar tracer_in(const Background& background, const Tracer& tracer) {
  Forcing forcing = background.forcing();
  forcing.entropy_drop = tracer.ambient_drop;
  forcing.entropy_from_table = false;
  forcing.driving = {};
  const auto star = std::make_shared<const Background>(background.star(), forcing);
  const Zone zone = star->convection_zone();
  return {
      .variable = Variable::tracer(tracer.name),
      .buoyancy = [star, factor = tracer.buoyancy](double r) { return factor * star->gravity(r); },
      .ambient =
          [=](double r) { return star->ambient_entropy(std::clamp(r, zone.base, zone.top)); },
      .ambient_gradient =
          [=](double r) {
            return zone.contains(r)
                       ? star->ambient_entropy_gradient(std::clamp(r, zone.base, zone.top))
                       : 0;
          },
      .capacity = [star](double r) { return star->density(r); },
      .capacity_slope = [star](double r) { return star->density_slope(r); },
      .diffusivity = tracer.diffusivity,
      .walls = tracer.walls,
      .is_buoyant = tracer.buoyancy != 0};
}

}  // namespace

std::string_view name_of(Term term) {
  switch (term) {
    case Term::coriolis:
      return "coriolis";
    case Term::buoyancy:
      return "buoyancy";
    case Term::ambient:
      return "ambient";
    case Term::relaxation:
      return "relaxation";
    case Term::source:
      return "source";
    case Term::returned_heat:
      return "returned_heat";
    case Term::lorentz:
      return "lorentz";
    case Term::viscous_heat:
      return "viscous_heat";
    case Term::ohmic_heat:
      return "ohmic_heat";
  }
  throw std::logic_error("unknown term");
}

std::vector<Scalar> Equations::scalars() const {
  std::vector all{entropy_in(std::make_shared<const Background>(background), diffusion)};
  for (const Tracer& tracer : tracers) all.push_back(tracer_in(background, tracer));
  return all;
}

std::vector<Term> Equations::active_terms() const {
  const Star& star = background.star();
  std::vector<Term> terms;
  const auto add_if = [&](bool active, Term term) {
    if (active) terms.push_back(term);
  };
  add_if(star.rotation_rate != 0, Term::coriolis);
  add_if(true, Term::buoyancy);
  add_if(true, Term::ambient);
  add_if(background.forcing().cooling_time != never, Term::relaxation);
  add_if(background.is_driven(), Term::source);
  add_if(background.is_driven() && !diffusion.viscous_heating && !star.boussinesq,
         Term::returned_heat);
  add_if(magnetism.enabled, Term::lorentz);
  add_if(diffusion.viscous_heating, Term::viscous_heat);
  add_if(diffusion.ohmic_heating && magnetism.enabled, Term::ohmic_heat);
  return terms;
}

bool Equations::has(Term term) const { return std::ranges::count(active_terms(), term) > 0; }

Profile Equations::n2() const {
  return [all = scalars()](double r) {
    double sum = 0;
    for (const Scalar& scalar : all) sum += scalar.buoyancy(r) * scalar.ambient_gradient(r);
    return sum;
  };
}

Variables Equations::variables() const {
  Variables all = flow_variables();
  if (magnetism.enabled) std::ranges::copy(magnetic_variables(), std::back_inserter(all));
  for (const Tracer& tracer : tracers) all.push_back(Variable::tracer(tracer.name));
  return all;
}

}  // namespace stiles
