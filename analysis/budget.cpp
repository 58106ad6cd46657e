#include "analysis/budget.hpp"

#include <utility>

#include "analysis/projection.hpp"

namespace stiles {

Budget::Budget(std::vector<double> radius, int max_degree, const Background& background)
    : radius_(std::move(radius)),
      truncation_{max_degree},
      modes_(truncation_.modes()),
      background_(background),
      first_(radius_, 1),
      second_(radius_, 2),
      nonlinear_(truncation_),
      magnetic_(radius_, truncation_),
      by_latitude_(truncation_, shape().radii) {}

template <class Work>
void Budget::for_each_place(int k, Work work) const {
  const std::array rows{shape().at(0, k, 0), shape().at(1, k, 0)};
  for_each_mode(truncation_,
                [&](int l, int m, int mode) { work(l, m, mode, rows[set_of(m)] + l); });
}

Terms Budget::evaluate(const HarmonicState& state) {
  Terms terms(shape(), state.has_field());
  for_each_group(terms.shape.radii, [&](Range radii) {
    const HarmonicFlow& advection = nonlinear_.self_advection(on_spheres(state.flow, radii));
    for (const auto part : HarmonicFlow::parts()) {
      (curvature_.*part).resize(radii.size() * modes_);
      second_.apply(state.flow.*part, radii, curvature_.*part);
    }
    force_.resize(radii.size() * modes_), friction_.resize(radii.size() * modes_);
    for (int k = radii.begin; k < radii.end; ++k) {
      add_local_terms(state.flow, k, terms);
      add_coriolis(state.flow, k, terms);
      add_pressure(state, k - radii.begin, k, terms);
      add_advection(advection, k - radii.begin, k, terms);
      add_unit_dissipation(k - radii.begin, k, terms);
      if (state.dt > 0) add_recorded(state, k, terms);
    }
    add_by_latitude(advection, radii, terms);
  });
  if (terms.has_field) {
    magnetic_.evaluate(state, nonlinear_, by_latitude_, terms);
    terms.magnetic.residual = terms.magnetic.advection;
  }
  for (std::size_t n = 0; n < terms.shape.size(); ++n) {
    const auto close = [&](BudgetTerms& budget, double other_terms) {
      budget.residual[n] = other_terms + budget.advection[n] - budget.tendency[n];
      if (state.dt == 0) return;
      budget.dissipation[n] += budget.advection[n];
      budget.truncation[n] = budget.residual[n] - budget.dissipation[n];
    };
    close(terms.kinetic, terms.pressure_work[n] + terms.buoyancy_work[n] +
                             terms.coriolis_transfer[n] +
                             (terms.has_field ? terms.lorentz_work[n] : 0));
    close(terms.entropy, terms.ambient_advection[n] + terms.cooling[n]);
  }
  return terms;
}

const FlowOnSpheres& Budget::on_spheres(const HarmonicFlow& flow, Range radii) {
  near_.radius = std::span(radius_).subspan(radii.begin, radii.size());
  for (const auto part : HarmonicFlow::parts()) {
    const Complex* all = (flow.*part).data();
    (near_.value.*part).assign(all + radii.begin * modes_, all + radii.end * modes_);
    (near_.slope.*part).resize(radii.size() * modes_);
    first_.apply(flow.*part, radii, near_.slope.*part);
  }
  return near_;
}

void Budget::add_local_terms(const HarmonicFlow& flow, int k, Terms& terms) const {
  const double rho = density(k);
  const double buoyancy = rho * background_.buoyancy(radius_[k]);
  const double gradient = background_.ambient_entropy_gradient(radius_[k]);
  const double cooling_rate = 1 / background_.forcing().cooling_time;
  for_each_place(k, [&](int l, int m, int mode, std::size_t at) {
    const std::size_t n = k * modes_ + mode;
    const double variance = multiplicity(m) * real_product(flow.entropy[n], flow.entropy[n]);
    const double flux = multiplicity(m) * real_product(flow.entropy[n], flow.radial[n]);
    terms.kinetic.spectrum[at] += multiplicity(m) * rho / 2 * dot_product(flow, n, flow, n, l);
    terms.entropy.spectrum[at] += variance / 2;
    terms.buoyancy_work[at] += buoyancy * flux;
    terms.ambient_advection[at] -= gradient * flux;
    terms.cooling[at] -= cooling_rate * variance;
  });
}

/// Within a degree the force does no work. Between neighbours it moves energy from the poloidal
/// flow of one to the toroidal flow of the other, through r̂·∇₁×(ẑ×u).
void Budget::add_coriolis(const HarmonicFlow& flow, int k, Terms& terms) const {
  const double factor = -2 * background_.star().rotation_rate * density(k);
  for_each_place(k, [&](int l, int m, int mode, std::size_t at) {
    if (l == m) return;
    const std::size_t upper = k * modes_ + mode;
    const std::size_t lower = upper - 1;
    const Complex from_lower =
        (l + 1.0) * (flow.radial[lower] - (l - 1.0) * flow.spheroidal[lower]);
    const Complex from_upper =
        (1.0 - l) * (flow.radial[upper] + (l + 1.0) * flow.spheroidal[upper]);
    const double upward = multiplicity(m) * factor * degree_coupling(l, m) *
                          (real_product(flow.toroidal[upper], from_lower) -
                           real_product(flow.toroidal[lower], from_upper));
    terms.coriolis_transfer[at] += upward;
    terms.coriolis_transfer[at - 1] -= upward;
  });
}

/// −ρ̄ u·∇(p/ρ̄)
void Budget::add_pressure(const HarmonicState& state, int level, int k, Terms& terms) {
  const Range stencil = first_.stencil(k);
  const double rho = density(k);
  std::vector<double> weights(first_.weights(k).begin(), first_.weights(k).end());
  for (int j = 0; j < stencil.size(); ++j) weights[j] *= rho / density(stencil.begin + j);
  for_each_place(k, [&](int l, int m, int mode, std::size_t at) {
    Complex slope = 0;
    for (int j = 0; j < stencil.size(); ++j) {
      slope += weights[j] * state.pressure[(stencil.begin + j) * modes_ + mode];
    }
    const std::size_t n = k * modes_ + mode;
    force_.radial[level * modes_ + mode] = -slope / rho;
    force_.spheroidal[level * modes_ + mode] = -state.pressure[n] / (rho * radius_[k]);
    terms.pressure_work[at] -=
        multiplicity(m) *
        (real_product(state.flow.radial[n], slope) +
         l * (l + 1.0) / radius_[k] * real_product(state.flow.spheroidal[n], state.pressure[n]));
  });
}

void Budget::add_advection(const HarmonicFlow& advection, int level, int k, Terms& terms) const {
  const double rho = density(k);
  const HarmonicFlow& flow = near_.value;
  for_each_place(k, [&](int l, int m, int mode, std::size_t at) {
    const std::size_t n = level * modes_ + mode;
    terms.kinetic.advection[at] -= multiplicity(m) * rho * dot_product(flow, n, advection, n, l);
    terms.entropy.advection[at] -=
        multiplicity(m) * real_product(flow.entropy[n], advection.entropy[n]);
  });
}

/// The appendix's α, β and γ, and ∇·(ρ̄T̄∇S)/(ρ̄T̄). The radial derivative of a coefficient
/// multiplies what that of the density does: the stress on a sphere, or the gradient of S.
void Budget::add_unit_dissipation(int level, int k, Terms& terms) {
  const double per_r = 1 / radius_[k];
  const double rho = density(k);
  const double density_slope = background_.density_slope(radius_[k]);
  const double heat_slope = density_slope + background_.temperature_slope(radius_[k]);
  for_each_place(k, [&](int l, int m, int mode, std::size_t at) {
    const std::size_t n = level * modes_ + mode;
    const double ll = l * (l + 1.0);
    struct Profile {
      Complex value, per_r, slope, laplacian;
    };
    const auto profile = [&](HarmonicField HarmonicFlow::* part) {
      const Complex value = (near_.value.*part)[n];
      const Complex slope = (near_.slope.*part)[n];
      return Profile{value, per_r * value, slope,
                     (curvature_.*part)[n] + per_r * (2.0 * slope - ll * per_r * value)};
    };
    const Profile a = profile(&HarmonicFlow::radial);
    const Profile b = profile(&HarmonicFlow::spheroidal);
    const Profile c = profile(&HarmonicFlow::toroidal);
    const Profile s = profile(&HarmonicFlow::entropy);
    const std::array stress{2.0 / 3 * (2.0 * (a.slope - a.per_r) + ll * b.per_r),
                            b.slope - b.per_r + a.per_r, c.slope - c.per_r};
    const Complex alpha = a.laplacian +
                          1.0 / 3 *
                              (curvature_.radial[n] + per_r * (2.0 * a.slope - 8.0 * a.per_r +
                                                               ll * (7.0 * b.per_r - b.slope))) +
                          density_slope * stress[0];
    const Complex beta = b.laplacian + per_r / 3 * (a.slope + 8.0 * a.per_r - ll * b.per_r) +
                         density_slope * stress[1];
    const Complex gamma = c.laplacian + density_slope * stress[2];
    const auto work = [&](const std::array<Complex, 3>& force) {
      return multiplicity(m) * rho *
             (real_product(a.value, force[0]) +
              ll * (real_product(b.value, force[1]) + real_product(c.value, force[2])));
    };
    friction_.radial[n] = alpha, friction_.spheroidal[n] = beta, friction_.toroidal[n] = gamma;
    friction_.entropy[n] = s.laplacian + heat_slope * s.slope;
    terms.kinetic.unit_dissipation[at] += work({alpha, beta, gamma});
    terms.kinetic.unit_gradient[at] += work(stress);
    terms.entropy.unit_dissipation[at] +=
        multiplicity(m) * real_product(s.value, friction_.entropy[n]);
    terms.entropy.unit_gradient[at] += multiplicity(m) * real_product(s.value, s.slope);
  });
}

/// `force_` comes with the pressure's part. The Coriolis force does no work at any point.
void Budget::add_by_latitude(const HarmonicFlow& advection, Range radii, Terms& terms) {
  const HarmonicFlow& flow = near_.value;
  const double cooling_rate = 1 / background_.forcing().cooling_time;
  std::vector<double> densities, halves;
  for (int k = radii.begin; k < radii.end; ++k) {
    densities.push_back(density(k)), halves.push_back(density(k) / 2);
    const double buoyancy = background_.buoyancy(radius_[k]);
    const double gradient = background_.ambient_entropy_gradient(radius_[k]);
    for (std::size_t n = (k - radii.begin) * modes_, end = n + modes_; n < end; ++n) {
      force_.radial[n] += buoyancy * flow.entropy[n] - advection.radial[n];
      force_.spheroidal[n] -= advection.spheroidal[n];
      force_.toroidal[n] = -advection.toroidal[n];
      force_.entropy[n] =
          -gradient * flow.radial[n] - cooling_rate * flow.entropy[n] - advection.entropy[n];
    }
  }
  const auto parts = LatitudeProducts::parts_of;
  LocalTerms& kinetic = terms.kinetic.local;
  by_latitude_.add(parts(flow), radii.begin,
                   {{parts(flow), halves, kinetic.energy},
                    {parts(force_), densities, kinetic.residual},
                    {parts(friction_), densities, kinetic.unit_dissipation}});
  const auto each = [&](double weight) { return std::vector<double>(radii.size(), weight); };
  LocalTerms& entropy = terms.entropy.local;
  by_latitude_.add({flow.entropy}, radii.begin,
                   {{{flow.entropy}, each(0.5), entropy.energy},
                    {{force_.entropy}, each(1), entropy.residual},
                    {{friction_.entropy}, each(1), entropy.unit_dissipation}});
}

/// Against the mid-step flow, a rate of change gives the step's change of energy exactly. This
/// leaves the scheme's advection, with a minus sign, in `dissipation`.
void Budget::add_recorded(const HarmonicState& state, int k, Terms& terms) const {
  const double rho = density(k);
  for_each_place(k, [&](int l, int m, int mode, std::size_t at) {
    const std::size_t n = k * modes_ + mode;
    const auto kinetic_work = [&](const HarmonicFlow& rate) {
      return multiplicity(m) * rho *
             (dot_product(state.flow, n, rate, n, l) -
              state.dt / 2 * dot_product(state.tendency, n, rate, n, l));
    };
    const Complex mid_step = state.flow.entropy[n] - state.dt / 2 * state.tendency.entropy[n];
    terms.kinetic.tendency[at] += kinetic_work(state.tendency);
    terms.kinetic.dissipation[at] -= kinetic_work(state.advection);
    terms.entropy.tendency[at] +=
        multiplicity(m) * real_product(mid_step, state.tendency.entropy[n]);
    terms.entropy.dissipation[at] -=
        multiplicity(m) * real_product(mid_step, state.advection.entropy[n]);
  });
}

}  // namespace stiles
