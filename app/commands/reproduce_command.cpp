// Runs a community benchmark in memory, and puts its results beside the published ones. Those are
// as in Benchmarking.F90 of geodynamics/Rayleigh, and for the onset as in bpbrown/shell_benchmark.
#include <fmt/core.h>

#include <map>
#include <numbers>

#include "app/command.hpp"
#include "app/run/initial_state.hpp"
#include "app/run/simulation.hpp"
#include "app/run/solvers.hpp"
#include "app/summary.hpp"
#include "core/error.hpp"
#include "io/words.hpp"
#include "twin/equator.hpp"

namespace stiles {
namespace {

struct Comparison {
  std::string name;
  double value;
  double published;
  double tolerance;  ///< relative
};

/// What is measured at the end of a run.
struct Pattern {
  Diagnostics integrals;
  /// Where the outward flow on the equator at mid-depth rises through zero.
  double total_entropy, u_phi;
  /// The pattern goes as exp(growth t) f(longitude − drift t).
  double growth, drift;
};

Pattern run_pattern(const Config& config, const Communicator& ranks) {
  RunLog log(ranks.is_root());
  const std::unique_ptr<Solver> solver = make_solver(config, ranks);
  start_from_config(*solver, config, ranks, log);
  log.start_progress(0, config.end_time);
  Pattern pattern{};
  for (Clock clock; clock.time < config.end_time; ++clock.step) {
    if (clock.step % 1000 == 0) log.watch(solver->diagnose());
    const double dt = solver->advance(never).dt;
    clock.time += dt;
    log.progress(clock, dt);
  }
  pattern.integrals = solver->diagnose();

  const auto along_equator = [&](Variable variable) {
    return EquatorSeries(*solver, variable, ranks);
  };
  const EquatorSeries u_r = along_equator(Variable::u_r);
  const double longitude = u_r.rising_zero();
  const double middle = config.star.radius - config.star.depth() / 2;
  pattern.u_phi = along_equator(Variable::u_phi)(longitude);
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

double viscous_time(const Config& config) {
  return config.star.depth() * config.star.depth() / config.spectral.viscosity.value;
}

std::vector<Comparison> christensen(const Config& config, const Communicator& ranks) {
  const Pattern pattern = run_pattern(config, ranks);
  const Star& star = config.star;
  const double speed = star.depth() / viscous_time(config);
  const double mass = star.inner_density * 4 * std::numbers::pi / 3 *
                      (std::pow(star.radius, 3) - std::pow(star.inner_radius(), 3));
  return {
      {"kinetic_energy", pattern.integrals.kinetic_energy / (mass * speed * speed), 58.348, 1e-3},
      {"temperature", pattern.total_entropy / config.forcing.entropy_drop, 0.42812, 5e-3},
      {"u_phi", pattern.u_phi / speed, -10.1571, 5e-3},
      {"drift", pattern.drift * viscous_time(config), 0.1824, 2e-2}};
}

std::vector<Comparison> jones(const Config& config, const Communicator& ranks) {
  const Pattern pattern = run_pattern(config, ranks);
  const Diagnostics& integrals = pattern.integrals;
  return {{"kinetic_energy", integrals.kinetic_energy, 5.57028e35, 1e-2},
          {"zonal_kinetic_energy", integrals.zonal_kinetic_energy, 6.38099e34, 1e-2},
          {"meridional_kinetic_energy", integrals.meridional_kinetic_energy, 1.49825e32, 1e-2},
          {"entropy", pattern.total_entropy, 7.9452e5, 1e-2},
          {"u_phi", pattern.u_phi, 690.27, 1e-2},
          {"drift", pattern.drift, 3.10512e-6, 1e-2}};
}

/// Growth and frequency are linear in the entropy drop between two runs that are this close.
std::vector<Comparison> onset(const Config& config, const Communicator& ranks) {
  Config stronger = config;
  stronger.forcing.entropy_drop *= 1.01;
  stronger.build_background();
  const Pattern first = run_pattern(config, ranks);
  const Pattern second = run_pattern(stronger, ranks);
  const double neutral = first.growth / (first.growth - second.growth);
  const double drop =
      std::lerp(config.forcing.entropy_drop, stronger.forcing.entropy_drop, neutral);
  const Star& star = config.star;
  const double rayleigh =
      star.gravitational_constant * star.mass * star.depth() * drop /
      (config.spectral.viscosity.value * config.spectral.diffusivity.value * star.heat_capacity);
  const double frequency =
      config.initial.orders.front() * std::lerp(first.drift, second.drift, neutral);
  return {{"rayleigh_number", rayleigh, 61621.682, 5e-3},
          {"frequency", frequency * viscous_time(config), 101.381, 5e-3}};
}

class ReproduceCommand : public Command {
 public:
  std::vector<Argument> arguments() override {
    return {required({"CASE", &name_, "christensen0, jones2011 or onset"}), set_option(overrides_),
            json_flag(json_)};
  }

  ExitStatus execute() override {
    const std::map<std::string, decltype(&onset)> cases{
        {"christensen0", christensen}, {"jones2011", jones}, {"onset", onset}};
    if (!cases.contains(name_)) {
      throw InputError(
          fmt::format("CASE must be christensen0, jones2011 or onset, not {}", in_quotes(name_)));
    }
    const Communicator ranks;
    const Config config = load_shared_config(name_, overrides_, ranks);
    if (config.initial.orders.empty() || config.initial.orders.front() == 0) {
      throw InputError("the first of initial.orders must be above 0: its drift is measured");
    }
    Summary summary;
    bool agrees = true;
    for (const auto& [name, value, published, tolerance] : cases.at(name_)(config, ranks)) {
      const double difference = value / published - 1;
      const bool within = std::abs(difference) <= tolerance;
      agrees = agrees && within;
      summary.add(json_ ? name + "/value" : name,
                  json_ ? Summary::Value(value) : fmt::format("{:.6g}", value),
                  fmt::format("published {:.8g}: {:+.3f}%, {} {:g}%", published, 100 * difference,
                              within ? "within" : "OUTSIDE", 100 * tolerance));
      if (!json_) continue;
      summary.add(name + "/published", published);
      summary.add(name + "/difference", difference);
      summary.add(name + "/tolerance", tolerance);
    }
    if (ranks.is_root()) summary.print(json_);
    return agrees ? ExitStatus::done : ExitStatus::failed;
  }

 private:
  std::string name_;
  std::vector<std::string> overrides_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> reproduce_command() { return std::make_unique<ReproduceCommand>(); }

}  // namespace stiles
