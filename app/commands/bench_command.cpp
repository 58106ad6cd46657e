// Times the steps of a convecting flow. At rest the pressure solve would have nothing to do.

#include <algorithm>
#include <cstdlib>

#include "app/command.hpp"
#include "app/commands/bench_report.hpp"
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
constexpr double spin_up_time = 250 * seconds_per_day;
constexpr int most_spin_up_steps = 2000;
/// A time left that never shortens a step.
constexpr double far_future = 1e30;

/// Starts the solver from convection that the root has grown on a coarse grid.
void start_convecting(Solver& solver, Config config, const Communicator& ranks) {
  if (config.solver == SolverKind::spectral) {  // Its work does not depend on the flow.
    return solver.start(
        entropy_noise(config.grid, solver.block(), config.initial.amplitude, config.initial.seed));
  }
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
    double time_left = std::min(spin_up_time, config.end_time);
    for (int step = 0; step < most_spin_up_steps && time_left > 0; ++step) {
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

class BenchCommand : public Command {
 public:
  std::vector<Argument> arguments() override {
    return {config_argument(config_),
            set_option(overrides_),
            {"--steps", &steps_, "The number of steps to time (default: 100)", "N"},
            {"--warm-up", &warm_up_, "The number of steps before those (default: 100)", "N"},
            json_flag(json_)};
  }

  ExitStatus execute() override {
    if (steps_ < 1) throw InputError("--steps must be at least 1");
    if (warm_up_ < 0) throw InputError("--warm-up must not be negative");
    const Communicator ranks;
    const Config config = load_shared_config(config_, overrides_, ranks);
    std::unique_ptr<Solver> solver = make_solver(config, ranks);
    start_convecting(*solver, config, ranks);
    for (int step = 0; step < warm_up_; ++step) solver->advance(far_future);

    Summary summary;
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
  int warm_up_ = 100;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> bench_command() { return std::make_unique<BenchCommand>(); }

}  // namespace stiles
