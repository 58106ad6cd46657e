#include "twin/equations.hpp"

#include <algorithm>

#include "core/mesh_extent.hpp"
#include "spectral/radial.hpp"
#include "twin/centre.hpp"

namespace stiles::twin {
namespace {

/// The widths that give fourth order, for derivatives up to the second and up to the fourth.
constexpr int narrow_stencil = 5;
constexpr int wide_stencil = 7;

Linear identity(int /*k*/) { return Linear::unknown(); }
Linear slope_of_unknown(int /*k*/) { return d_dr(Linear::unknown()); }

/// The rows of `sum` must be wide enough.
void add_product(const BandMatrix& left, const BandMatrix& right, BandMatrix& sum) {
  for (std::size_t k = 0; k < sum.size(); ++k) {
    for (int middle = left[k].columns.begin; middle < left[k].columns.end; ++middle) {
      const BandRow& row = right[middle];
      for (int n = row.columns.begin; n < row.columns.end; ++n)
        sum[k][n] += left[k][middle] * row[n];
    }
  }
}

template <class Wall, class Condition>
WallConditions at_walls(const PerWall<Wall>& walls, Condition condition) {
  return {condition(walls.inner), condition(walls.outer)};
}

}  // namespace

RadialEquations::RadialEquations(const SpectralSetup& setup, const Mesh& mesh)
    : setup_(setup),
      scheme_(setup.scheme()),
      has_centre_(stiles::has_centre(mesh)),
      terms_(setup, mesh),
      scalars_(setup.equations.scalars()),
      radii_(mesh.radius),
      expanded_(expand(setup, radii_)) {
  const int count = static_cast<int>(radii_.size());
  for (int k = 0; k < count; ++k) {
    const Expanded& node = expanded_[k];
    const Range near = stencil_around(k, 3, count);
    const double spacing = (radii_[near.end - 1] - radii_[near.begin]) / 2;
    double wavenumber = (setup.truncation().max_degree + 0.5) * (1 / radii_[k]);
    if (has_centre_ && k < central_nodes(count)) {
      wavenumber = std::min(wavenumber, central_wavenumber * (k + 0.5) / radii_[k]);
    }
    nodes_.push_back({.radius = radii_[k],
                      .density = node.density.value(),
                      .density_slope = (d_dr(node.density) / node.density).value(),
                      .spacing = spacing,
                      .horizontal_wavenumber = wavenumber});
  }
  for (const Scalar& scalar : scalars_) {
    std::vector<Taylor>& capacity = capacities_.emplace_back();
    for (const Expanded& node : expanded_) capacity.push_back(node.expand(scalar.capacity));
  }
  stencils_.push_back(stencils(0));
  if (has_centre_) stencils_.push_back(stencils(1));
}

RadialEquations::Stencils RadialEquations::stencils(int degree) const {
  Stencils all{{radii_, wide_stencil, ends(poloidal_walls(), degree + 1)},
               {radii_, narrow_stencil, ends(toroidal_walls(), degree)},
               {radii_, narrow_stencil, ends(toroidal_field_walls(), degree + 1)},
               Differences(radii_, narrow_stencil, ends({}, degree + 1)).matrix([&](int k) {
                 return d_dr(expanded_[k].r * Linear::unknown());
               })};
  for (int n = 0; n < std::ssize(scalars_); ++n) {
    all.scalars.emplace_back(radii_, narrow_stencil, ends(scalar_walls(n), degree));
  }
  return all;
}

WallConditions RadialEquations::ends(WallConditions walls, int power) const {
  if (has_centre_) return {{}, std::move(walls.outer), power % 2 == 0 ? 1 : -1};
  return walls;
}

std::vector<RadialEquations::Expanded> RadialEquations::expand(const SpectralSetup& setup,
                                                               const std::vector<double>& radii) {
  const Background& background = setup.equations.background;
  std::vector<Expanded> nodes;
  for (int k = 0; k < std::ssize(radii); ++k) {
    const Expansion expansion(radii, k, 8);
    Taylor radius(radii[k]);
    radius.terms[1] = 1;
    nodes.push_back({expansion, {radii, k, 2}, radius, expansion([&](double r) {
                       return background.density(r);
                     })});
  }
  return nodes;
}

Taylor RadialEquations::expand(const DissipationLaw& coefficient, int degree, int k) const {
  const Expanded& node = expanded_[k];
  return (coefficient.table.values.empty() ? node.expand : node.expand_table)(
      [&, profile = coefficient.at_degree(degree)](double r) {
        return profile(r / setup_.equations.background.star().radius);
      });
}

void RadialEquations::take_curl(int degree, Profiles& radial, const Profiles& spheroidal,
                                Profiles& scratch) const {
  multiply(at(degree).spheroidal_curl, spheroidal, scratch);
  radial.fill([&](int k, int n) { return radial(k, n) - scratch(k, n); });
}

WallConditions RadialEquations::poloidal_walls() const {
  return at_walls(setup_.equations.diffusion.velocity_walls, [this](VelocityWall wall) {
    return [this, wall](int k) {
      const Linear s = velocity(0, k).spheroidal;
      return wall == VelocityWall::no_slip ? s : d_dr(s / expanded_[k].r);
    };
  });
}

WallConditions RadialEquations::toroidal_walls() const {
  return at_walls(setup_.equations.diffusion.velocity_walls,
                  [this](VelocityWall wall) -> RadialOperator {
                    if (wall == VelocityWall::no_slip) return {};
                    return [this](int k) { return d_dr(Linear::unknown() / expanded_[k].r); };
                  });
}

WallConditions RadialEquations::scalar_walls(int n) const {
  return at_walls(scalars_[n].walls, [](ScalarWall wall) {
    return wall == ScalarWall::fixed ? RadialOperator() : RadialOperator(slope_of_unknown);
  });
}

// In an insulator g goes as a power of r: l + 1 below the shell, and −l above it.
WallConditions RadialEquations::poloidal_field_walls(int degree) const {
  const auto condition = [this](MagneticWall wall, int power) -> RadialOperator {
    if (wall == MagneticWall::conductor) return {};
    if (wall == MagneticWall::radial) return slope_of_unknown;
    return [this, power](int k) {
      return slope_of_unknown(k) - power * Linear::unknown() / expanded_[k].r;
    };
  };
  return {condition(setup_.equations.magnetism.inner_wall, degree + 1),
          condition(setup_.equations.magnetism.outer_wall, -degree)};
}

// No current flows along a conductor, and none into the other walls.
WallConditions RadialEquations::toroidal_field_walls() const {
  const auto condition = [](MagneticWall wall) {
    return wall == MagneticWall::conductor ? RadialOperator(slope_of_unknown) : RadialOperator();
  };
  return {condition(setup_.equations.magnetism.inner_wall),
          condition(setup_.equations.magnetism.outer_wall)};
}

std::vector<FixedRow> RadialEquations::fixed_rows(const WallConditions& walls, int degree,
                                                  int power) const {
  const int count = static_cast<int>(radii_.size());
  std::vector<FixedRow> rows;
  if (has_centre_) {
    // With an equation at the first node, W of degree 1 would have a growing mode that goes as |r|.
    rows = regular_rows(radii_, std::max(first_free_node(degree, count), power > 1 ? 1 : 0), power);
  } else if (!walls.inner) {
    rows.push_back({0});
  }
  if (!walls.outer) rows.push_back({count - 1});
  return rows;
}

RadialEquations::Poloidal RadialEquations::velocity(int degree, int k) const {
  const Expanded& node = expanded_[k];
  const Linear w = Linear::unknown();
  return {degree * (degree + 1.0) * w / (node.density * node.r * node.r),
          d_dr(w) / (node.density * node.r)};
}

Linear RadialEquations::curl(const Poloidal& vector, int k) const {
  return vector.radial - d_dr(expanded_[k].r * vector.spheroidal);
}

Taylor RadialEquations::dynamic_viscosity(int degree, int k) const {
  return expanded_[k].density * expand(setup_.equations.diffusion.viscosity, degree, k);
}

/// The part of ∇·σ that the spheroidal and the toroidal flow have in common, where
/// σ = 2ρ̄ν (e − I ∇·u/3) and e is the rate of strain.
Linear RadialEquations::shear_force(const Stress& stress, int degree, int k) const {
  const Taylor& r = expanded_[k].r;
  return d_dr(stress.shear) + 3 * stress.shear / r -
         (degree - 1.0) * (degree + 2) * stress.sideways / (r * r);
}

RadialEquations::Stress RadialEquations::poloidal_stress(int degree, int k) const {
  const Taylor& density = expanded_[k].density;
  const Taylor mu = dynamic_viscosity(degree, k);
  const auto [u_r, s] = velocity(degree, k);
  return {mu * (d_dr(s) + (u_r - s) / expanded_[k].r), mu * s,
          2 * mu * (d_dr(u_r) + d_dr(density) * u_r / (3 * density))};
}

RadialEquations::Poloidal RadialEquations::friction(const Stress& stress, int degree, int k) const {
  const Taylor& r = expanded_[k].r;
  const Taylor& density = expanded_[k].density;
  return {(d_dr(stress.normal) + (3 * stress.normal - degree * (degree + 1.0) * stress.shear) / r) /
              density,
          (shear_force(stress, degree, k) - stress.normal / (2 * r)) / density};
}

// The product rule brings in ν″, which for a table may be large and rough. Its error would then
// make flows grow. So for a table, the stress is formed at the nodes first, and differenced after
// that.
BandMatrix RadialEquations::friction_matrix(
    int degree, const std::function<Linear(const Poloidal&, int k)>& part) const {
  const Differences& whole = at(degree).poloidal;
  if (setup_.equations.diffusion.viscosity.table.values.empty()) {
    return whole.matrix(
        [&](int k) { return part(friction(poloidal_stress(degree, k), degree, k), k); });
  }
  const Differences inner(radii_, narrow_stencil, ends(poloidal_walls(), degree + 1));
  BandMatrix sum = whole.matrix([](int) { return Linear(); });
  for (const auto component : {&Stress::shear, &Stress::sideways, &Stress::normal}) {
    const Differences outer(radii_, 3,
                            ends({}, component == &Stress::sideways ? degree + 1 : degree));
    Stress unit;
    unit.*component = Linear::unknown();
    add_product(outer.matrix([&](int k) { return part(friction(unit, degree, k), k); }),
                inner.matrix([&](int k) { return poloidal_stress(degree, k).*component; }), sum);
  }
  return sum;
}

bool RadialEquations::has_poloidal_flow(int degree) const {
  return degree < setup_.truncation().max_degree || !setup_.drops_top_poloidal();
}

ImplicitSystem RadialEquations::poloidal(int degree) const {
  std::vector<FixedRow> fixed;
  if (has_poloidal_flow(degree)) {
    fixed = fixed_rows({}, degree, degree + 1);
  } else {
    for (int k = 0; k < std::ssize(radii_); ++k) fixed.push_back({k});
  }
  return {at(degree).poloidal.matrix([&](int k) { return curl(velocity(degree, k), k); }),
          friction_matrix(degree, [&](const Poloidal& force, int k) { return curl(force, k); }),
          fixed};
}

ImplicitSystem RadialEquations::toroidal(int degree) const {
  const auto friction = [&](int k) {
    const Taylor mu = dynamic_viscosity(degree, k);
    const Linear t = Linear::unknown();
    return shear_force({mu * (d_dr(t) - t / expanded_[k].r), mu * t, {}}, degree, k) /
           expanded_[k].density;
  };
  const Differences& differences = at(degree).toroidal;
  return {differences.matrix(identity), differences.matrix(friction),
          fixed_rows(toroidal_walls(), degree, degree),
          setup_.equations.diffusion.viscosity.closure.zonal};
}

ImplicitSystem RadialEquations::scalar(int n, int degree) const {
  const LinearTerms& linear = terms_.scalars[n];
  const double rate = degree == 0 ? linear.mean_relaxation_rate : linear.relaxation_rate;
  const auto diffusion_and_relaxation = [&](int k) {
    const Taylor& r = expanded_[k].r;
    const Linear c = Linear::unknown();
    const Taylor kappa = expand(scalars_[n].diffusivity, degree, k);
    const Taylor held = capacities_[n][k] * r * r;
    return d_dr(held * kappa * d_dr(c)) / held - degree * (degree + 1.0) * kappa * c / (r * r) -
           rate * c;
  };
  const Differences& differences = at(degree).scalars[n];
  return {differences.matrix(identity), differences.matrix(diffusion_and_relaxation),
          fixed_rows(scalar_walls(n), degree, degree)};
}

BandMatrix RadialEquations::spheroidal_friction(int degree) const {
  return friction_matrix(degree, [](const Poloidal& force, int) { return force.spheroidal; });
}

Linear RadialEquations::current(int degree, int k) const {
  const Taylor& r = expanded_[k].r;
  const Linear g = Linear::unknown();
  return curl({degree * (degree + 1.0) * g / (r * r), d_dr(g) / r}, k);
}

// Diffusion is −∇×(η∇×B), so that g loses η curl(B).
PoloidalField RadialEquations::poloidal_field(int degree) const {
  const WallConditions walls = poloidal_field_walls(degree);
  const Differences differences(radii_, narrow_stencil, ends(walls, degree + 1));
  const auto diffusion = [&](int k) {
    return -1 * expand(setup_.equations.diffusion.resistivity, degree, k) * current(degree, k);
  };
  return {{differences.matrix(identity), differences.matrix(diffusion),
           fixed_rows(walls, degree, degree + 1)},
          differences.slope(),
          differences.matrix([&](int k) { return current(degree, k); })};
}

BandMatrix RadialEquations::current_without_walls(int degree) const {
  return Differences(radii_, narrow_stencil, ends({}, degree + 1)).matrix([&](int k) {
    return current(degree, k);
  });
}

ImplicitSystem RadialEquations::toroidal_field(int degree) const {
  const auto diffusion = [&](int k) {
    const Taylor& r = expanded_[k].r;
    const Taylor eta = expand(setup_.equations.diffusion.resistivity, degree, k);
    const Linear h = Linear::unknown();
    return d_dr(eta * d_dr(h)) - degree * (degree + 1.0) * eta * h / (r * r);
  };
  const Differences& differences = at(degree).toroidal_field;
  return {differences.matrix(identity), differences.matrix(diffusion),
          fixed_rows(toroidal_field_walls(), degree, degree + 1)};
}

}  // namespace stiles::twin
