#include "analysis/budget.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

#include "analysis/projection.hpp"

namespace stiles {
namespace {

/// Those of a HarmonicFlow whose energy is in that budget.
Range fields_in(WhichBudget which) {
  const int last = static_cast<int>(which) + 2;
  return {which == kinetic_budget ? 0 : last, last + 1};
}

/// One coefficient along the radius.
struct RadialShape {
  Complex value, per_r, slope, laplacian;

  RadialShape(Complex at, Complex first, Complex second, double inverse_r, int degree)
      : value(at),
        per_r(inverse_r * at),
        slope(first),
        laplacian(second + inverse_r * (2.0 * first - degree * (degree + 1.0) * per_r)) {}
};

}  // namespace

Budget::Budget(std::vector<double> radius, int max_degree, const Equations& equations)
    : radius_(std::move(radius)),
      truncation_{max_degree},
      modes_(truncation_.modes()),
      background_(equations.background),
      scalars_(equations.scalars()),
      has_field_(equations.magnetism.enabled),
      gains_(EquationTerms(equations).gains),
      first_(radius_, 1),
      second_(radius_, 2),
      nonlinear_(truncation_),
      magnetic_(radius_, truncation_),
      sphere_{truncation_},
      by_latitude_(truncation_, shape().radii) {
  for_each_mode(truncation_, [&](int l, int m, int) { bands_.push_back(band_of(l, m)); });
  rate_.resize(modes_, scalars_.size());
  sphere_.flow = rate_;
  if (has_field_) sphere_.current_cross_field = rate_;
}

template <class Work>
void Budget::for_each_place(int k, Work work) const {
  for_each_mode(truncation_, [&, maps = shape()](int l, int m, int mode) {
    work(l, mode, Place{maps.at(set_of(m), k, l), maps.at(bands_[mode], k, l), multiplicity(m)});
  });
}

Terms Budget::blank() const {
  Terms terms(shape(), scalar_budget(scalars_.size()) + (has_field_ ? 1 : 0));
  terms.gains[pressure_work].resize(shape().size());
  for (const Gain& gain : gains_) terms.gains[gain.name].resize(shape().size());
  for (WhichBudget which = 0; which < terms.budgets.size(); ++which) {
    const bool is_vector = which == kinetic_budget || which == scalar_budget(scalars_.size());
    terms.budgets[which].bands.resize(is_vector ? 2 : 1);
    for (BandTerms& part : terms.budgets[which].bands) {
      for (const auto map : BandTerms::maps()) (part.*map).resize(shape().size_by_bands());
    }
  }
  return terms;
}

Terms Budget::evaluate(const HarmonicState& state) {
  Terms terms = blank();
  if (has_field_) magnetic_.evaluate(state, nonlinear_, by_latitude_, terms.magnetic());
  for_each_group(terms.shape.radii, [&](Range radii) {
    const HarmonicFlow& advection = nonlinear_.self_advection(on_spheres(state.flow, radii));
    for (HarmonicFlow* scratch : {&curvature_, &force_, &friction_}) {
      scratch->resize(radii.size() * modes_, scalars_.size());
    }
    for (std::size_t n = 0; n < state.flow.fields(); ++n) {
      second_.apply(state.flow.field(n), radii, curvature_.field(n));
      std::ranges::fill(force_.field(n), 0);
    }
    for (int k = radii.begin, level = 0; k < radii.end; ++k, ++level) {
      take_sphere(state, k);
      add_spectra(state, k, terms);
      add_gains(level, k, terms);
      add_pressure(state, level, k, terms);
      add_advection(advection, level, k, terms);
      add_unit_friction(level, k, terms);
      for (std::size_t n = 0; n < scalars_.size(); ++n) add_unit_diffusion(n, level, k, terms);
      if (state.dt > 0) add_recorded(state, k, terms);
    }
    add_by_latitude(state, radii, terms);
  });
  apply_speeds(terms);
  for (BudgetTerms& budget : terms.budgets) {
    for (std::size_t n = 0; state.dt > 0 && n < budget.tendency.size(); ++n) {
      budget.residual[n] -= budget.tendency[n];
      budget.dissipation[n] += budget.advection[n];
      budget.truncation[n] = budget.residual[n] - budget.dissipation[n];
    }
  }
  return terms;
}

const FlowOnSpheres& Budget::on_spheres(const HarmonicFlow& flow, Range radii) {
  near_.radius = std::span(radius_).subspan(radii.begin, radii.size());
  near_.value.resize(radii.size() * modes_, flow.scalars.size());
  near_.slope.resize(radii.size() * modes_, flow.scalars.size());
  for (std::size_t n = 0; n < flow.fields(); ++n) {
    std::copy_n(&flow.field(n)[radii.begin * modes_], radii.size() * modes_,
                near_.value.field(n).begin());
    first_.apply(flow.field(n), radii, near_.slope.field(n));
  }
  return near_;
}

void Budget::take_sphere(const HarmonicState& state, int k) {
  sphere_.radius = radius_[k];
  for (std::size_t n = 0; n < state.flow.fields(); ++n) {
    std::copy_n(&state.flow.field(n)[k * modes_], modes_, sphere_.flow.field(n).begin());
  }
  if (!has_field_) return;
  for (const auto part : HarmonicVector::parts()) {
    std::copy_n(&(magnetic_.current_cross_field().*part)[k * modes_], modes_,
                (sphere_.current_cross_field.*part).begin());
  }
}

void Budget::add_spectra(const HarmonicState& state, int k, Terms& terms) const {
  const HarmonicFlow& flow = sphere_.flow;
  const HarmonicVector& own = state.own_velocity();
  const double rho = density(k);
  BudgetTerms& kinetic = terms.kinetic();
  for_each_place(k, [&](int l, int mode, Place at) {
    const ByPart squares = dot_products(own, k * modes_ + mode, own, k * modes_ + mode, l);
    kinetic.spectrum[at.set] += at.multiplicity * rho / 2 * (squares[0] + squares[1]);
    kinetic.add_to_bands(&BandTerms::spectrum, at.band, at.multiplicity * rho / 2, squares);
    kinetic.add_to_bands(&BandTerms::unit_closure, at.band, -at.multiplicity * rho,
                         dot_products(flow, mode, flow, mode, l));
    for (std::size_t n = 0; n < flow.scalars.size(); ++n) {
      const double square = at.multiplicity * std::norm(flow.scalars[n][mode]);
      BudgetTerms& budget = terms.budgets[scalar_budget(n)];
      budget.spectrum[at.set] += square / 2;
      budget.bands[0].spectrum[at.band] += square / 2;
      budget.bands[0].unit_closure[at.band] -= square;
    }
  });
}

void Budget::apply_speeds(Terms& terms) const {
  const std::vector<double> weights = integration_weights(radius_);
  const int degrees = shape().degrees;
  const auto for_each_cell = [&](auto work) {
    for_each_row({{0, order_bands}, {0, shape().radii}}, [&](int band, int k) {
      for (int l = 0; l < degrees; ++l) work(band * degrees + l, k, shape().at(band, k, l));
    });
  };
  double mass = 0;
  for (int k = 0; k < shape().radii; ++k) {
    mass += 4 * std::numbers::pi * density(k) * weights[k] * radius_[k] * radius_[k];
  }
  std::vector<double> squares(std::size_t{1} * order_bands * degrees);
  for (const BandTerms& part : terms.kinetic().bands) {
    for_each_cell([&](int cell, int k, std::size_t at) {
      squares[cell] -= part.unit_closure[at] * weights[k] * radius_[k] * radius_[k] / mass;
    });
  }
  const std::vector<double> speeds = band_speeds(squares);
  for (BudgetTerms& budget : terms.budgets) {
    for (BandTerms& part : budget.bands) {
      for_each_cell([&](int cell, int, std::size_t at) {
        part.unit_closure[at] *= speeds[cell] / background_.star().radius;
      });
    }
  }
}

void Budget::add_work(WhichBudget which, int k, SpectralMap& gain, Terms& terms) const {
  const HarmonicFlow& flow = sphere_.flow;
  const double inertia = which == kinetic_budget ? density(k) : 1;
  const int scalar = fields_in(which).begin;
  BudgetTerms& budget = terms.budgets[which];
  for_each_place(k, [&](int l, int mode, Place at) {
    const ByPart parts =
        which == kinetic_budget
            ? dot_products(flow, mode, rate_, mode, l)
            : ByPart{real_product(flow.field(scalar)[mode], rate_.field(scalar)[mode]), 0};
    const double work = at.multiplicity * inertia * (parts[0] + parts[1]);
    gain[at.set] += work;
    budget.residual[at.set] += work;
    budget.add_to_bands(&BandTerms::residual, at.band, at.multiplicity * inertia, parts);
  });
}

void Budget::add_rate_to_force(WhichBudget which, int level) {
  for (int n = fields_in(which).begin; n < fields_in(which).end; ++n) {
    Complex* const sum = &force_.field(n)[level * modes_];
    std::transform(sum, sum + modes_, rate_.field(n).begin(), sum, std::plus());
  }
}

void Budget::add_gains(int level, int k, Terms& terms) {
  for (const Gain& gain : gains_) {
    const Range fields = fields_in(gain.budget);
    for (int n = fields.begin; n < fields.end; ++n) std::ranges::fill(rate_.field(n), 0);
    gain.add_rate(sphere_, rate_);
    add_work(gain.budget, k, terms.gains.at(gain.name), terms);
    if (gain.works_locally) add_rate_to_force(gain.budget, level);
  }
}

/// −∇(p/ρ̄)
void Budget::add_pressure(const HarmonicState& state, int level, int k, Terms& terms) {
  const Range stencil = first_.stencil(k);
  for (const auto part : HarmonicVector::parts()) std::ranges::fill(rate_.*part, 0);
  for (int j = stencil.begin; j < stencil.end; ++j) {
    const double weight = first_.weights(k)[j - stencil.begin] / density(j);
    for (std::size_t n = 0; n < modes_; ++n)
      rate_.radial[n] -= weight * state.pressure[j * modes_ + n];
  }
  const double across = -1 / (density(k) * radius_[k]);
  for (std::size_t n = 0; n < modes_; ++n)
    rate_.spheroidal[n] = across * state.pressure[k * modes_ + n];
  add_work(kinetic_budget, k, terms.gains.at(pressure_work), terms);
  add_rate_to_force(kinetic_budget, level);
}

void Budget::add_advection(const HarmonicFlow& advection, int level, int k, Terms& terms) {
  for (std::size_t n = 0; n < advection.fields(); ++n) {
    const Complex* const first = &advection.field(n)[level * modes_];
    std::transform(first, first + modes_, rate_.field(n).begin(), std::negate());
  }
  for (WhichBudget which = 0; which < scalar_budget(scalars_.size()); ++which) {
    add_work(which, k, terms.budgets[which].advection, terms);
    add_rate_to_force(which, level);
  }
}

/// The appendix's α, β and γ. The radial derivative of ν multiplies what that of the density does:
/// the stress on a sphere.
void Budget::add_unit_friction(int level, int k, Terms& terms) {
  const double per_r = 1 / radius_[k];
  const double rho = density(k);
  const double density_slope = background_.density_slope(radius_[k]);
  for_each_place(k, [&](int l, int mode, Place at) {
    const std::size_t n = level * modes_ + mode;
    const double ll = l * (l + 1.0);
    const auto shape_of = [&](HarmonicField HarmonicVector::* part) {
      return RadialShape((near_.value.*part)[n], (near_.slope.*part)[n], (curvature_.*part)[n],
                         per_r, l);
    };
    const RadialShape a = shape_of(&HarmonicVector::radial);
    const RadialShape b = shape_of(&HarmonicVector::spheroidal);
    const RadialShape c = shape_of(&HarmonicVector::toroidal);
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
    const auto add = [&](SpectralMap& map, SpectralMap BandTerms::* by_band,
                         const std::array<Complex, 3>& force) {
      const ByPart work{real_product(a.value, force[0]) + ll * real_product(b.value, force[1]),
                        ll * real_product(c.value, force[2])};
      map[at.set] += at.multiplicity * rho * (work[0] + work[1]);
      terms.kinetic().add_to_bands(by_band, at.band, at.multiplicity * rho, work);
    };
    friction_.radial[n] = alpha, friction_.spheroidal[n] = beta, friction_.toroidal[n] = gamma;
    add(terms.kinetic().unit_dissipation, &BandTerms::unit_dissipation, {alpha, beta, gamma});
    add(terms.kinetic().unit_gradient, &BandTerms::unit_gradient, stress);
  });
}

/// ∇·(C∇c)/C, with the scalar's capacity C. The radial derivative of κ multiplies that of c.
void Budget::add_unit_diffusion(std::size_t scalar, int level, int k, Terms& terms) {
  const double per_r = 1 / radius_[k];
  const double capacity_slope = scalars_[scalar].capacity_slope(radius_[k]);
  BudgetTerms& budget = terms.budgets[scalar_budget(scalar)];
  for_each_place(k, [&](int l, int mode, Place at) {
    const std::size_t n = level * modes_ + mode;
    const RadialShape c(near_.value.scalars[scalar][n], near_.slope.scalars[scalar][n],
                        curvature_.scalars[scalar][n], per_r, l);
    const Complex diffusion = c.laplacian + capacity_slope * c.slope;
    friction_.scalars[scalar][n] = diffusion;
    const double unit = at.multiplicity * real_product(c.value, diffusion);
    const double unit_gradient = at.multiplicity * real_product(c.value, c.slope);
    budget.unit_dissipation[at.set] += unit;
    budget.unit_gradient[at.set] += unit_gradient;
    budget.bands[0].unit_dissipation[at.band] += unit;
    budget.bands[0].unit_gradient[at.band] += unit_gradient;
  });
}

void Budget::add_by_latitude(const HarmonicState& state, Range radii, Terms& terms) {
  const HarmonicFlow& flow = near_.value;
  std::vector<double> densities, halves;
  for (int k = radii.begin; k < radii.end; ++k) {
    densities.push_back(density(k)), halves.push_back(density(k) / 2);
  }
  const auto parts = LatitudeProducts::parts_of;
  LocalTerms& kinetic = terms.kinetic().local;
  LatitudeProducts::Parts own = parts(state.own_velocity());
  for (auto& part : own) part = part.subspan(radii.begin * modes_, radii.size() * modes_);
  by_latitude_.add(own, radii.begin, {{own, halves, kinetic.energy}});
  by_latitude_.add(parts(flow), radii.begin,
                   {{parts(force_), densities, kinetic.residual},
                    {parts(friction_), densities, kinetic.unit_dissipation}});
  const auto each = [&](double weight) { return std::vector<double>(radii.size(), weight); };
  for (std::size_t n = 0; n < scalars_.size(); ++n) {
    LocalTerms& local = terms.budgets[scalar_budget(n)].local;
    by_latitude_.add({flow.scalars[n]}, radii.begin,
                     {{{flow.scalars[n]}, each(0.5), local.energy},
                      {{force_.scalars[n]}, each(1), local.residual},
                      {{friction_.scalars[n]}, each(1), local.unit_dissipation}});
  }
}

/// Against the mid-step flow, a rate of change gives the step's change of energy exactly. This
/// leaves the scheme's advection, with a minus sign, in `dissipation`.
void Budget::add_recorded(const HarmonicState& state, int k, Terms& terms) const {
  const double rho = density(k);
  BudgetTerms& entropy = terms.budgets[entropy_budget];
  for_each_place(k, [&](int l, int mode, Place at) {
    const std::size_t n = k * modes_ + mode;
    const auto kinetic_work = [&](const HarmonicFlow& rate) {
      return at.multiplicity * rho *
             (dot_product(state.own_velocity(), n, rate, n, l) -
              state.dt / 2 * dot_product(state.tendency, n, rate, n, l));
    };
    const Complex mid_step = state.flow.entropy()[n] - state.dt / 2 * state.tendency.entropy()[n];
    terms.kinetic().tendency[at.set] += kinetic_work(state.tendency);
    terms.kinetic().dissipation[at.set] -= kinetic_work(state.advection);
    entropy.tendency[at.set] +=
        at.multiplicity * real_product(mid_step, state.tendency.entropy()[n]);
    entropy.dissipation[at.set] -=
        at.multiplicity * real_product(mid_step, state.advection.entropy()[n]);
  });
}

}  // namespace stiles
