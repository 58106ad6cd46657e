// The published values are as in Benchmarking.F90 of geodynamics/Rayleigh, and for the onset as in
// bpbrown/shell_benchmark. docs/benchmarks.md says where the others come from.
#include "app/commands/benchmark_cases.hpp"

#include <numbers>

#include "core/error.hpp"

namespace stiles {
namespace {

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

std::vector<BenchmarkValue> christensen0(const Trial& trial) {
  const BoussinesqResult found = run_boussinesq(trial);
  return {{"kinetic_energy", found.kinetic_energy, 58.348, 1e-3},
          {"temperature", found.temperature, 0.42812, 5e-3},
          {"u_phi", found.u_phi, -10.1571, 5e-3},
          {"drift", found.drift, 0.1824, 2e-2}};
}

std::vector<BenchmarkValue> boussinesq_dynamo(const Trial& trial,
                                              const BoussinesqResult& published) {
  const BoussinesqResult found = run_boussinesq(trial);
  return {{"kinetic_energy", found.kinetic_energy, published.kinetic_energy, 1e-2},
          {"magnetic_energy", found.magnetic_energy, published.magnetic_energy, 1e-2},
          {"temperature", found.temperature, published.temperature, 1e-2},
          {"u_phi", found.u_phi, published.u_phi, 1e-2},
          {"b_theta", found.b_theta, published.b_theta, 1e-2},
          {"drift", found.drift, published.drift, 2e-2}};
}

std::vector<BenchmarkValue> christensen1(const Trial& trial) {
  return boussinesq_dynamo(trial, {30.773, 626.41, 0.37338, -7.6250, 4.9289, -3.1017});
}

std::vector<BenchmarkValue> jackson(const Trial& trial) {
  return boussinesq_dynamo(trial, {40.678, 219.39, 0.42589, -11.636, 1.4043, 0.7499});
}

std::vector<BenchmarkValue> jones(const Trial& trial) {
  const Pattern pattern = run_pattern(trial);
  const Diagnostics& integrals = pattern.integrals;
  return {{"kinetic_energy", integrals.kinetic_energy, 5.57028e35, 1e-2},
          {"zonal_kinetic_energy", integrals.zonal_kinetic_energy, 6.38099e34, 1e-2},
          {"meridional_kinetic_energy", integrals.meridional_kinetic_energy, 1.49825e32, 1e-2},
          {"entropy", pattern.total_entropy, 7.9452e5, 1e-2},
          {"u_phi", pattern.u_phi, 690.27, 1e-2},
          {"drift", pattern.drift, 3.10512e-6, 1e-2}};
}

std::vector<BenchmarkValue> jones_dynamo(const Trial& trial) {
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
std::vector<BenchmarkValue> onset(const Trial& trial) {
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

/// The unit of an energy that is an integral over the volume, with the depth and this time.
double energy_unit(const Config& config, double time) {
  return config.star.inner_density * std::pow(config.star.depth(), 5) / (time * time);
}

std::vector<BenchmarkValue> marti1(const Trial& trial) {
  const Pattern pattern = run_pattern(trial);
  const double time = viscous_time(trial.config);
  return {{"kinetic_energy", pattern.integrals.kinetic_energy / energy_unit(trial.config, time),
           29.12045489, 2e-3},
          {"drift", pattern.drift * time, 25.94, 5e-3}};
}

/// The extremes are those of the last twentieth of a diffusion time, which holds several cycles.
std::vector<BenchmarkValue> marti2(const Trial& trial) {
  const Config& config = trial.config;
  if (!config.magnetic.enabled) throw InputError("marti2 needs magnetic.enabled: true");
  const double time = std::pow(config.star.radius, 2) / config.dissipation.resistivity.value;
  std::vector<double> kinetic, magnetic;
  run_trial(trial, [&](Solver& solver, double now) {
    if (now < config.end_time - time / 20) return;
    const Diagnostics integrals = solver.diagnose();
    kinetic.push_back(integrals.kinetic_energy / energy_unit(config, time));
    magnetic.push_back(integrals.magnetic->energy / energy_unit(config, time));
  });
  if (kinetic.empty()) throw InputError("marti2 needs a time.end above 0");
  return {{"least_kinetic_energy", std::ranges::min(kinetic), 33681.26, 2e-2},
          {"greatest_kinetic_energy", std::ranges::max(kinetic), 37444.24, 2e-2},
          {"least_magnetic_energy", std::ranges::min(magnetic), 867.7265, 2e-2},
          {"greatest_magnetic_energy", std::ranges::max(magnetic), 943.4048, 2e-2}};
}

std::vector<BenchmarkValue> breuer(const Trial& trial) {
  constexpr double poloidal = 357.81093, toroidal = 1200.36264;
  const Pattern pattern = run_pattern(trial);
  const Config& config = trial.config;
  const double time = viscous_time(config);
  const double unit = energy_unit(config, time);
  const double whole = pattern.integrals.kinetic_energy / unit;
  const BenchmarkValue drift{"drift", pattern.drift * time, -2.0166, 2e-2};
  if (config.solver != SolverKind::spectral) {
    return {{"kinetic_energy", whole, poloidal + toroidal, 5e-3}, drift};
  }
  return {{"poloidal_energy", whole - pattern.toroidal_energy / unit, poloidal, 5e-3},
          {"toroidal_energy", pattern.toroidal_energy / unit, toroidal, 5e-3},
          drift};
}

}  // namespace

const std::map<std::string, BenchmarkCase>& benchmark_cases() {
  static const std::map<std::string, BenchmarkCase> cases{{"breuer2010", breuer},
                                                          {"christensen0", christensen0},
                                                          {"christensen1", christensen1},
                                                          {"jackson2014", jackson},
                                                          {"jones2011-dynamo", jones_dynamo},
                                                          {"jones2011", jones},
                                                          {"marti1", marti1},
                                                          {"marti2", marti2},
                                                          {"onset", onset}};
  return cases;
}

}  // namespace stiles
