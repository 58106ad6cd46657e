#include "twin/unknown.hpp"

#include <utility>

namespace stiles::twin {
namespace {

/// The three-step scheme adds this much of the explicit terms' second difference to
/// Adams–Bashforth. A step then multiplies a wave by 1 + (1/4 − 3 bend/2)(ω dt)⁴, and none grows
/// below ω dt = 0.75.
constexpr double bend = 0.25;

}  // namespace

BandMatrix ImplicitSystem::backward(double time) const {
  BandMatrix matrix = mass;
  for (std::size_t k = 0; k < matrix.size(); ++k) {
    for (int n = 0; n < BandRow::widest; ++n) matrix[k].values[n] -= time * damping[k].values[n];
  }
  return matrix;
}

Unknown::Unknown(ImplicitSystem system, int orders, Scheme scheme)
    : equation(std::move(system)),
      now(static_cast<int>(equation.mass.size()), orders),
      last_terms(now) {
  if (scheme == Scheme::three_step) last_rate = last_terms_rate = now;
}

void Unknown::start(const Profiles& values) {
  now.fill([&](int k, int n) { return values(k, n); });
  now.fix(equation.fixed_rows);
  for (Profiles* past : {&last_terms, &last_rate, &last_terms_rate}) past->clear();
}

const Profiles& Unknown::origin(const Step& step, Profiles& scratch) const {
  if (step.scheme == Scheme::two_step) return now;
  scratch.reshape_like(now);
  scratch.fill([&, lag = step.lag()](int k, int n) { return now(k, n) - lag * last_rate(k, n); });
  return scratch;
}

[[gnu::flatten]] void Unknown::open(const Step& step, const Profiles& mass_times_origin,
                                    Profiles& terms) {
  const double time = step.implicit_time();
  const double per_last = step.last_dt > 0 ? 1 / step.last_dt : 0;
  if (step.scheme == Scheme::two_step) {
    terms.fill([&, time, trend = step.dt / 2 * per_last](int k, int n) {
      const Pack<double> term = terms(k, n);
      const Pack<double> last = std::exchange(last_terms(k, n), term);
      return mass_times_origin(k, n) + time * (term + trend * (term - last));
    });
    return;
  }
  Pack<double> squares(0.0), changes(0.0);
  terms.fill([&, time, per_last, dt = step.dt](int k, int n) {
    const Pack<double> term = terms(k, n);
    const Pack<double> rate = (term - std::exchange(last_terms(k, n), term)) * per_last;
    const Pack<double> change = rate - std::exchange(last_terms_rate(k, n), rate);
    squares += term * term;
    changes += change * change;
    return mass_times_origin(k, n) + time * (term + dt * (0.5 * rate + bend * change));
  });
  roughness = {sum_of_lanes(squares), sum_of_lanes(changes) * step.last_dt * step.last_dt};
}

void Unknown::solve(const Step& step, Profiles& terms) {
  const bool has_zonal = equation.zonal_factor != 1;
  if (factored_time_ != step.implicit_time()) {
    factored_time_ = step.implicit_time();
    solver_ = {equation.backward(factored_time_), equation.fixed_rows};
    if (has_zonal)
      zonal_solver_ = {equation.backward(equation.zonal_factor * factored_time_),
                       equation.fixed_rows};
  }
  if (!has_zonal) return solver_.solve(terms);
  zonal_.reshape(terms.radii(), 1);
  zonal_.fill([&](int k, int) { return terms(k, 0); });
  zonal_solver_.solve(zonal_);
  solver_.solve(terms);
  for (int k = 0; k < terms.radii(); ++k) terms.row(k)[0] = zonal_.row(k)[0];
}

void Unknown::close(const Step& step, const Profiles& middle) {
  if (step.scheme == Scheme::two_step) {
    return now.fill([&](int k, int n) { return 2.0 * middle(k, n) - now(k, n); });
  }
  now.fill([&, dt = step.dt, lag = step.lag(), per_time = 1 / step.implicit_time()](int k, int n) {
    Pack<double>& rate = last_rate(k, n);
    rate = (middle(k, n) - now(k, n) + lag * rate) * per_time;
    return now(k, n) + dt * rate;
  });
}

void Unknown::advance(const Step& step, Profiles& terms, Profiles& scratch) {
  open(step, origin(step, scratch), terms);
  solve(step, terms);
  close(step, terms);
}

}  // namespace stiles::twin
