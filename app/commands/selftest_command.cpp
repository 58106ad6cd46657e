// Checks an installed build against exact solutions, and its files and ranks against each other.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "app/command.hpp"
#include "app/run/simulation.hpp"
#include "app/run/solvers.hpp"
#include "core/error.hpp"
#include "io/run/run_folder.hpp"
#include "io/scratch_folder.hpp"
#include "physics/noise.hpp"

namespace stiles {
namespace {

/// Calls visit(offset, radius, latitude, longitude) for each of this rank's nodes.
template <class Visit>
void visit_nodes(const Solver& solver, Visit visit) {
  const Block block = solver.block();
  const Mesh& mesh = solver.mesh();
  for (int k = block.radius.begin; k < block.radius.end; ++k) {
    for (int j = block.latitude.begin; j < block.latitude.end; ++j) {
      for (int i = 0; i < block.longitudes; ++i) {
        visit(block.row_offset(k, j) + i, mesh.radius[k], mesh.latitude[j], mesh.longitude(i));
      }
    }
  }
}

void advance_by(Solver& solver, double duration) {
  while (duration > 0) duration -= solver.advance(duration).dt;
}

/// E1's star, on a small grid.
Config selftest_config() {
  Config config;
  config.name = "selftest";
  config.grid = {17, 32, 64};
  config.end_time = 2 * seconds_per_day;
  config.initial.amplitude = 1000;
  return config;
}

/// Without rotation, the harmonic ℓ = m = 4 grows at a rate known from its radial eigenproblem.
double growth_rate_error(const Communicator& ranks) {
  constexpr double exact_rate = 1.316284e-6;
  Config config = selftest_config();
  config.star.rotation_rate = 0;
  config.build_background();
  config.grid.longitude = 128;  // 32 points to a wave
  config.stepping.fixed_step = 0.05 / exact_rate;
  const std::unique_ptr<Solver> solver = make_solver(config, ranks);
  const auto harmonic = [](double latitude, double longitude) {
    return std::pow(std::cos(latitude), 4) * std::cos(4 * longitude);
  };
  solver->start([&](Variable variable, std::span<double> values) {
    visit_nodes(*solver, [&](std::size_t n, double radius, double latitude, double longitude) {
      const double bump =
          std::sin(std::numbers::pi * (config.star.radius - radius) / config.star.depth());
      values[n] = variable == Variable::entropy ? 1e-12 * bump * harmonic(latitude, longitude) : 0;
    });
  });
  std::vector<double> rise(solver->block().points());
  const auto amplitude_after = [&](double duration) {
    advance_by(*solver, duration);
    solver->read(Variable::u_r, rise);
    double sum = 0;
    visit_nodes(*solver, [&](std::size_t n, double, double latitude, double longitude) {
      sum += rise[n] * harmonic(latitude, longitude) * std::cos(latitude);
    });
    return ranks.sum(sum);
  };
  const double settled = amplitude_after(4 / exact_rate);  // The slower radial modes fall behind.
  return std::abs(std::log(amplitude_after(1 / exact_rate) / settled) - 1);
}

/// A slow rigid rotation about the x axis crosses both poles, and its axis drifts west at the rate
/// Ω.
double rossby_wave_error(const Communicator& ranks) {
  Config config = selftest_config();
  config.forcing.entropy_drop = 0;
  config.build_background();
  const std::unique_ptr<Solver> solver = make_solver(config, ranks);
  solver->start([&](Variable variable, std::span<double> values) {
    visit_nodes(*solver, [&](std::size_t n, double radius, double latitude, double longitude) {
      const double speed = 1e-6 * config.star.rotation_rate * radius;
      values[n] = 0;
      if (variable == Variable::u_theta) values[n] = -speed * std::sin(longitude);
      if (variable == Variable::u_phi)
        values[n] = -speed * std::sin(latitude) * std::cos(longitude);
    });
  });
  constexpr double angle = 3;
  advance_by(*solver, angle / config.star.rotation_rate);
  const auto momentum = solver->diagnose().angular_momentum;
  return std::abs(std::atan2(-momentum[1], momentum[0]) / angle - 1);
}

/// Where ρ̄ ∝ r⁻⁴ and B ∝ r⁻², the Alfvén speed is uniform, and twisted shells swing as a cosine.
double alfven_wave_error(const Communicator& ranks) {
  using std::numbers::pi;
  constexpr double speed = 1e4;
  Config config = selftest_config();
  Star& star = config.star;
  star.rotation_rate = config.forcing.entropy_drop = 0;
  star.polytropic_index = 4;
  star.density_scale_heights = -4 * std::log(star.aspect_ratio);
  config.build_background();
  config.magnetic = {true, MagneticWall::radial, MagneticWall::radial};
  const std::unique_ptr<Solver> solver = make_solver(config, ranks);
  const auto twist = [&](double radius, double latitude) {
    return radius / star.radius * std::cos(latitude) *
           std::cos(pi * (star.radius - radius) / star.depth());
  };
  solver->start([&](Variable variable, std::span<double> values) {
    visit_nodes(*solver, [&](std::size_t n, double radius, double latitude, double) {
      values[n] = variable == Variable::u_phi ? twist(radius, latitude) : 0;
      if (variable == Variable::b_r)
        values[n] = speed * std::sqrt(4 * pi * config.background.density(radius));
    });
  });
  const double first = solver->diagnose().kinetic_energy;
  constexpr double phase = 3 * pi / 4;  // where the energy is a half, and changes fastest
  advance_by(*solver, phase * star.depth() / (pi * speed));
  return std::abs(solver->diagnose().kinetic_energy / first - 0.5) / phase;
}

/// With a field that is strong enough to matter, so that a test covers all of a step.
Config magnetised_config() {
  Config config = selftest_config();
  config.magnetic = {.enabled = true, .seed = {.amplitude = 3000}};
  return config;
}

double rank_disagreement(const Communicator& ranks) {
  Config config = magnetised_config();
  config.numerics.pressure_tolerance = 1e-11;
  const auto energy_on = [&](const Communicator& group) {
    const std::unique_ptr<Solver> solver = make_solver(config, group);
    solver->start(entropy_noise(config.grid, solver->block(), config.initial.amplitude, 1));
    advance_by(*solver, config.end_time);
    return solver->diagnose().kinetic_energy;
  };
  const double shared = energy_on(ranks);
  return ranks.max(std::abs(shared / energy_on(Communicator(MPI_COMM_SELF)) - 1));
}

/// How many of the series and the last snapshot differ between an unbroken run and a resumed one.
double files_changed_by_resuming(const ScratchFolder& scratch, const Communicator& ranks) {
  RunRequest request;
  request.config = magnetised_config();
  request.quiet = true;
  request.folder = scratch / "unbroken";
  simulate(request, ranks);
  request.folder = scratch / "resumed";
  request.deadline = 0;
  if (simulate(request, ranks) != ExitStatus::stopped) throw RunError("the run did not stop");
  request.deadline = never;
  simulate(request, ranks);

  double changed = 0;
  ranks.on_root([&] {
    const RunFolder unbroken(scratch / "unbroken");
    const RunFolder resumed(request.folder);
    const auto compare = [&](const std::filesystem::path& one, const std::filesystem::path& other) {
      if (read_file(one) != read_file(other)) ++changed;
    };
    compare(unbroken.series_path(), resumed.series_path());
    compare(unbroken.list_snapshots().back().path, resumed.list_snapshots().back().path);
  });
  return ranks.max(changed);
}

class SelftestCommand : public Command {
 public:
  std::vector<Argument> arguments() override {
    return {{"--scratch", &scratch_,
             "Where to try the files (default: the temporary folder, or the present one on several "
             "nodes)",
             "DIR"}};
  }

  ExitStatus execute() override {
    const Communicator ranks;
    if (scratch_.empty() && ranks.on_this_node().size() < ranks.size()) scratch_ = ".";
    const ScratchFolder scratch(scratch_);
    int failures = 0;
    const auto report = [&](const std::string& what, double error, double limit) {
      const bool passed = error <= limit;
      failures += passed ? 0 : 1;
      if (!ranks.is_root()) return;
      fmt::print("{:6} {:48} {:8.2g} (at most {:g})\n", passed ? "ok" : "FAILED", what, error,
                 limit);
    };
    report("error of a linear growth rate", growth_rate_error(ranks), 0.02);
    report("error of a Rossby wave's frequency", rossby_wave_error(ranks), 0.01);
    report("error of an Alfven wave's frequency", alfven_wave_error(ranks), 0.01);
    report("files changed by a checkpoint and a restart", files_changed_by_resuming(scratch, ranks),
           0);
    if (ranks.size() > 1) {
      report(fmt::format("energy on {} ranks against that on one", ranks.size()),
             rank_disagreement(ranks), 1e-7);
    } else {
      fmt::print("To test MPI between ranks as well: mpirun -n 2 stiles selftest\n");
    }
    if (failures > 0) throw RunError(fmt::format("{} of the checks failed", failures));
    return ExitStatus::done;
  }

 private:
  std::string scratch_;
};

}  // namespace

std::unique_ptr<Command> selftest_command() { return std::make_unique<SelftestCommand>(); }

}  // namespace stiles
