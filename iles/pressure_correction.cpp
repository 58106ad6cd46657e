#include "iles/pressure_correction.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "iles/divergence_meter.hpp"
#include "iles/flow_report.hpp"

namespace stiles::iles {

template <class Real>
PressureCorrection<Real>::PressureCorrection(const Mesh& mesh, const Shell& shell,
                                             const Decomposition& parts, Field<Real>& flow,
                                             double tolerance, int max_iterations)
    : mesh_(mesh),
      shell_(shell),
      ranks_(parts.ranks),
      tiles_(parts.block),
      flow_(flow),
      tolerance_(tolerance),
      max_iterations_(max_iterations),
      solver_(shell, parts, pressure_halo_width) {}

template <class Real>
void PressureCorrection<Real>::project(const StepKernels<Real>& still, double dt) {
  StepReport report{.dt = dt, .divergence = ranks_.max(load_divergence(dt))};
  remove_divergence(still, nullptr, report);
}

template <class Real>
double PressureCorrection<Real>::load_divergence(double factor) {
  return tiles_.largest([&, &b = divergence()](int part) {
    DivergenceMeter<Real> meter(shell_, flow_, factor);
    for_each_row(tiles_[part], [&](int k, int j) { meter.measure_into(b, k, j); });
    return meter.largest();
  });
}

/// GMRES sees the residual's 2-norm, and the tolerance is on its maximum. So each solve assumes
/// that both fall alike, and another follows if the true maximum is still too large. There is
/// always one, lest a weak flow go without pressure.
template <class Real>
void PressureCorrection<Real>::remove_divergence(const StepKernels<Real>& step,
                                                 HaloExchange<Real>* ghosts, StepReport& report) {
  for (int round = 0; round == 0 || report.divergence > tolerance_; ++round) {
    if (!std::isfinite(report.divergence)) require_finite(mesh_, flow_, advected_variables, ranks_);
    // The first right-hand side is there already, unless it lies outside the solver's range.
    double unit = 1;
    if (round > 0 || (report.divergence > 0 && std::abs(std::log10(report.divergence)) > 9)) {
      unit = report.divergence;
      load_divergence(report.dt / unit);
    }
    solve(step, report, round);
    if (ghosts != nullptr && round == 0) ghosts->close(flow_);
    report.divergence = apply(step, unit, report.dt, ghosts != nullptr, round == 0);
  }
}

/// What a solve leaves enters the guesses of the next steps, and a tenth can grow from step to
/// step. So it aims at a hundredth whatever the tolerance, unless that is lost in the flow's
/// round-off.
template <class Real>
double PressureCorrection<Real>::least_reduction(const StepReport& report) {
  const double round_off = 30 * std::numeric_limits<Real>::epsilon() * report.courant;
  return report.divergence > 0 ? std::clamp(round_off / report.divergence, 0.01, 0.1) : 0.1;
}

/// No pressure removes round-off. So a solve that aims beyond the tolerance gets only a few
/// iterations, and may stop short.
template <class Real>
void PressureCorrection<Real>::solve(const StepKernels<Real>& step, StepReport& report, int round) {
  constexpr int few_iterations = 10;
  constexpr const char* out_of_iterations = "DIVERGED_ITS";
  Krylov::Outcome outcome{0, out_of_iterations};
  if (std::max(round, report.pressure_iterations) < max_iterations_) {
    const double needed = std::max(tolerance_ / report.divergence, PressureSolver::attainable);
    const double aim = std::min(needed, least_reduction(report));
    const int left = max_iterations_ - report.pressure_iterations;
    outcome = solver_.solve(step.implicit_forces(), aim,
                            aim < needed ? std::min(left, few_iterations) : left);
    report.pressure_iterations += outcome.iterations;
    if (outcome.failure.empty() || (aim < needed && outcome.failure == out_of_iterations)) return;
  }
  throw RunError(fmt::format(
      "the pressure solve did not converge ({} after {} iterations): the divergence is "
      "{:.3g}, and the tolerance {:.3g}. Try a larger numerics.pressure.tolerance, a shorter "
      "step, or more iterations.",
      outcome.failure, report.pressure_iterations, report.divergence, tolerance_));
}

/// The ghosts of the flow and of the pressure change too, so that neither needs another exchange.
/// Returns the new max |dt div(ρu)/ρ|.
template <class Real>
double PressureCorrection<Real>::apply(const StepKernels<Real>& step, double unit, double dt,
                                       bool with_pressure, bool first) {
  const Krylov::Solution potential = solver_.potential();
  const double to_impulse = unit * potential.factor * shell_.length * shell_.length / dt;
  const Block rows = flow_.block().widened(mpdata::halo_width).within(Block::whole(shell_.grid));
  tiles_.balance();
  const auto own_rows = [&](int part) {
    return tiles_.with_ghosts(part, pressure_halo_width).within(rows.widened(1));
  };
  // A row beside another thread's is measured once both threads are done.
  const auto inner_rows = [&](int part) { return own_rows(part).widened(-1).within(tiles_[part]); };
  const double inside = tiles_.largest([&](int part) {
    DivergenceMeter<Real> meter(shell_, flow_, dt);
    sweep_with_neighbours(
        own_rows(part), inner_rows(part),
        [&](int k, int j) {
          if (rows.contains(k, j)) step.subtract_gradient(potential.field, to_impulse, k, j);
          if (with_pressure) step.add_pressure(potential.field, to_impulse / dt, first, k, j);
        },
        [&](int k, int j) { meter.measure(k, j); });
    return meter.largest();
  });
  const double between = tiles_.largest([&](int part) {
    DivergenceMeter<Real> meter(shell_, flow_, dt);
    for_each_row(tiles_[part], [&, inner = inner_rows(part)](int k, int j) {
      if (!inner.contains(k, j)) meter.measure(k, j);
    });
    return meter.largest();
  });
  return ranks_.max(std::max(inside, between));
}

template class PressureCorrection<float>;
template class PressureCorrection<double>;

}  // namespace stiles::iles
