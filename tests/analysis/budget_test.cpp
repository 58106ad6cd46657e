// Unless a test says otherwise its relation is exact, and its tolerance allows for round-off.
#include <numeric>

#include "analysis/solenoidal_flow.hpp"
#include "analysis/transfers.hpp"
#include "tests/analysis/flows.hpp"
#include "tests/catch.hpp"

namespace stiles::analysis_test {
namespace {

using std::cos;
using std::sin;
using std::numbers::pi;

const Background polytrope;

/// Rigid rotation about the x axis, at 1/s, which crosses both poles.
double tilted_rotation(const std::string& name, double r, double theta, double phi) {
  if (name == "u_theta") return -r * sin(phi);
  return name == "u_phi" ? -r * cos(theta) * cos(phi) : 0;
}

TEST_CASE("single harmonics land in their own degree and set, with their own energy") {
  Mesh mesh = shell({5, 12, 24});
  if (GENERATE(false, true)) mesh.latitude = GaussLatitudes(12).latitude;
  const int degree = GENERATE(1, 4, 11);
  const Terms terms = terms_of(
      mesh, project(mesh, [&](const std::string& name, double r, double theta, double phi) {
        if (name == "entropy") return std::pow(sin(theta), degree) * sin(degree * phi);
        if (name == "u_r") return r * std::legendre(degree, cos(theta));
        return tilted_rotation(name, r, theta, phi);
      }));
  double sectoral = 2 * pi;  // ∮ sin²ˡθ sin²lφ dΩ
  for (int n = 1; n <= degree; ++n) sectoral *= 2.0 * n / (2 * n + 1);
  const double r = mesh.radius[2];
  const double unit = polytrope.density(r) * r * r / 2;
  for (int l = 0; l < terms.shape.degrees; ++l) {
    const std::size_t zonal = terms.shape.at(0, 2, l);
    const std::size_t rest = terms.shape.at(1, 2, l);
    CHECK(std::abs(terms.entropy().spectrum[zonal]) < 1e-13);
    CHECK(std::abs(terms.entropy().spectrum[rest] - (l == degree ? sectoral / 2 : 0)) < 1e-13);
    CHECK(std::abs(terms.kinetic().spectrum[zonal] / unit -
                   (l == degree ? 4 * pi / (2 * l + 1) : 0)) < 1e-12);
    CHECK(std::abs(terms.kinetic().spectrum[rest] / unit - (l == 1 ? 8 * pi / 3 : 0)) < 1e-12);
  }
}

TEST_CASE("spectra obey Parseval, and the Coriolis term is that of the force on the grid") {
  const Mesh mesh = shell({3, 10, 20});
  const HarmonicState state = random_state(3, 9, 10, GENERATE(1U, 2U));
  const Terms terms = terms_of(mesh, state);
  const int latitudes = 12;
  const int longitudes = 24;
  SphericalTransform transform({9}, latitudes, longitudes);
  std::vector<double> up(3UL * latitudes * longitudes), south = up, east = up;
  transform.synthesize(state.flow.radial, up);
  transform.synthesize(state.flow.spheroidal, state.flow.toroidal, south, east);
  std::array<double, 3> energy{};
  for (std::size_t n = 0; n < up.size(); ++n) {
    const std::size_t j = n / longitudes % latitudes;
    energy.at(n / longitudes / latitudes) +=
        transform.gauss().weight[j] * pi / longitudes *
        (up[n] * up[n] + south[n] * south[n] + east[n] * east[n]);
    const double vertical = 2 * star.rotation_rate * sin(transform.gauss().latitude[j]);
    const double northward = 2 * star.rotation_rate * cos(transform.gauss().latitude[j]);
    std::tie(up[n], south[n], east[n]) = std::tuple(northward * east[n], vertical * east[n],
                                                    -vertical * south[n] - northward * up[n]);
  }
  HarmonicFlow force = state.flow;
  transform.analyze(up, force.radial);
  transform.analyze(south, east, force.spheroidal, force.toroidal);
  const double scale = max_norm(terms.gains.at("coriolis_transfer"));
  SpectralMap misfit = terms.gains.at("coriolis_transfer");
  for (int k = 0; k < 3; ++k) {
    const double density = polytrope.density(mesh.radius[k]);
    CHECK(std::abs(total(terms, terms.kinetic().spectrum, k) / (density * energy.at(k)) - 1) <
          1e-12);
    CHECK(std::abs(total(terms, terms.gains.at("coriolis_transfer"), k)) < 1e-13 * scale);
    for_each_mode({9}, [&](int l, int m, int mode) {
      const std::size_t n = k * Truncation{9}.modes() + mode;
      misfit[terms.shape.at(set_of(m), k, l)] -=
          multiplicity(m) * density * dot_product(state.flow, n, force, n, l);
    });
  }
  CHECK(max_norm(misfit) < 1e-12 * scale);
}

TEST_CASE("the Coriolis term couples neighbouring degrees only") {
  const Mesh mesh = shell({3, 10, 20});
  const auto between = [&](int one, int other) {
    HarmonicState state = random_state(3, 9, 10, 3);
    for (int k = 0; k < 3; ++k) {
      for_each_mode({9}, [&](int l, int, int mode) {
        if (l == one || l == other) return;
        for (const auto part : HarmonicVector::parts()) {
          (state.flow.*part)[k * Truncation{9}.modes() + mode] = 0;
        }
      });
    }
    return max_norm(terms_of(mesh, state).gains.at("coriolis_transfer"));
  };
  CHECK(between(4, 5) > star.rotation_rate);
  CHECK(between(4, 6) == 0);
  CHECK(between(4, 7) == 0);
}

TEST_CASE("advection by a linear flow is what the Cartesian formula gives") {
  // u = Mx and S = c·x, so that (u·∇)u = M²x and u·∇S = c·Mx.
  using Vector = std::array<double, 3>;
  const auto dot = [](Vector a, Vector b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; };
  const auto apply = [&](Vector x) {
    return Vector{dot({0.3, -1.1, 0.5}, x), dot({0.7, 0.2, -0.4}, x), dot({1.3, 0.6, -0.9}, x)};
  };
  const auto field = [&](bool advected) -> Formula {
    return [=](const std::string& name, double r, double theta, double phi) {
      const Vector up{sin(theta) * cos(phi), sin(theta) * sin(phi), cos(theta)};
      const Vector x = advected ? apply(up) : up;
      if (name == "entropy") return r * dot({1, 2, -1}, x);
      if (name == "u_phi") return r * dot({-sin(phi), cos(phi), 0}, apply(x));
      if (name == "u_r") return r * dot(up, apply(x));
      return r * dot({cos(theta) * cos(phi), cos(theta) * sin(phi), -sin(theta)}, apply(x));
    };
  };
  const Mesh mesh = shell({7, 6, 12});
  Budget budget(mesh.radius, 5, {});
  NonlinearTerms nonlinear({5});
  const HarmonicFlow& found =
      nonlinear.self_advection(budget.on_spheres(project(mesh, field(false)).flow, {0, 7}));
  const HarmonicFlow exact = project(mesh, field(true)).flow;
  for (std::size_t n = 0; n < exact.fields(); ++n) {
    CHECK(testing::max_difference(found.field(n), exact.field(n)) < 1e-11 * star.radius);
  }
}

TEST_CASE("transfers sum to the advection terms") {
  const Mesh mesh = shell({6, 10, 20});
  const HarmonicState state = random_state(6, 9, 10, 4);
  Budget budget(mesh.radius, 9, {});
  Terms terms = budget.evaluate(state);
  Transfers transfers(9, GENERATE(1, 4));
  transfers.add(budget.on_spheres(state.flow, {2, 3}), budget.density(2), 1);
  const std::size_t pairs = transfers.at(0, 1, 0, 0);
  for (const auto& [parts, whole] : {std::pair{transfers.momentum, terms.kinetic().advection},
                                     {transfers.entropy, terms.entropy().advection}}) {
    for (int set = 0; set < 2; ++set) {
      for (int l = 0; l <= 9; ++l) {
        const double* first = &parts[transfers.at(set, l, 0, 0)];
        CHECK(std::abs(std::reduce(first, first + pairs) - whole[terms.shape.at(set, 2, l)]) <
              1e-12 * max_norm(whole));
      }
    }
  }
}

TEST_CASE("what a toroidal flow carries into one degree, it takes from the other") {
  const Mesh mesh = shell({6, 8, 16});
  HarmonicState state = random_state(6, 7, 8, 5);
  std::ranges::fill(state.flow.radial, 0);
  std::ranges::fill(state.flow.spheroidal, 0);
  Budget budget(mesh.radius, 7, {});
  Transfers transfers(7, 1);
  transfers.add(budget.on_spheres(state.flow, {2, 3}), 1, 1);
  for (const std::vector<double>& parts : {transfers.momentum, transfers.entropy}) {
    const auto gain = [&](int l, int by, int from) {
      return parts[transfers.at(0, l, by, from)] + parts[transfers.at(1, l, by, from)];
    };
    testing::MaxNorm most;
    for (int n = 0; n < 8 * 8 * 8; ++n) {
      most.add(gain(n / 64, n / 8 % 8, n % 8) + gain(n % 8, n / 8 % 8, n / 64));
    }
    CHECK(most.value() < 1e-12 * max_norm(parts));
  }
}

TEST_CASE("the solenoidal flow is the nearest one on which the pressure does no work") {
  const Mesh mesh = shell({41, 8, 16});
  HarmonicState state = random_state(41, 7, 8, 1);
  const HarmonicState shapes = random_state(2, 7, 8, GENERATE(2U, 3U));
  const std::size_t modes = Truncation{7}.modes();
  for (std::size_t n = 0; n < 41 * modes; ++n) {
    const double x = (mesh.radius[n / modes] - star.inner_radius()) / star.depth();
    const auto line = [&](const HarmonicField& ends) {
      return ends[n % modes] + x * ends[modes + n % modes];
    };
    state.flow.radial[n] = sin(pi * x) * line(shapes.flow.radial);
    state.flow.spheroidal[n] = line(shapes.flow.spheroidal);
    state.pressure[n] = line(shapes.pressure);
  }
  const std::vector<double> weights = integration_weights(mesh.radius);
  const auto in_shell = [&](const Terms& terms, const SpectralMap& map, const auto& weight) {
    double sum = 0;
    for (int k = 0; k < 41; ++k)
      sum += weight[k] * std::pow(mesh.radius[k], 2) * total(terms, map, k);
    return sum;
  };
  const auto energy_of = [&](const HarmonicState& one) {
    const Terms terms = terms_of(mesh, one);
    return in_shell(terms, terms.kinetic().spectrum, mesh.radius_weight);
  };
  const auto work_on = [&](const HarmonicState& one) {
    const Terms terms = terms_of(mesh, one);
    return in_shell(terms, terms.gains.at(pressure_work), weights);
  };
  HarmonicState sound = state;
  make_solenoidal(mesh, polytrope, {7}, sound.flow);
  // The solve leaves a layer at each wall, which the integral takes less well than a smooth flow.
  CHECK(std::abs(work_on(sound)) < 1e-2 * std::abs(work_on(state)));

  // By Pythagoras, only an orthogonal projection splits the energy.
  HarmonicState rest = state;
  for (const auto part : HarmonicVector::parts()) {
    std::ranges::transform(state.flow.*part, sound.flow.*part, (rest.flow.*part).begin(),
                           std::minus());
  }
  CHECK_THAT(energy_of(sound) + energy_of(rest), WithinRel(energy_of(state), 1e-10));
  CHECK(energy_of(rest) > 0.01 * energy_of(state));
  HarmonicFlow again = sound.flow;
  make_solenoidal(mesh, polytrope, {7}, again);
  CHECK(testing::max_difference(again.spheroidal, sound.flow.spheroidal) < 1e-9);
}

TEST_CASE("the viscous term vanishes for rigid rotation") {
  const Mesh mesh = shell({9, 8, 16});
  const Terms terms = terms_of(mesh, project(mesh, tilted_rotation));
  // Its parts are of the size of ρ̄ (u/r)², which is 1 here.
  CHECK(max_norm(terms.kinetic().unit_dissipation) < 1e-9);
}

TEST_CASE("the unit terms match the stress and the flux of quadratic fields") {
  // u = z (x, 0, z)/R and S = z²/R have the Cartesian derivatives written out below.
  const Mesh mesh = shell({9, 8, 16});
  const double size = star.radius;
  const Terms terms = terms_of(
      mesh, project(mesh, [&](const std::string& name, double r, double theta, double phi) {
        const double z = r * cos(theta);
        const double u_x = z * r * sin(theta) * cos(phi) / size;
        if (name == "u_r") return u_x * sin(theta) * cos(phi) + z * z / size * cos(theta);
        if (name == "u_theta") return u_x * cos(theta) * cos(phi) - z * z / size * sin(theta);
        return name == "u_phi" ? -u_x * sin(phi) : z * z / size;
      }));
  for (const int k : {0, 4, 8}) {
    const double r = mesh.radius[k];
    const double h = 1e-5 * r;
    const auto heat = [&](double at) { return polytrope.density(at) * polytrope.temperature(at); };
    const double rho = polytrope.density(r);
    const double rho_slope = (polytrope.density(r + h) - polytrope.density(r - h)) / (2 * h);
    // With ∇·u = 3z/R, the stress is ρ̄/R × [[0, 0, x], [0, −2z, 0], [x, 0, 2z]]. So the force is
    // (ρ̄ 3ẑ + ρ̄′ (xz, −2yz, x² + 2z²)/r)/R, and the means of z², x²z² and z⁴ are 1/3, 1/15, 1/5.
    const double viscous =
        4 * pi * r * r / (size * size) * (rho + rho_slope * r * (2.0 / 15 + 2.0 / 5));
    const double heat_slope = std::log(heat(r + h) / heat(r - h)) / (2 * h);
    const double diffusive = 4 * pi * r * r / (size * size) * (2.0 / 3 + 2 * heat_slope * r / 5);
    // The differences of the background above are good to about 1e-8.
    CHECK(std::abs(total(terms, terms.kinetic().unit_dissipation, k) / viscous - 1) < 1e-6);
    CHECK(std::abs(total(terms, terms.entropy().unit_dissipation, k) / diffusive - 1) < 1e-6);
  }
}

}  // namespace
}  // namespace stiles::analysis_test
