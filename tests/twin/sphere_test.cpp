// The spectral solver in a full sphere, against exact solutions.
#include "tests/catch.hpp"
#include "tests/twin/shell_flow.hpp"

namespace stiles::twin {
namespace {

using testing::ShellFlow;
using testing::ShellPoint;

constexpr double ball_radius = 1e10, ball_diffusivity = 1e12, ball_time = 1e8;

SpectralSetup ball(int radii, double rotation_rate = 0, double entropy_drop = 0) {
  SpectralSetup setup;
  setup.grid = {radii, 4, 8};
  setup.equations.background = {{.radius = ball_radius,
                                 .aspect_ratio = 0,
                                 .rotation_rate = rotation_rate,
                                 .boussinesq = true},
                                {entropy_drop, never}};
  setup.equations.diffusion.resistivity.value = ball_diffusivity;
  return setup;
}

enum class Kind { scalar, toroidal_flow, poloidal_flow, toroidal_field, poloidal_field };

/// A mode j_l(kr) P_l of free decay. `wall` counts along the enumeration of its kind of wall.
struct BallMode {
  Kind kind;
  int wall, degree;
  double rate;  // k², from the roots of Bessel functions

  bool is_magnetic() const { return kind == Kind::toroidal_field || kind == Kind::poloidal_field; }
  bool is_toroidal() const { return kind == Kind::toroidal_flow || kind == Kind::toroidal_field; }
  Variable shown() const {
    if (kind == Kind::scalar) return Variable::entropy;
    if (is_magnetic()) return is_toroidal() ? Variable::b_phi : Variable::b_r;
    return is_toroidal() ? Variable::u_phi : Variable::u_r;
  }

  double operator()(Variable variable, ShellPoint at) const {
    const double k = std::sqrt(rate), x = at.x, sine = std::sin(at.latitude);
    const double rigid =
        kind == Kind::poloidal_flow ? std::sph_bessel(degree, k) * std::pow(x, degree) : 0;
    const double bessel = std::sph_bessel(degree, k * x);
    const double harmonic = std::legendre(degree, sine);
    if (kind == Kind::scalar) return variable == shown() ? 1e-20 * bessel * harmonic : 0;
    const double southward = -std::assoc_legendre(degree, 1, sine);
    if (is_toroidal()) return variable == shown() ? 1e-9 * bessel * southward : 0;
    if (variable == shown()) return 1e-9 * degree * (degree + 1) * (bessel - rigid) / x * harmonic;
    if (variable != (is_magnetic() ? Variable::b_theta : Variable::u_theta)) return 0;
    return 1e-9 * southward *
           (k * std::sph_bessel(degree - 1, k * x) - (degree * bessel + (degree + 1) * rigid) / x);
  }

  double error_of_rate(SpectralSetup setup) const {
    Equations& equations = setup.equations;
    Star star = equations.background.star();
    star.heat_capacity = 1e40;  // for no buoyancy
    equations.background = {star, equations.background.forcing()};
    equations.magnetism.enabled = is_magnetic();
    if (is_magnetic()) {
      equations.magnetism.outer_wall = static_cast<MagneticWall>(wall);
    } else {
      equations.diffusion.entropy_walls = static_cast<ScalarWall>(wall);
      equations.diffusion.velocity_walls = static_cast<VelocityWall>(wall);
    }
    setup.options.scheme = Scheme::two_step;
    const double dt = setup.stepping.fixed_step = 0.05 * ball_time / rate;
    ShellFlow flow(setup, *this);
    const auto size_after = [&](int steps) {
      flow.run(steps * dt);
      return flow.integral(shown(), [&](ShellPoint at) { return (*this)(shown(), at); });
    };
    const double first = size_after(20);
    const double factor = std::pow(size_after(20) / first, 1.0 / 20);
    // That factor is Crank–Nicolson's, which is inverted exactly.
    return std::abs(2 * (1 - factor) / (1 + factor) / 0.05 - 1);
  }
};

/// A compressible ball with all terms, and with a start that sends a flow through its centre.
SpectralSetup stirred_ball(int radii) {
  SpectralSetup setup = ball(radii);
  setup.grid = {radii, 8, 16};
  setup.stepping.fixed_step = 2e3;
  setup.options.stretch = 0.3;
  setup.equations.background = {
      {.radius = ball_radius, .mass = 1e31, .aspect_ratio = 0, .rotation_rate = 1e-5},
      {1e3, never}};
  Diffusion& diffusion = setup.equations.diffusion;
  diffusion.viscosity.value = diffusion.diffusivity.value = diffusion.resistivity.value = 1e13;
  diffusion.viscous_heating = diffusion.ohmic_heating = true;
  setup.equations.magnetism = {.enabled = true, .seed = {SeedKind::dipole, 1e4}};
  setup.equations.tracers = {{"salt", -1e-5, 1, {1e13}}};
  return setup;
}

double warm_side(Variable variable, ShellPoint at) {
  if (variable != Variable::entropy) return 0;
  const double x = at.x * std::cos(at.latitude) * std::cos(at.longitude);
  return 1e5 * std::pow(1 - at.x * at.x, 4) * (x + x * at.x * std::sin(at.latitude));
}

}  // namespace

TEST_CASE("each kind of field decays in a sphere at the exact rate, to fourth order") {
  using enum Kind;
  const BallMode mode = GENERATE(
      values<BallMode>({{scalar, 0, 0, 20.190729},         {scalar, 0, 1, 4.332959},
                        {scalar, 0, 2, 11.169590},         {scalar, 1, 0, 9.869604},
                        {scalar, 1, 1, 20.190729},         {scalar, 1, 2, 33.217462},
                        {toroidal_flow, 0, 1, 33.217462},  {toroidal_flow, 0, 2, 6.255664},
                        {toroidal_flow, 1, 1, 20.190729},  {toroidal_flow, 1, 2, 33.217462},
                        {poloidal_flow, 0, 1, 14.978747},  {poloidal_flow, 0, 2, 28.211083},
                        {poloidal_flow, 1, 1, 33.217462},  {poloidal_flow, 1, 2, 48.831194},
                        {toroidal_field, 0, 1, 7.527930},  {toroidal_field, 0, 2, 14.978747},
                        {toroidal_field, 1, 1, 20.190729}, {toroidal_field, 2, 2, 33.217462},
                        {poloidal_field, 0, 1, 20.190729}, {poloidal_field, 0, 2, 33.217462},
                        {poloidal_field, 1, 1, 7.527930},  {poloidal_field, 1, 2, 14.978747},
                        {poloidal_field, 2, 1, 9.869604},  {poloidal_field, 2, 2, 20.190729}}));
  const int radii = GENERATE(20, 40, 80);
  CAPTURE(mode.kind, mode.wall, mode.degree, radii);
  // A centred difference errs by (k dr)⁴/90, and a wall by a few times that. The rates have seven
  // digits.
  CHECK(mode.error_of_rate(ball(radii)) <
        std::pow(mode.rate / std::pow(radii - 0.5, 2), 2) / 30 + 2e-7);
}

TEST_CASE("a tabulated viscosity damps a flow through the centre at the exact rate") {
  SpectralSetup setup = ball(40);
  setup.equations.diffusion.viscosity.table = {{0, 1}, {}, {ball_diffusivity, ball_diffusivity}};
  const BallMode mode = GENERATE(BallMode{Kind::poloidal_flow, 0, 1, 14.978747},
                                 BallMode{Kind::poloidal_flow, 1, 2, 48.831194});
  CHECK(mode.error_of_rate(setup) < 0.01);  // of second order: (k dr)²/6 is 0.5%
}

// A toroidal flow of degree 2 that goes as r² holds the two inertial modes of degree 3. Four
// samples give their frequencies, by Prony's method.
TEST_CASE("a sphere has the inertial modes of Poincaré's equation") {
  const auto [order, slow, fast] =
      GENERATE(std::tuple{0, -0.894427, 0.894427}, std::tuple{1, -0.176607, 1.509941});
  const double spin = 1e-5;
  SpectralSetup setup = ball(32, spin);
  setup.options.stretch = 0.5;
  setup.equations.diffusion.viscosity.value = 1e4;
  setup.stepping.fixed_step = 0.005 / spin;
  const auto shape = [m = order](ShellPoint at) {
    return at.x * at.x * (m == 0 ? std::sin(2 * at.latitude) : std::cos(2 * at.latitude));
  };
  ShellFlow flow(setup, [&, m = order](Variable variable, ShellPoint at) {
    if (variable == Variable::u_phi) return 1e-9 * shape(at) * std::cos(m * at.longitude);
    if (variable != Variable::u_theta) return 0.0;
    return -1e-9 * at.x * at.x * std::sin(at.latitude) * std::sin(m * at.longitude);
  });
  std::array<Complex, 4> a;
  for (Complex& sample : a) {
    flow.run(1 / spin);
    const auto part = [&, m = order](double phase) {
      return flow.integral(Variable::u_phi, [&](ShellPoint at) {
        return shape(at) * std::cos(m * at.longitude + phase);
      });
    };
    sample = {part(0), part(std::numbers::pi / 2)};
  }
  const Complex determinant = a[1] * a[1] - a[0] * a[2];
  const Complex sum = (a[1] * a[2] - a[0] * a[3]) / determinant;
  const Complex root = std::sqrt(sum * sum - 4.0 * (a[2] * a[2] - a[1] * a[3]) / determinant);
  const double one = std::arg(sum + root), other = std::arg(sum - root);
  // Without friction the mode slips past the wall's condition, which costs an error of second
  // order.
  CHECK_THAT(std::min(one, other), WithinRel(slow, 1e-3));
  CHECK_THAT(std::max(one, other), WithinRel(fast, 1e-3));
}

TEST_CASE("a uniformly heated sphere starts to convect at Chandrasekhar's Rayleigh number") {
  const auto [wall, critical] = GENERATE(std::pair{VelocityWall::stress_free, 3091.193},
                                         std::pair{VelocityWall::no_slip, 8040.047});
  const auto growth = [velocity_wall = wall](double rayleigh) {
    const double buoyancy = ball(24).equations.background.buoyancy(ball_radius);
    SpectralSetup setup =
        ball(24, 0, rayleigh * ball_radius / (2 * buoyancy * ball_time * ball_time));
    setup.equations.diffusion.velocity_walls = velocity_wall;
    setup.equations.diffusion.entropy_walls = ScalarWall::fixed;
    setup.options.scheme = Scheme::three_step;
    setup.stepping.fixed_step = 0.004 * ball_time;
    ShellFlow flow(
        setup, [](Variable variable, ShellPoint at) { return 1e-15 * warm_side(variable, at); });
    flow.run(ball_time);
    const double before = flow.solver->diagnose().kinetic_energy;
    flow.run(0.1 * ball_time);
    return flow.solver->diagnose().kinetic_energy / before - 1;
  };
  CHECK(growth(0.9995 * critical) < 0);
  CHECK(growth(1.0005 * critical) > 0);
}

TEST_CASE("a strong flow through the centre converges at fourth order") {
  const auto energies = [](int radii) {
    ShellFlow flow(stirred_ball(radii), warm_side);
    flow.run(1.6e5);
    const Diagnostics end = flow.solver->diagnose();
    return std::array{end.kinetic_energy, end.magnetic->energy, end.tracers[0].rms};
  };
  const std::array coarse = energies(16), middle = energies(32), fine = energies(64);
  for (std::size_t n = 0; n < fine.size(); ++n) {
    CAPTURE(n, coarse[n], middle[n], fine[n]);
    CHECK(std::abs(coarse[n] - middle[n]) > std::pow(2, 3.5) * std::abs(middle[n] - fine[n]));
  }
}

TEST_CASE("the centre does not set the step of a flow that crosses it") {
  SpectralSetup setup = ball(32);
  setup.grid = {32, 24, 48};
  setup.stepping.max_step = never;
  const double speed = 1e4;
  ShellFlow flow(setup, [&](Variable variable, ShellPoint at) {
    if (variable == Variable::u_r) return speed * (1 - at.x * at.x) * std::sin(at.latitude);
    return variable == Variable::u_theta ? speed * (2 * at.x * at.x - 1) * std::cos(at.latitude)
                                         : 0;
  });
  const StepReport first = flow.solver->advance(1e3);
  const double spacing = ball_radius / 31.5;  // The highest degree would give 31 here.
  CHECK(first.courant / first.dt * spacing / speed < 1.51);
  flow.run(2 * ball_radius / speed);
  CHECK(std::isfinite(flow.solver->diagnose().kinetic_energy));
}

TEST_CASE("a sphere gives the same bits on any number of ranks", "[mpi]") {
  const SpectralSetup setup = stirred_ball(13);
  ShellFlow alone(setup, warm_side);
  ShellFlow shared(setup, warm_side, Communicator());
  alone.run(1e4);
  shared.run(1e4);
  const std::size_t start =
      alone.solver->block().row_offset(shared.solver->block().radius.begin, 0);
  for (const Variable& variable : setup.equations.variables()) {
    const std::vector<double> part = shared.read(variable);
    CHECK(std::equal(part.begin(), part.end(), alone.read(variable).begin() + start));
  }
}

TEST_CASE("a Lane–Emden polytrope of index 1 is sin ξ/ξ, and holds the star's mass") {
  const double end = 2.5;
  const auto theta = [](double xi) { return std::sin(xi) / xi; };
  const auto mass = [](double xi) { return std::sin(xi) - xi * std::cos(xi); };
  const double hole = GENERATE(0.0, 0.2345);
  const Star star{
      .aspect_ratio = hole,
      .density_scale_heights = std::log((hole > 0 ? theta(hole * end) : 1) / theta(end)),
      .polytropic_index = 1,
      .gravity = Gravity::lane_emden};
  const Background background(star, {});
  const double central =
      star.mass * std::pow(end / star.radius, 3) / (4 * std::numbers::pi * mass(end));
  for (const double x : {0.01, 0.3, 0.77, 1.0}) {
    const double r = x * star.radius, step = 1e-4 * star.radius;
    CHECK_THAT(background.density(r), WithinRel(central * theta(x * end), 1e-9));
    const double within = star.mass * mass(x * end) / mass(end);
    CHECK_THAT(background.gravity(r),
               WithinRel(star.gravitational_constant * within / (r * r), 1e-9));
    CHECK_THAT((background.temperature(r - step) - background.temperature(r + step)) / (2 * step),
               WithinRel(background.buoyancy(r), 1e-6));
  }
}

}  // namespace stiles::twin
