// The spectral solver's magnetic field against exact solutions, its energy, and another code.
#include "tests/bessel.hpp"
#include "tests/catch.hpp"
#include "tests/twin/shell_flow.hpp"

namespace stiles::twin {
namespace {

using std::numbers::pi;
using testing::ShellFlow;
using testing::ShellPoint;

SpectralSetup magnetic_shell(GridSize grid, MagneticWall inner, MagneticWall outer) {
  SpectralSetup setup;
  setup.grid = grid;
  setup.equations.background = {{}, {0, never}};
  setup.equations.magnetism = {.enabled = true, .inner_wall = inner, .outer_wall = outer};
  return setup;
}

MagneticDiagnostics field_of(const ShellFlow& flow) {
  return flow.solver->diagnose().magnetic.value_or(MagneticDiagnostics{std::nan("")});
}

/// An axisymmetric field with g ∝ h ∝ sin²(πx), of degree 1 or 2.
ShellFlow::Formula loops(const Star& star, int degree, double gauss) {
  return [=](Variable variable, ShellPoint at) {
    const double sine = std::sin(at.latitude), cosine = std::cos(at.latitude);
    const double harmonic = degree == 1 ? sine : (3 * sine * sine - 1) / 2;
    const double southward = degree == 1 ? -cosine : -3 * sine * cosine;
    const double scale = gauss * star.depth() / at.r;
    const double bump = std::pow(std::sin(pi * at.x), 2);
    if (variable == Variable::b_theta) return scale * pi * std::sin(2 * pi * at.x) * southward;
    if (variable == Variable::b_phi) return -scale * bump * southward;
    if (variable != Variable::b_r) return 0.0;
    return scale * degree * (degree + 1) * bump * harmonic * star.depth() / at.r;
  };
}

/// The slowest rate of free decay, in η/d². The potential is r times a spherical Bessel function.
double slowest_decay(const SpectralSetup& setup, int l, bool poloidal) {
  const auto condition = [&](MagneticWall wall, int power_outside) -> testing::ShellMode::Wall {
    if (poloidal == (wall == MagneticWall::conductor)) return {};
    return wall == MagneticWall::insulator ? power_outside : -1;
  };
  const Star& star = setup.equations.background.star();
  const testing::ShellMode mode(l, star.inner_radius(), star.radius,
                                condition(setup.equations.magnetism.inner_wall, l),
                                condition(setup.equations.magnetism.outer_wall, -l - 1));
  return std::pow(mode.wavenumber * star.depth(), 2);
}

}  // namespace

TEST_CASE("a field decays freely at the exact rates between each pair of walls") {
  using enum MagneticWall;
  const MagneticWall inner = GENERATE(conductor, radial, insulator);
  const MagneticWall outer = GENERATE(conductor, radial, insulator);
  const auto [degree, aspect_ratio] = GENERATE(std::pair{1, 0.35}, std::pair{2, 0.7});
  SpectralSetup setup = magnetic_shell({33, 4, 8}, inner, outer);
  setup.equations.background = {{.aspect_ratio = aspect_ratio, .rotation_rate = 0}, {0, never}};
  setup.options.stretch = 0.3;
  setup.equations.diffusion.resistivity.intercept = 0;  // η = 1e12 at this degree alone
  setup.equations.diffusion.resistivity.slope = 1.0 / degree;
  const double time = std::pow(setup.equations.background.star().depth(), 2) / 1e12;
  setup.stepping.fixed_step = 8e-4 * time;  // which errs by (12 × 8e-4)²/3 = 3e-5
  ShellFlow flow(setup, loops(setup.equations.background.star(), degree, 1e-9));
  flow.run(time);  // for the higher radial modes to fall behind
  const MagneticDiagnostics before = field_of(flow);
  flow.run(0.04 * time);
  const MagneticDiagnostics after = field_of(flow);
  CAPTURE(inner, outer, degree);
  CHECK_THAT(std::log(before.mean_poloidal_energy / after.mean_poloidal_energy) / 0.08,
             WithinRel(slowest_decay(setup, degree, true), 1e-4));
  CHECK_THAT(std::log(before.mean_toroidal_energy / after.mean_toroidal_energy) / 0.08,
             WithinRel(slowest_decay(setup, degree, false), 1e-4));
}

// The numbers are those stored with samples/dynamo_benchmark of magic-sph/magic. Its step is of
// first order, with an implicit weight of 0.6, which is what the 1% allows for.
TEST_CASE("Christensen's dynamo starts as it does in MagIC") {
  SpectralSetup setup =
      magnetic_shell({33, 26, 56}, MagneticWall::insulator, MagneticWall::insulator);
  // In the benchmark's own units, with T as the entropy.
  const double inner = 7.0 / 13, outer = 20.0 / 13;
  setup.equations.background = {{.radius = outer,
                                 .mass = 1e5 * outer * outer,
                                 .aspect_ratio = 0.35,
                                 .rotation_rate = 1e3,
                                 .inner_density = 1,
                                 .heat_capacity = 1,
                                 .gravitational_constant = 1,
                                 .boussinesq = true},
                                {1, never}};
  setup.equations.diffusion.viscosity.value = setup.equations.diffusion.diffusivity.value = 1;
  setup.equations.diffusion.resistivity.value = 0.2;
  setup.equations.diffusion.velocity_walls = VelocityWall::no_slip;
  setup.equations.diffusion.entropy_walls = ScalarWall::fixed;
  setup.options.max_degree = 16;
  setup.options.symmetry = 4;
  setup.options.stretch = 0.5;
  setup.options.scheme = GENERATE(Scheme::two_step, Scheme::three_step);
  setup.stepping.max_step = 1e-4;
  ShellFlow flow(setup, [&](Variable variable, ShellPoint at) {
    const double unit = std::sqrt(4 * pi * 0.2 * 1e3),
                 core = std::pow(inner, 4) / std::pow(at.r, 3);
    const double sine = std::sin(at.latitude), cosine = std::cos(at.latitude);
    if (variable == Variable::b_r) return unit * 0.625 * (8 * outer - 6 * at.r - 2 * core) * sine;
    if (variable == Variable::b_theta) return unit * 0.625 * (9 * at.r - 8 * outer - core) * cosine;
    if (variable == Variable::b_phi) return unit * 10 * std::sin(pi * at.x) * sine * cosine;
    if (variable != Variable::entropy) return 0.0;
    return 21 / std::sqrt(17920 * pi) * std::pow(4 * at.x * (1 - at.x), 3) * std::pow(cosine, 4) *
           std::cos(4 * at.longitude);
  });
  const double volume = 14.598801;
  CHECK_THAT(field_of(flow).energy / volume, WithinRel(1215.4027, 1e-5));
  flow.run(0.1);
  CHECK_THAT(field_of(flow).energy / volume, WithinRel(858.30, 1e-2));
  CHECK_THAT(flow.solver->diagnose().kinetic_energy / volume, WithinRel(5.7051, 1e-2));
}

TEST_CASE("what the field loses goes to the flow and to heat") {
  using enum MagneticWall;
  const auto [inner, outer] = GENERATE(std::pair{conductor, radial}, std::pair{radial, conductor});
  SpectralSetup setup = magnetic_shell({49, 8, 16}, inner, outer);
  setup.equations.magnetism.seed.amplitude = 4e4;
  setup.equations.diffusion.viscosity.value = setup.equations.diffusion.diffusivity.value = 2e13;
  setup.equations.diffusion.resistivity = {1e13, {3, -2}};
  setup.equations.diffusion.viscous_heating = setup.equations.diffusion.ohmic_heating = true;
  setup.options.stretch = 0.5;
  setup.stepping.fixed_step = 1000;
  ShellFlow flow(setup, [](Variable, ShellPoint) { return 0.0; });
  const double first = field_of(flow).energy;
  flow.run(2e5);
  const double kinetic = flow.solver->diagnose().kinetic_energy / first;
  const double heat = flow.integral(Variable::entropy, [&](ShellPoint at) {
    return setup.equations.background.density(at.r) * setup.equations.background.temperature(at.r) /
           first;
  });
  CHECK(kinetic > 0.02);
  CHECK(heat > 0.1);
  // Truncation; a wrong term would leave percents.
  CHECK_THAT(field_of(flow).energy / first + kinetic + heat, WithinAbs(1, 2e-4));
}

TEST_CASE("a start loses its field's divergence, and its flux through a conductor") {
  using enum MagneticWall;
  const MagneticWall wall = GENERATE(conductor, radial, insulator);
  const SpectralSetup setup = magnetic_shell({49, 6, 12}, wall, conductor);
  const Star& star = setup.equations.background.star();
  const ShellFlow::Formula clean = loops(star, 2, 1);
  // Plus the gradient of d (x² − x³) sin(latitude), which has a flux through the top alone.
  ShellFlow flow(setup, [&](Variable variable, ShellPoint at) {
    const double x = at.x, given = clean(variable, at);
    if (variable == Variable::b_r) return given + x * (2 - 3 * x) * std::sin(at.latitude);
    if (variable != Variable::b_theta) return given;
    return given - star.depth() / at.r * x * x * (1 - x) * std::cos(at.latitude);
  });
  // (2π dr)⁴/5 = 6e-5 is the error of a one-sided slope.
  for (const Variable& part : magnetic_variables()) CHECK(flow.error(part, clean) < 1e-4);
}

TEST_CASE("the pressure bears the part of the Lorentz force that starts no flow") {
  SpectralSetup setup = magnetic_shell({33, 6, 12}, MagneticWall::radial, MagneticWall::radial);
  setup.equations.diffusion.viscosity.value = setup.equations.diffusion.resistivity.value = 1;
  setup.stepping.fixed_step = 1e-3;
  const auto ring = [](double x) { return 1e4 * std::sin(pi * x); };
  ShellFlow flow(setup, [&](Variable variable, ShellPoint at) {
    return variable == Variable::b_phi ? ring(at.x) * std::cos(at.latitude) : 0;
  });
  const std::vector<double> pressure = flow.read(Variable::pressure);
  flow.run(1e-3);
  const Block block = flow.solver->block();
  const auto height = [&](int j) { return std::pow(std::sin(flow.solver->mesh().latitude[j]), 2); };
  // The pressure is linear in sin²(latitude), and the field's tension is −B² cot θ/(4πr).
  const auto pushed = [&](Variable /*variable*/, ShellPoint at) {
    const int k = static_cast<int>(std::lround(32 * at.x));
    const double rise = (pressure[block.row_offset(k, 5)] - pressure[block.row_offset(k, 3)]) /
                        (height(5) - height(3));
    return 1e-3 * (rise - std::pow(ring(at.x), 2) / (4 * pi)) * std::sin(2 * at.latitude) /
           (setup.equations.background.density(at.r) * at.r);
  };
  CHECK(flow.error(Variable::u_theta, pushed) < 1e-7);  // (Ω dt)² and round-off
}

TEST_CASE("the Alfvén speed limits the step") {
  const SpectralSetup setup =
      magnetic_shell({9, 12, 24}, MagneticWall::radial, MagneticWall::radial);
  const Star& star = setup.equations.background.star();
  // B_φ/√(4πρ̄) is 1e6 cm/s × r/R on the equator, away from the walls.
  ShellFlow flow(setup, [&](Variable variable, ShellPoint at) {
    if (variable != Variable::b_phi) return 0.0;
    return 1e6 * std::sqrt(4 * pi * setup.equations.background.density(at.r)) * at.r / star.radius *
           std::cos(at.latitude);
  });
  const StepReport step = flow.solver->advance(never);
  const double speed = 1e6 * std::cos(flow.solver->mesh().latitude[6]);
  CHECK_THAT(step.courant, WithinRel(step.dt * speed * 7.5 / star.radius, 1e-10));
  CHECK(step.courant > 0.7);
  CHECK(step.courant <= 0.8);
}

TEST_CASE("a field above a stable layer has the same bits on any number of ranks", "[mpi]") {
  SpectralSetup setup =
      magnetic_shell({19, 12, 24}, MagneticWall::conductor, MagneticWall::insulator);
  setup.equations.background = {{}, {.stable_layer = {0.8, 0.05, 1e-3}}};
  setup.equations.diffusion.ohmic_heating = true;
  const ShellFlow::Formula field = loops(setup.equations.background.star(), 2, 1e4);
  const auto tilted = [&](Variable variable, ShellPoint at) {
    return field(variable, at) * (1 + std::cos(at.latitude) * std::sin(at.longitude));
  };
  ShellFlow alone(setup, tilted);
  ShellFlow shared(setup, tilted, Communicator());
  alone.run(1e5);
  shared.run(1e5);
  const std::size_t start =
      alone.solver->block().row_offset(shared.solver->block().radius.begin, 0);
  for (const Variable& variable : setup.equations.variables()) {
    const std::vector<double> part = shared.read(variable), whole = alone.read(variable);
    CHECK(testing::max_norm(whole) > 0);
    CHECK(std::equal(part.begin(), part.end(), whole.begin() + start));
  }
}

}  // namespace stiles::twin
