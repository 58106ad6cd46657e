#include "app/commands/closure_trials.hpp"

#include <fmt/format.h>

#include <cmath>
#include <cstdio>

#include "app/run/initial_state.hpp"
#include "app/run/solvers.hpp"
#include "core/error.hpp"
#include "io/run/series/series_means.hpp"
#include "io/run/series/window_snapshots.hpp"

namespace stiles {
namespace {

/// The last trial lasts for the whole window, but at most so many of the star's longest steps. The
/// others take the second half of that.
constexpr double most_steps = 4000;
/// The flow first adjusts to the twin's equations, for this share of a trial.
constexpr double adjustment = 1.0 / 3;
constexpr int samples = 120;
/// The balances below leave out the plain coefficients and the zonal flow, which soften the answer
/// to a factor. So the short trials overshoot them.
constexpr double early_gain = 1.5;
constexpr int most_failures = 3;

/// The logarithms of the twin's means over the run's.
struct Misses {
  double luminosity, convective, zonal;
};

/// Throws RunError if the twin blows up.
Misses run_closure_trial(const Config& twin, const TimedSnapshot& start, double duration,
                         const Series& series) {
  const Communicator alone(MPI_COMM_SELF);
  const std::unique_ptr<Solver> solver = make_solver(twin, alone);
  RunLog silent(false);
  start_from_run(*solver, twin, start.path, alone, silent);
  std::vector<double> times, luminosity, convective, zonal;
  for (double time = 0; time < duration;) {
    time += solver->advance(never).dt;
    if (time < duration * (static_cast<double>(times.size()) + 1) / samples) continue;
    const Diagnostics now = solver->diagnose();
    times.push_back(time);
    luminosity.push_back(now.convective_luminosity);
    convective.push_back(now.convective_kinetic_energy);
    zonal.push_back(now.zonal_kinetic_energy);
  }
  const SeriesMeans run(series, {start.time + adjustment * duration, start.time + duration});
  const auto miss = [&](const std::vector<double>& values, const char* column) {
    return std::log(Signal{times, values}.estimate(adjustment * duration, duration).value /
                    run.of(column).value);
  };
  return {miss(luminosity, "convective_luminosity"), miss(convective, "convective_kinetic_energy"),
          miss(zonal, "zonal_kinetic_energy")};
}

struct Factors {
  double flow = 1, scalars = 1, zonal = 1, plain = 1;

  Config applied_to(Config twin) const {
    ClosureTwin::scale(twin.dissipation.viscosity.closure, flow);
    twin.dissipation.viscosity.closure.zonal *= zonal / plain;
    const std::vector<DissipationLaw*> laws = laws_of(twin);
    for (DissipationLaw* law : std::span(laws).first(laws.size() - 1)) {
      law->value *= plain;
      for (double& value : law->table.values) value *= plain;
      if (law != laws.front()) ClosureTwin::scale(law->closure, scalars);
    }
    return twin;
  }
};

/// The work of buoyancy goes as the luminosity, and the closure's loss as its factor times the
/// energy to the power 3/2. Their balance gives the flow's factor. Both factors together set the
/// energy, as their product must equal the growth of convection. An imposed luminosity sets that
/// itself. The zonal flow answers its viscosity only as fast as that slows it.
void adjust(Factors& factors, const Misses& miss, const ClosureTwin& twin, double duration,
            double gain) {
  const auto apply = [](double& factor, double logarithm) {
    factor *= std::exp(std::clamp(logarithm, -1.0, 1.0));
  };
  const Config& config = twin.config;
  const bool is_driven = config.background.is_driven();
  const double flow = 1.5 * miss.convective - (is_driven ? 0 : miss.luminosity);
  apply(factors.flow, gain * flow);
  if (!is_driven) apply(factors.scalars, gain * (miss.convective - flow / 3));
  if (config.star.rotation_rate == 0) return;  // Then the zonal flow is one eddy among many.
  const double rate = factors.zonal * config.dissipation.viscosity.closure.zonal * twin.zonal_decay;
  const double response = 1 - std::exp(-rate * duration * (1 + adjustment) / 2);
  if (response > 0) apply(factors.zonal, miss.zonal / (2 * response) - miss.convective);
}

/// The last one in the `window` that leaves so much of it.
TimedSnapshot start_of_trial(const std::vector<TimedSnapshot>& snapshots, Window window,
                             double duration) {
  const auto start = std::find_if(snapshots.rbegin(), snapshots.rend(), [&](const auto& one) {
    return Window{window.begin, std::max(window.begin, window.end - duration)}.contains(one.time);
  });
  if (start != snapshots.rend()) return *start;
  throw InputError(fmt::format("the trials need the snapshots of {}; --trials 0 does without them",
                               window.text()));
}

}  // namespace

void adjust_by_trials(ClosureTwin& twin, const RunFolder& folder, const AnalysisResults& analysis,
                      int trials, Summary& summary) {
  if (trials == 0) return;
  const Window window = analysis.window;
  const double longest =
      std::min(window.duration(), most_steps * twin.config.star_stepping().longest());
  const std::vector<TimedSnapshot> snapshots =
      WindowSnapshots(folder, "", analysis.config, window.end).all;
  const std::array starts{start_of_trial(snapshots, window, longest / 2),
                          start_of_trial(snapshots, window, longest)};
  const Series series(folder.series_path());
  const MpiSession mpi;
  Factors factors;
  for (int trial = 1, failures = 0; trial <= trials;) {
    const TimedSnapshot& start = starts[trial == trials ? 1 : 0];
    const double duration = window.end - start.time;
    fmt::print(stderr, "Trial {} of {}, over {}: ", trial, trials,
               Window{start.time, window.end}.text());
    Misses miss{};
    try {
      miss = run_closure_trial(factors.applied_to(twin.config), start, duration, series);
    } catch (const RunError& error) {
      fmt::print(stderr, "it failed\n");
      if (++failures == most_failures) {
        throw RunError(fmt::format("the twin fails even with {:g} times the plain coefficients: {}",
                                   factors.plain, error.what()));
      }
      factors.plain *= 2;
      continue;
    }
    fmt::print(
        stderr,
        "luminosity {:.2f}, convective energy {:.2f} and zonal energy {:.2f} times the run's\n",
        std::exp(miss.luminosity), std::exp(miss.convective), std::exp(miss.zonal));
    if (!std::isfinite(miss.luminosity + miss.convective + miss.zonal)) {
      summary.warn({"a trial cannot be compared with the run, since one of them does not convect"});
      break;
    }
    adjust(factors, miss, twin, duration, trial++ < trials ? early_gain : 1);
  }
  summary.add("factors/flow", factors.flow, "on the measured closure, from the trials");
  summary.add("factors/scalars", factors.scalars);
  summary.add("factors/zonal", factors.zonal, "on the zonal viscosity");
  summary.add("factors/plain", factors.plain, "on the plain coefficients");
  twin.config = factors.applied_to(twin.config);
}

}  // namespace stiles
