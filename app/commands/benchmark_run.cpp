#include "app/commands/benchmark_run.hpp"

#include "app/run/initial_state.hpp"
#include "app/run/simulation.hpp"
#include "app/run/solvers.hpp"
#include "core/error.hpp"
#include "twin/equator.hpp"
#include "twin/toroidal_energy.hpp"

namespace stiles {

std::unique_ptr<Solver> run_trial(const Trial& trial,
                                  const std::function<void(Solver&, double)>& observe) {
  const Config& config = trial.config;
  const Communicator& ranks = trial.ranks;
  RunLog log(ranks.is_root());
  std::unique_ptr<Solver> solver = make_solver(config, ranks);
  if (trial.from.empty()) {
    start_from_config(*solver, config, ranks, log);
  } else {
    start_from_run(*solver, config, trial.from, ranks, log);
  }
  log.start_progress(0, config.end_time);
  for (Clock clock; clock.time < config.end_time; ++clock.step) {
    if (clock.step % 1000 == 0) log.watch(solver->diagnose());
    const double dt = solver->advance(never).dt;
    clock.time += dt;
    log.progress(clock, dt);
    if (observe) observe(*solver, clock.time);
  }
  return solver;
}

Pattern run_pattern(const Trial& trial) {
  const Config& config = trial.config;
  const Communicator& ranks = trial.ranks;
  if (config.initial.orders.empty() || config.initial.orders.front() == 0) {
    throw InputError("the first of initial.orders must be above 0: its drift is measured");
  }
  const std::unique_ptr<Solver> solver = run_trial(trial);
  Pattern pattern{};
  pattern.integrals = solver->diagnose();
  if (config.solver == SolverKind::spectral) {
    pattern.toroidal_energy = twin::toroidal_energy(*solver, config.spectral_setup(), ranks);
  }

  const auto along_equator = [&](Variable variable) {
    return twin::EquatorSeries(*solver, variable, ranks);
  };
  const twin::EquatorSeries u_r = along_equator(Variable::u_r);
  const double longitude = u_r.rising_zero();
  const double middle = config.star.radius - config.star.depth() / 2;
  pattern.u_phi = along_equator(Variable::u_phi)(longitude);
  if (config.magnetic.enabled)
    pattern.b_theta = std::abs(along_equator(Variable::b_theta)(longitude));
  pattern.total_entropy =
      along_equator(Variable::entropy)(longitude) + config.background.ambient_entropy(middle);

  double interval = 0;
  for (int step = 0; step < 20; ++step) interval += solver->advance(never).dt;
  const int order = config.initial.orders.front();
  const Complex rate =
      std::log(along_equator(Variable::u_r).amplitude(order) / u_r.amplitude(order)) / interval;
  pattern.growth = rate.real();
  pattern.drift = -rate.imag() / order;
  return pattern;
}

}  // namespace stiles
