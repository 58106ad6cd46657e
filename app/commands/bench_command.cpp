// Times the steps of a convecting flow. At rest the pressure solve would have nothing to do.

#include <algorithm>
#include <cstdlib>

#include "app/command.hpp"
#include "app/commands/bench_report.hpp"
#include "app/run/initial_state.hpp"
#include "app/run/simulation.hpp"
#include "app/run/solvers.hpp"
#include "app/summary.hpp"
#include "core/error.hpp"
#include "core/simd.hpp"
#include "core/threads.hpp"
#include "core/timers.hpp"
#include "io/initial/regrid.hpp"
#include "physics/noise.hpp"

namespace stiles {
namespace {

constexpr GridSize spin_up_grid{13, 32, 64};
constexpr int spin_up_steps = 2000;
/// The flow has settled when three blocks of so many steps agree, in the length of the step and in
/// the convective energy. The wait for that ends after some seconds of wall time.
constexpr int block_steps = 100;
constexpr double step_spread = 1.08, energy_spread = 1.2;
constexpr double longest_warm_up = 120;
/// A time left that never shortens a step.
constexpr double far_future = 1e30;

/// Starts the solver from convection that the root has grown on a coarse grid.
void start_convecting(Solver& solver, Config config, const Communicator& ranks) {
  const int sector = 2 * std::max(spin_up_grid.longitude / 2 / config.symmetry, 4);
  config.stretch = {};
  config.grid = {std::min(config.grid.radius, spin_up_grid.radius),
                 std::min(config.grid.latitude, spin_up_grid.latitude),
                 std::min(config.grid.longitude, sector * config.symmetry)};
  config.stepping = {};
  config.threads = thread_count();
  const std::unique_ptr<Solver> coarse = make_solver(config, Communicator(MPI_COMM_SELF));
  const Block whole = coarse->block();
  coarse->start(entropy_noise(config.grid, whole, config.initial.amplitude, config.initial.seed,
                              config.symmetry));
  ranks.on_root([&] {
    double time_left = config.end_time;
    for (int step = 0; step < spin_up_steps && time_left > 0; ++step) {
      time_left -= coarse->advance(far_future).dt;
    }
  });
  std::vector<double> field(whole.points());
  const BlockReader read = [&](const Block& part, std::span<double> values) {
    std::copy_n(&field[whole.row_offset(part.radius.begin, part.latitude.begin)], values.size(),
                values.begin());
  };
  solver.start([&](Variable variable, std::span<double> values) {
    std::fill(field.begin(), field.end(), 0.0);
    if (ranks.is_root()) coarse->read(variable, field);
    ranks.sum(field);
    regrid(variable, coarse->mesh(), read, solver.mesh(), solver.block(), values);
  });
}

/// Returns whether the flow has settled. It gives up at the `end_time`.
bool warm_up_until_settled(Solver& solver, double end_time, const Communicator& ranks) {
  const double deadline = wall_seconds() + longest_warm_up;
  std::vector<double> durations, energies;
  const auto is_steady = [](const std::vector<double>& values, double spread) {
    if (values.size() < 3) return false;
    const auto [least, most] = std::minmax_element(values.end() - 3, values.end());
    return *most <= spread * *least;
  };
  for (double time = 0; time < end_time;) {
    double duration = 0;
    for (int step = 0; step < block_steps; ++step) {
      duration += solver.advance(far_future).dt;
      if (ranks.max(wall_seconds() - deadline) > 0) return false;
    }
    time += durations.emplace_back(duration);
    energies.push_back(solver.diagnose().convective_kinetic_energy);
    if (is_steady(durations, step_spread) && is_steady(energies, energy_spread)) return true;
  }
  return false;
}

class BenchCommand : public Command {
 public:
  std::vector<Argument> arguments() override {
    return {config_argument(config_),
            set_option(overrides_),
            {"--steps", &steps_, "The number of steps to time (default: 100)", "N"},
            {"--warm-up", &warm_up_,
             "The number of steps before those (default: until the flow has settled, for at most 2 "
             "min)",
             "N"},
            {"--from", &from_, "Start from the last state of this run", "RUN"},
            json_flag(json_)};
  }

  ExitStatus execute() override {
    if (steps_ < 1) throw InputError("--steps must be at least 1");
    const Communicator ranks;
    const Config config = load_shared_config(config_, overrides_, ranks);
    std::unique_ptr<Solver> solver = make_solver(config, ranks);
    RunLog silent(false);
    if (!from_.empty()) {
      start_from_run(*solver, config, from_, ranks, silent);
    } else if (config.solver == SolverKind::spectral) {  // A coarse grid may not hold its flow.
      start_from_config(*solver, config, ranks, silent);
    } else {
      start_convecting(*solver, config, ranks);
    }
    for (int step = 0; step < warm_up_; ++step) solver->advance(far_future);

    Summary summary;
    if (warm_up_ < 0 && !warm_up_until_settled(*solver, config.end_time, ranks)) {
      summary.warn(
          {"the flow has not settled, so a long run may take other steps; --from takes a settled "
           "one"});
    }
    summary.add("name", config.name);
    summary.add("grid/radius", std::int64_t{config.grid.radius});
    summary.add("grid/latitude", std::int64_t{config.grid.latitude});
    summary.add("grid/longitude", std::int64_t{config.grid.longitude});
    summary.add("ranks", std::int64_t{ranks.size()});
    summary.add("threads", std::int64_t{thread_count()});
    summary.add("instruction_set", xsimd::default_arch::name());
    summary.add("steps", std::int64_t{steps_});
    const Timing timing = time_steps(*solver, ranks);
    report_speed(timing, solver->mesh().size().points(), ranks, summary);
    summary.add("convective_kinetic_energy", solver->diagnose().convective_kinetic_energy, "erg");
    report_ranks(timing, ranks, summary);
    report_network(ranks, summary);
    solver.reset();  // The triad's arrays take its place.
    const double iterations = timing.pressure_iterations / steps_;
    report_bandwidth(timing,
                     config.solver == SolverKind::mpdata
                         ? iles::mpdata_step_traffic(config.mpdata_setup(), iterations)
                         : 0,
                     ranks, summary);
    if (const char* core = std::getenv("OPENBLAS_CORETYPE")) summary.add("openblas_coretype", core);
    if (ranks.is_root()) summary.print(json_);
    return ExitStatus::done;
  }

 private:
  Timing time_steps(Solver& solver, const Communicator& ranks) const {
    Timing timing;
    ranks.barrier();
    phase_costs() = {};
    const double start = wall_seconds();
    for (; timing.steps < steps_; ++timing.steps) {
      const StepReport report = solver.advance(far_future);
      timing.pressure_iterations += report.pressure_iterations;
      timing.simulated_time += report.dt;
    }
    timing.seconds = wall_seconds() - start;
    timing.costs = phase_costs();
    return timing;
  }

  std::string config_ = "E1";
  std::vector<std::string> overrides_;
  int steps_ = 100;
  int warm_up_ = -1;
  std::string from_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> bench_command() { return std::make_unique<BenchCommand>(); }

}  // namespace stiles
