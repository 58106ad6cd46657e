// Runs a community benchmark in memory, and puts its results beside the published ones. Those are
// as in Benchmarking.F90 of geodynamics/Rayleigh, and for the onset as in bpbrown/shell_benchmark.
// docs/twin.md says where those of jackson2014 come from.
#include <fmt/format.h>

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
  double total_entropy, u_phi, b_theta;
  /// The pattern goes as exp(growth t) f(longitude − drift t).
  double growth, drift;
};

/// A benchmark's configuration, and where it runs.
struct Trial {
  Config config;
  std::string from;  ///< a run to start from, or empty
  Communicator ranks;
};

Pattern run_pattern(const Trial& trial) {
  const Config& config = trial.config;
  const Communicator& ranks = trial.ranks;
  RunLog log(ranks.is_root());
  const std::unique_ptr<Solver> solver = make_solver(config, ranks);
  if (trial.from.empty()) {
    start_from_config(*solver, config, ranks, log);
  } else {
    start_from_run(*solver, trial.from, ranks, log);
  }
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

double viscous_time(const Config& config) {
  return config.star.depth() * config.star.depth() / config.dissipation.viscosity.value;
}

/// In Christensen's units: the depth, the viscous time, and √(4πρηΩ). Energies are volume means.
struct BoussinesqResult {
  double kinetic_energy, magnetic_energy, temperature, u_phi, b_theta, drift;
};

BoussinesqResult run_boussinesq(const Trial& trial) {
  const Pattern pattern = run_pattern(trial);
  const Config& config = trial.config;
  const Star& star = config.star;
  const double speed = star.depth() / viscous_time(config);
  const double inertia = 4 * std::numbers::pi * star.inner_density;
  const double energy =
      inertia / 3 * (std::pow(star.radius, 3) - std::pow(star.inner_radius(), 3)) * speed * speed;
  const double field =
      std::sqrt(inertia * config.dissipation.resistivity.value * star.rotation_rate);
  return {pattern.integrals.kinetic_energy / energy,
          pattern.integrals.magnetic.value_or(MagneticDiagnostics{}).energy / energy,
          pattern.total_entropy / config.forcing.entropy_drop,
          pattern.u_phi / speed,
          pattern.b_theta / field,
          pattern.drift * viscous_time(config)};
}

std::vector<Comparison> christensen0(const Trial& trial) {
  const BoussinesqResult found = run_boussinesq(trial);
  return {{"kinetic_energy", found.kinetic_energy, 58.348, 1e-3},
          {"temperature", found.temperature, 0.42812, 5e-3},
          {"u_phi", found.u_phi, -10.1571, 5e-3},
          {"drift", found.drift, 0.1824, 2e-2}};
}

std::vector<Comparison> boussinesq_dynamo(const Trial& trial, const BoussinesqResult& published) {
  const BoussinesqResult found = run_boussinesq(trial);
  return {{"kinetic_energy", found.kinetic_energy, published.kinetic_energy, 1e-2},
          {"magnetic_energy", found.magnetic_energy, published.magnetic_energy, 1e-2},
          {"temperature", found.temperature, published.temperature, 1e-2},
          {"u_phi", found.u_phi, published.u_phi, 1e-2},
          {"b_theta", found.b_theta, published.b_theta, 1e-2},
          {"drift", found.drift, published.drift, 2e-2}};
}

std::vector<Comparison> christensen1(const Trial& trial) {
  return boussinesq_dynamo(trial, {30.773, 626.41, 0.37338, -7.6250, 4.9289, -3.1017});
}

std::vector<Comparison> jackson(const Trial& trial) {
  return boussinesq_dynamo(trial, {40.678, 219.39, 0.42589, -11.636, 1.4043, 0.7499});
}

std::vector<Comparison> jones(const Trial& trial) {
  const Pattern pattern = run_pattern(trial);
  const Diagnostics& integrals = pattern.integrals;
  return {{"kinetic_energy", integrals.kinetic_energy, 5.57028e35, 1e-2},
          {"zonal_kinetic_energy", integrals.zonal_kinetic_energy, 6.38099e34, 1e-2},
          {"meridional_kinetic_energy", integrals.meridional_kinetic_energy, 1.49825e32, 1e-2},
          {"entropy", pattern.total_entropy, 7.9452e5, 1e-2},
          {"u_phi", pattern.u_phi, 690.27, 1e-2},
          {"drift", pattern.drift, 3.10512e-6, 1e-2}};
}

std::vector<Comparison> jones_dynamo(const Trial& trial) {
  const Pattern pattern = run_pattern(trial);
  const Diagnostics& flow = pattern.integrals;
  const MagneticDiagnostics field = flow.magnetic.value_or(MagneticDiagnostics{});
  return {{"kinetic_energy", flow.kinetic_energy, 8.03623e36, 1e-2},
          {"zonal_kinetic_energy", flow.zonal_kinetic_energy, 1.15318e36, 1e-2},
          {"meridional_kinetic_energy", flow.meridional_kinetic_energy, 1.01587e33, 1e-2},
          {"magnetic_energy", field.energy, 6.13333e36, 1e-2},
          {"mean_toroidal_magnetic_energy", field.mean_toroidal_energy, 4.62046e36, 1e-2},
          {"mean_poloidal_magnetic_energy", field.mean_poloidal_energy, 3.24927e35, 1e-2},
          {"entropy", pattern.total_entropy, 6.0893e5, 1e-2},
          {"u_phi", pattern.u_phi, -2942.2, 1e-2},
          {"b_theta", pattern.b_theta, 272.92, 1e-2},
          {"drift", pattern.drift, 4.30760e-6, 1e-2}};
}

/// Growth and frequency are linear in the entropy drop between two runs that are this close.
std::vector<Comparison> onset(const Trial& trial) {
  const Config& config = trial.config;
  Trial stronger = trial;
  stronger.config.forcing.entropy_drop *= 1.01;
  stronger.config.build_background();
  const Pattern first = run_pattern(trial);
  const Pattern second = run_pattern(stronger);
  const double neutral = first.growth / (first.growth - second.growth);
  const double drop =
      std::lerp(config.forcing.entropy_drop, stronger.config.forcing.entropy_drop, neutral);
  const Star& star = config.star;
  const double rayleigh = star.gravitational_constant * star.mass * star.depth() * drop /
                          (config.dissipation.viscosity.value *
                           config.dissipation.diffusivity.value * star.heat_capacity);
  const double frequency =
      config.initial.orders.front() * std::lerp(first.drift, second.drift, neutral);
  return {{"rayleigh_number", rayleigh, 61621.682, 5e-3},
          {"frequency", frequency * viscous_time(config), 101.381, 5e-3}};
}

constexpr const char* case_names =
    "christensen0, christensen1, jackson2014, jones2011, jones2011-dynamo or onset";

class ReproduceCommand : public Command {
 public:
  std::vector<Argument> arguments() override {
    return {
        required({"CASE", &name_, case_names}),
        set_option(overrides_),
        {"--from", &from_, "Start from the last state of this run, and go on for time.end", "RUN"},
        json_flag(json_)};
  }

  ExitStatus execute() override {
    const std::map<std::string, decltype(&onset)> cases{
        {"christensen0", christensen0}, {"christensen1", christensen1},
        {"jackson2014", jackson},       {"jones2011-dynamo", jones_dynamo},
        {"jones2011", jones},           {"onset", onset}};
    if (!cases.contains(name_)) {
      throw InputError(fmt::format("CASE must be {}, not {}", case_names, in_quotes(name_)));
    }
    const Communicator ranks;
    const Config config = load_shared_config(name_, overrides_, ranks);
    if (config.initial.orders.empty() || config.initial.orders.front() == 0) {
      throw InputError("the first of initial.orders must be above 0: its drift is measured");
    }
    Summary summary;
    bool agrees = true;
    for (const auto& [name, value, published, tolerance] :
         cases.at(name_)({config, from_, ranks})) {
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
  std::string from_;
  std::vector<std::string> overrides_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> reproduce_command() { return std::make_unique<ReproduceCommand>(); }

}  // namespace stiles
