#include "analysis/effective.hpp"
#include "tests/analysis/flows.hpp"
#include "tests/catch.hpp"

namespace stiles::analysis_test {
namespace {

using Cartesian = std::array<double, 3>;
using CartesianField = std::function<Cartesian(Cartesian)>;

/// The fields are functions of the position in units of the star's radius.
HarmonicState project_cartesian(const Mesh& mesh, const CartesianField& u,
                                const CartesianField& b) {
  const auto formula = [&](const std::string& name, double r, double theta, double phi) {
    if (name[1] != '_') return 0.0;
    const double s = std::sin(theta);
    const double c = std::cos(theta);
    const double x = r / star.radius;
    const Cartesian v =
        (name[0] == 'u' ? u : b)({x * s * std::cos(phi), x * s * std::sin(phi), x * c});
    const double outward = v[0] * std::cos(phi) + v[1] * std::sin(phi);
    if (name.ends_with("phi")) return v[1] * std::cos(phi) - v[0] * std::sin(phi);
    return name.ends_with("theta") ? outward * c - v[2] * s : outward * s + v[2] * c;
  };
  return project(mesh, formula, true);
}

TEST_CASE("the magnetic terms of polynomial fields are those of the Cartesian formulas") {
  // u = (y + 2x, −2y, 0), B = (y + z², 3x, 0). Then ∇×B = (0, 2z, 2), ∇²B = (2, 0, 0), and
  // B·∇u − u·∇B = (3x + 4y + 2z², −12x − 3y, 0). Over a sphere of radius 1, the means of x², x²z²
  // and z⁴ are 1/3, 1/15 and 1/5. The differences are exact for these powers of the radius.
  const Mesh mesh = shell({9, 8, 16});
  const Terms terms =
      terms_of(mesh, project_cartesian(
                         mesh, [](Cartesian p) { return Cartesian{p[1] + 2 * p[0], -2 * p[1], 0}; },
                         [](Cartesian p) { return Cartesian{p[1] + p[2] * p[2], 3 * p[0], 0}; }));
  for (const int k : {0, 4, 8}) {
    const double square = std::pow(mesh.radius[k] / star.radius, 2);
    const auto sum = [&](const SpectralMap& map, int derivatives) {
      return total(terms, map, k) * std::pow(star.radius, derivatives);
    };
    CHECK_THAT(sum(terms.magnetic().spectrum, 0),
               WithinRel((10 * square / 3 + square * square / 5) / 2, 1e-11));
    CHECK_THAT(sum(terms.magnetic().advection, 1),
               WithinRel(-32 * square / 3 + 2 * square * square / 5, 1e-10));
    CHECK_THAT(sum(terms.magnetic().unit_dissipation, 2), WithinRel(2 * square / 3, 1e-8));
    // (∇×B)×B = (−6x, 2y + 2z², …)
    CHECK_THAT(sum(terms.gains.at("lorentz_work"), 1), WithinRel(-16 * square / 3, 1e-10));
  }
}

TEST_CASE("what the field gains in a closed shell, the flow loses") {
  const Mesh mesh = shell({41, 8, 16});
  HarmonicState state = random_state(41, 7, 8, 1);
  const std::size_t modes = Truncation{7}.modes();
  const HarmonicFlow shapes = random_state(3, 7, 8, GENERATE(2U, 3U)).flow;
  state.field = state.flow;
  for (const auto part : HarmonicVector::parts()) {
    for (std::size_t n = 0; n < 41 * modes; ++n) {
      const double x = (mesh.radius[n / modes] - star.inner_radius()) / star.depth();
      const auto shape = [&](int which) { return (shapes.*part)[which * modes + n % modes]; };
      (state.flow.*part)[n] = x * (1 - x) * shape(0);
      (state.field.*part)[n] = shape(1) + x * shape(2);
    }
  }
  const Terms terms = terms_of(mesh, state);
  const std::vector<double> weights = integration_weights(mesh.radius);
  double gain = 0;
  double work = 0;
  for (int k = 0; k < 41; ++k) {
    gain += weights[k] * std::pow(mesh.radius[k], 2) * total(terms, terms.magnetic().advection, k);
    work +=
        weights[k] * std::pow(mesh.radius[k], 2) * total(terms, terms.gains.at("lorentz_work"), k);
  }
  CHECK_THAT(gain,
             WithinRel(-work, 1e-5));  // The differences and the integral are of fourth order.
}

TEST_CASE("a field that decays under a known resistivity gives it back", "[mpi]") {
  // ∇²B = −k²B for this Beltrami field, which has poloidal and toroidal parts of m ≠ 0 from
  // degree 2.
  const double wavenumber = 5;  // per stellar radius
  const double eta = 3e12;
  const bool recorded = GENERATE(false, true);  // The field has no tendencies either way.
  const Mesh mesh = shell({17, 20, 40});
  const std::vector<double> times{0, 4e5, 9e5, 1.2e6};
  Budget budget(mesh.radius, 19, equations_with(true));
  WindowMeans means(budget.blank(), times, recorded);
  const Communicator ranks;
  for (int n = ranks.rank(); n < std::ssize(times); n += ranks.size()) {
    const double size = std::exp(-eta * std::pow(wavenumber / star.radius, 2) * times[n]);
    const auto field = [&](Cartesian p) {
      return Cartesian{0, size * std::sin(wavenumber * p[0]), size * std::cos(wavenumber * p[0])};
    };
    means.add(
        n, budget.evaluate(project_cartesian(mesh, [](Cartesian) { return Cartesian{}; }, field)));
  }
  means.finish(ranks);
  const EffectiveMap found =
      effective_dissipation(means, mesh.radius, budget_kinds(equations_with(true))).at("eta_eff");
  testing::MaxNorm error;
  for (int k = 0; k < 17; ++k) {
    for (int l = 2; l < 8; ++l) error.add(found.value[budget.shape().at(1, k, l)] / eta - 1);
  }
  CHECK(error.value() < 1e-3);  // The one-sided differences at the walls err the most.
}

TEST_CASE("a field that lags the flow is brought up to it") {
  // The shear u = (y, 0, 0) turns B = (0, 1, 0) into (t, 1, 0), so that B·∂B/∂t = t.
  const Mesh mesh = shell({7, 6, 12});
  HarmonicState state = project_cartesian(
      mesh, [](Cartesian p) { return Cartesian{star.radius * p[1], 0, 0}; },
      [](Cartesian) { return Cartesian{2, 1, 0}; });
  state.field_lag = 0.5;
  const Terms terms = terms_of(mesh, state);
  CHECK_THAT(total(terms, terms.magnetic().advection, 3), WithinRel(2.5, 1e-10));
}

}  // namespace
}  // namespace stiles::analysis_test
