#include "analysis/statistics.hpp"

#include <random>

#include "analysis/fit.hpp"
#include "app/report/comparison.hpp"
#include "tests/catch.hpp"
#include "tests/norm.hpp"

namespace stiles::analysis_test {
namespace {

TEST_CASE("intervals cover the mean of correlated samples, and a steady series seldom drifts") {
  // Neighbours correlate by 0.8, so an interval for independent samples would cover only half.
  std::mt19937 engine(1);
  std::normal_distribution<double> normal;
  int covered = 0;
  int false_drifts = 0;
  int true_drifts = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    std::vector<double> samples(400, normal(engine));
    for (std::size_t n = 1; n < samples.size(); ++n) {
      samples[n] = 0.8 * samples[n - 1] + 0.6 * normal(engine);
    }
    const Estimate steady = mean_of(samples);
    covered += std::abs(steady.value) < steady.error() ? 1 : 0;
    false_drifts += steady.drift() != 0 ? 1 : 0;
    for (int n = 0; n < 400; ++n) samples[n] += n / 40.0;
    true_drifts += std::abs(mean_of(samples).drift() - 10) < 2 ? 1 : 0;
  }
  // Four standard deviations of these counts.
  CHECK(std::abs(covered - 950) < 28);
  CHECK(false_drifts < 23);
  CHECK(true_drifts > 990);
}

TEST_CASE("the observed order of values that converge at second order is two") {
  const auto exactly = [](double value) { return Estimate{value, {value - 1e-3, value + 1e-3}}; };
  const Estimate coarser = exactly(5 + 16);
  const Measure vanishing{"", "", 1, true};
  const Measure other{"", ""};
  CHECK(convergence_of(vanishing, nullptr, exactly(8), exactly(2)).order == 2);
  CHECK(convergence_of(other, &coarser, exactly(5 + 4), exactly(5 + 1)).order == 2);
  CHECK(convergence_of(other, nullptr, exactly(9), exactly(6)).ratio == 1.5);
  CHECK(std::isnan(convergence_of(other, nullptr, exactly(9), exactly(6)).order));
  CHECK(std::isnan(convergence_of(other, &coarser, exactly(9), exactly(8.999)).order));
  CHECK(std::isnan(convergence_of(other, &coarser, exactly(9), exactly(12)).order));
}

std::vector<FitPoint> fit_points(double inner, const std::function<double(double, int)>& value) {
  std::vector<FitPoint> points;
  for (int k = 0; k <= 20; ++k) {
    const double fraction = std::lerp(inner, 0.99, k / 20.0);
    for (int l = 20 + k; l < 63; ++l) points.push_back({fraction, l, value(fraction, l)});
  }
  return points;
}

TEST_CASE("the fit gives a polynomial times a line back") {
  const auto truth = [](double x, int l) {
    return 1e12 * (1 + 90 * std::pow(x - 0.8, 2)) * (30 + l);
  };
  const Fit fit = fit_coefficient(fit_points(0.71, truth), {4, 0.7, 80});
  // What the alternation has left after its rounds.
  CHECK(fit.rms_misfit < 1e-7);
  CHECK(fit.explained_variance > 1 - 1e-10);
  CHECK(std::abs(fit.coefficient(0.7, 5) / truth(0.7, 5) - 1) < 1e-6);
}

TEST_CASE("the fit of a thin shell does not drown in round-off") {
  const auto truth = [](double x, int) { return 2 + std::sin(200 * x); };
  const Fit fit = fit_coefficient(fit_points(0.97, truth), {highest_fit_order, 0.97, 80});
  CHECK(fit.rms_misfit < 0.02);  // A quartic follows four radians of a sine that well.
}

TEST_CASE("the fit stays positive where the data would lead it below zero") {
  std::mt19937 engine(GENERATE(1U, 2U, 3U));
  std::lognormal_distribution<double> noise(0, 0.5);
  const double power = GENERATE(-6, 6);
  const auto steep = [&](double x, int l) {
    return noise(engine) * std::exp(-std::pow((x - 0.9) / 0.04, 2)) * std::pow(l, power);
  };
  const Fit fit = fit_coefficient(fit_points(0.8, steep), {8, 0.7, 80});
  CHECK(fit.slope_limited);
  double least = 1;
  for (int k = 0; k <= 300; ++k) {
    for (int l = 0; l <= 80; ++l)
      least = -testing::greater(-least, -fit.coefficient(0.7 + k / 1e3, l));
  }
  CHECK(least > 0);
}

}  // namespace
}  // namespace stiles::analysis_test
