// Times the steps of a convecting flow. At rest the pressure solve would have nothing to do.
#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <cstdlib>

#include "app/command.hpp"
#include "app/simulation.hpp"
#include "app/solvers.hpp"
#include "app/summary.hpp"
#include "core/error.hpp"
#include "core/timers.hpp"
#include "io/regrid.hpp"
#include "physics/noise.hpp"

namespace stiles {
namespace {

constexpr GridSize spin_up_grid{13, 32, 64};
constexpr double spin_up_time = 250 * seconds_per_day;
constexpr int most_spin_up_steps = 2000;
constexpr int advected_fields = 4;
/// A time left that never shortens a step.
constexpr double far_future = 1e30;

/// Starts the solver from convection that each rank has grown for itself on a coarse grid.
void start_convecting(Solver& solver, Config config) {
  if (config.solver == SolverKind::spectral) {  // Its work does not depend on the flow.
    return solver.start(
        entropy_noise(config.grid, solver.block(), config.initial.amplitude, config.initial.seed));
  }
  config.grid = {std::min(config.grid.radius, spin_up_grid.radius),
                 std::min(config.grid.latitude, spin_up_grid.latitude),
                 std::min(config.grid.longitude, spin_up_grid.longitude)};
  config.stepping = {};
  const std::unique_ptr<Solver> coarse = make_solver(config, Communicator(MPI_COMM_SELF));
  const Block whole = coarse->block();
  coarse->start(entropy_noise(config.grid, whole, config.initial.amplitude, config.initial.seed));
  double time = 0;
  for (int step = 0; step < most_spin_up_steps && time < spin_up_time; ++step) {
    time += coarse->advance(far_future).dt;
  }
  std::vector<double> field(whole.points());
  const BlockReader read = [&](const Block& part, std::span<double> values) {
    std::copy_n(&field[whole.row_offset(part.radius.begin, part.latitude.begin)], values.size(),
                values.begin());
  };
  solver.start([&](Variable variable, std::span<double> values) {
    coarse->read(variable, field);
    regrid(variable, coarse->mesh(), read, solver.mesh(), solver.block(), values);
  });
}

double peak_memory_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024.0 * static_cast<double>(usage.ru_maxrss);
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
    const std::unique_ptr<Solver> solver = make_solver(config, ranks);
    start_convecting(*solver, config);
    for (int step = 0; step < warm_up_; ++step) solver->advance(far_future);

    Summary summary;
    summary.add("name", config.name);
    summary.add("grid/radius", std::int64_t{config.grid.radius});
    summary.add("grid/latitude", std::int64_t{config.grid.latitude});
    summary.add("grid/longitude", std::int64_t{config.grid.longitude});
    summary.add("ranks", std::int64_t{ranks.size()});
    summary.add("steps", std::int64_t{steps_});
    time_steps(*solver, ranks, summary);
    summary.add("convective_kinetic_energy", solver->diagnose().convective_kinetic_energy, "erg");
    const double memory = ranks.sum(peak_memory_bytes());
    summary.add("peak_memory", memory, fmt::format("bytes ({})", format_bytes(memory)));
    if (const char* core = std::getenv("OPENBLAS_CORETYPE")) summary.add("openblas_coretype", core);
    if (ranks.is_root()) summary.print(json_);
    return ExitStatus::done;
  }

 private:
  void time_steps(Solver& solver, const Communicator& ranks, Summary& summary) const {
    double iterations = 0;
    double time = 0;
    ranks.barrier();
    phase_costs() = {};
    const double start = wall_seconds();
    for (int step = 0; step < steps_; ++step) {
      const StepReport report = solver.advance(far_future);
      iterations += report.pressure_iterations;
      time += report.dt;
    }
    const double seconds = wall_seconds() - start;
    const PhaseCosts costs = phase_costs();

    const double to_ns = 1e9 / (solver.mesh().size().points() * steps_);
    const auto mean_ns = [&](const PhaseCost& cost) {
      return to_ns * ranks.sum(cost.seconds) / ranks.size();
    };
    summary.add("ns_per_point_step", to_ns * ranks.max(seconds));
    summary.add("mpdata_ns_per_point_field",
                mean_ns(costs[static_cast<std::size_t>(Phase::advection)]) / advected_fields);
    for (std::size_t n = 0; n < costs.size(); ++n) {
      summary.add(fmt::format("phases/{}", phase_names.at(n)), mean_ns(costs.at(n)), "ns");
    }
    summary.add("pressure_iterations", iterations / steps_, "per step");
    summary.add("dt", time / steps_, "s");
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
