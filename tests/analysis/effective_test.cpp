#include "analysis/effective.hpp"

#include "analysis/fit_data.hpp"
#include "tests/analysis/flows.hpp"
#include "tests/catch.hpp"

namespace stiles::analysis_test {
namespace {

std::vector<BudgetKind> plain_kinds() { return budget_kinds({}); }

TEST_CASE("fields that decay under a known viscosity and diffusivity give them back", "[mpi]") {
  // At uniform density, j_l(kr) times a toroidal or scalar harmonic decays at the rate νk² or κk².
  Star uniform = star;
  uniform.density_scale_heights = 1e-7;
  uniform.rotation_rate = 0;
  uniform.heat_capacity = 1e30;
  const double nu = 2e12;
  const double kappa = 7e11;
  const double wavenumber = 16 / star.radius;
  const int degree = 6;
  const Mesh mesh = shell({17, 10, 20});
  const auto flow_at = [&](double time) {
    return project(mesh, [=](const std::string& name, double r, double theta, double phi) {
      const double decay = (name == "entropy" ? kappa : nu) * wavenumber * wavenumber * time;
      const double size = 1e-3 * std::exp(-decay) * std::sph_bessel(degree, wavenumber * r) *
                          std::pow(std::sin(theta), degree - 1);
      if (name == "entropy") return size * std::sin(theta) * std::cos(degree * phi);
      if (name == "u_theta") return size * std::sin(degree * phi);
      return name == "u_phi" ? size * std::cos(theta) * std::cos(degree * phi) : 0;
    });
  };
  const std::vector<double> times{0, 4e5, 9e5, 1.2e6, 1.8e6, 2.2e6};
  Budget budget(mesh.radius, 9, {{uniform, {0, never}}});
  WindowMeans means(budget.blank(), times, false);
  const Communicator ranks;
  for (int n = ranks.rank(); n < std::ssize(times); n += ranks.size()) {
    means.add(n, budget.evaluate(flow_at(times[n])));
  }
  means.finish(ranks);
  const Dissipation found = effective_dissipation(means, mesh.radius, plain_kinds());
  const Headlines headlines = headlines_of(means, found, plain_kinds(), 2, 3);
  // The trapezoidal rule errs by (2νk²Δt)²/12, which is 0.1%, and the radial differences by less.
  CHECK(std::abs(headlines.at("nu_eff").value / nu - 1) < 0.003);
  CHECK(std::abs(headlines.at("kappa_eff").value / kappa - 1) < 0.003);
  CHECK(std::abs(headlines.at("prandtl_eff").value * kappa / nu - 1) < 0.003);
  CHECK(headlines.at("kinetic_peak_degree").value == degree);
  for (int l = 0; l < 10; ++l) {
    CHECK(found.at("prandtl_eff").robust[budget.shape().at(1, 2, l)] == (l == degree ? 1 : 0));
  }
}

TEST_CASE("a value is robust while it exceeds its standard deviation, but for the top degree") {
  const SpectralShape shape{1, 4};
  const std::array mean{1.0, 1.0, -1.0, 1.0};
  const std::array swing{0.9, 1.1, 0.1, 0.1};
  WindowMeans means(Terms(shape), {0, 1, 2, 3, 4}, false);
  for (int n = 0; n < 5; ++n) {
    Terms sample(shape);
    for (int l = 0; l < 4; ++l) {
      sample.kinetic().spectrum[l] = 1;
      sample.kinetic().unit_dissipation[l] = -2;
      sample.kinetic().residual[l] = 2 * (mean.at(l) + (n % 2 == 0 ? 1 : -1) * swing.at(l));
    }
    means.add(n, sample);
  }
  means.finish(Communicator(MPI_COMM_SELF));
  const EffectiveMap nu = effective_dissipation(means, {1}, plain_kinds()).at("nu_eff");
  for (int l = 0; l < 4; ++l) {
    CHECK(std::abs(nu.value[l] - mean.at(l)) < 1e-12);
    CHECK(std::abs(nu.deviation[l] - swing.at(l)) < 1e-12);
    CHECK(nu.robust[l] == (l == 0 ? 1 : 0));
  }
}

TEST_CASE("a median that selection would bias is taken over all degrees") {
  const double least = GENERATE(0.0, 10.0);
  const SpectralShape shape{1, 6};
  WindowMeans means(Terms(shape), {0, 1, 2}, false);
  for (int n = 0; n < 3; ++n) {
    Terms sample(shape);
    for (int l = 0; l < 6; ++l) {
      sample.kinetic().spectrum[shape.at(1, 0, l)] = 1;
      sample.kinetic().unit_dissipation[shape.at(1, 0, l)] = -1;
      sample.kinetic().residual[shape.at(1, 0, l)] = least + l + (n == 1 ? 1 : -1) * (least + 2.5);
    }
    means.add(n, sample);
  }
  means.finish(Communicator(MPI_COMM_SELF));
  const Headlines headlines =
      headlines_of(means, effective_dissipation(means, {1}, plain_kinds()), plain_kinds(), 0, 0);
  CHECK(headlines.at("nu_eff_selected").value == least + 3.5);
  CHECK(headlines.at("nu_eff_unselected").value == least + 2);
  CHECK(headlines.at("nu_eff").value == (least == 0 ? 2 : 13.5));
}

TEST_CASE("on stretched radii a share and a fit count each node by its spacing") {
  // The lower half of the depth has four times as many nodes. Values are 1 and robust there, and 3
  // above.
  std::vector<double> radius;
  for (int k = 0; k <= 50; ++k) radius.push_back(0.5 + (k <= 40 ? k : 4 * k - 120) / 160.0);
  const SpectralShape shape{51, 4};
  EffectiveMap map{SpectralMap(shape.size(), 3), SpectralMap(shape.size())};
  for (std::size_t n = shape.at(1, 0, 0); n < shape.at(1, 41, 0); ++n)
    map.value[n] = map.robust[n] = 1;
  // The two nodes on the walls count in full, and that at the joint is cut.
  CHECK_THAT(robust_share(map, shape, radius, {0, 51}, 0), WithinRel(42.5 / 82.5, 1e-12));
  const MapPart part{map, shape, radius, {0, 51}, {0, 3}};
  CHECK_THAT(fit_coefficient(part.points(false), {0, 0.5, 3}).coefficient.value,
             WithinRel((42.5 + 3 * 40) / 82.5, 1e-12));
}

TEST_CASE("the convecting radii end beneath a stable layer") {
  const Range radii = convecting_radii({1, 2, 3, 4, 5, 6}, {2, 4.5});
  CHECK((radii.begin == 1 && radii.end == 4));
}

TEST_CASE("batches last equally long, however uneven the snapshots are") {
  std::vector<double> times;
  times.reserve(8 + 81);
  for (int n = 0; n < 8; ++n) times.push_back(n);
  for (int n = 0; n <= 80; ++n) times.push_back(8 + n / 10.0);
  const SpectralShape shape{1, 1};
  WindowMeans means(Terms(shape), times, false);
  for (int n = 0; n < std::ssize(times); ++n) {
    Terms sample(shape);
    sample.kinetic().advection[0] = times[n];
    means.add(n, sample);
  }
  means.finish(Communicator(MPI_COMM_SELF));
  REQUIRE(means.batches().size() == 16);
  for (int b = 0; b < 16; ++b)
    CHECK_THAT(means.batches()[b].kinetic().advection[0], WithinRel(b + 0.5, 1e-12));
}

TEST_CASE("recorded tendencies give each degree's change of energy in a step exactly") {
  const Mesh mesh = shell({6, 8, 16});
  const HarmonicState before = random_state(6, 7, 8, 6);
  HarmonicState after = random_state(6, 7, 8, 7);
  after.dt = 100;
  after.tendency = after.flow;
  for (std::size_t n = 0; n < after.flow.fields(); ++n) {
    std::ranges::transform(after.flow.field(n), before.flow.field(n),
                           after.tendency.field(n).begin(),
                           [&](Complex end, Complex start) { return (end - start) / after.dt; });
  }
  after.advection = after.tendency;
  const Terms start = terms_of(mesh, before);
  const Terms end = terms_of(mesh, after);
  for (const WhichBudget equation : {kinetic_budget, entropy_budget}) {
    const BudgetTerms& budget = end.budgets[equation];
    SpectralMap change = budget.spectrum;
    SpectralMap scheme = budget.tendency;
    for (std::size_t n = 0; n < change.size(); ++n) {
      change[n] -= start.budgets[equation].spectrum[n] + after.dt * budget.tendency[n];
      scheme[n] -= budget.advection[n] - budget.dissipation[n];
    }
    CHECK(max_norm(change) < 1e-13 * max_norm(budget.spectrum));
    CHECK(max_norm(scheme) < 1e-13 * max_norm(budget.tendency));
  }
}

}  // namespace
}  // namespace stiles::analysis_test
