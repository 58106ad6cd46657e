#include "analysis/statistics.hpp"

#include <random>

#include "analysis/fit.hpp"
#include "app/report/comparison.hpp"
#include "tests/analysis/noise.hpp"
#include "tests/catch.hpp"
#include "tests/norm.hpp"

namespace stiles::analysis_test {
namespace {

TEST_CASE("intervals cover the mean of red noise, or say that its memory is too long") {
  // As a share of the window. Eight batches that were taken for independent would cover 81% at 0.1.
  const double memory = GENERATE(0.001, 0.03, 0.1, 0.3, 1.0);
  std::mt19937 engine(1);
  int covered = 0;
  int unsettled = 0;
  int silent_misses = 0;
  std::vector<double> errors;
  double scatter = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    const Estimate estimate = mean_of(red_noise(256, memory * 256, engine));
    const bool covers = std::abs(estimate.value) < estimate.error();
    covered += covers ? 1 : 0;
    unsettled += estimate.is_unsettled() ? 1 : 0;
    silent_misses += covers || estimate.is_unsettled() ? 0 : 1;
    errors.push_back(estimate.error());
    scatter += estimate.value * estimate.value / 1000;
  }
  CAPTURE(memory, covered, unsettled, silent_misses);
  // 28 is four standard deviations of a count of 5% in 1000.
  CHECK(silent_misses < 50 + 28);
  if (memory <= 0.3) CHECK(covered > 950 - 28);
  if (memory >= 1) CHECK(unsettled > 800);
  if (memory > 0.001) return;
  CHECK(unsettled < 50);
  CHECK(median(errors) < 1.25 * 1.96 * std::sqrt(scatter));  // Student's t alone adds 9%.
}

TEST_CASE("a drift is found in red noise, with its size") {
  std::mt19937 engine(2);
  int found = 0;
  for (int trial = 0; trial < 200; ++trial) {
    std::vector<double> samples = red_noise(400, 4.5, engine);
    for (int n = 0; n < 400; ++n) samples[n] += n / 40.0;
    found += std::abs(mean_of(samples).drift() - 10) < 2 ? 1 : 0;
  }
  CHECK(found >= 198);
}

TEST_CASE("the mean of a straight line is exact, wherever its samples and the window lie") {
  std::mt19937 engine(GENERATE(1U, 2U, 3U));
  std::lognormal_distribution<double> gap(0, 2);
  std::vector<double> times{0};
  std::vector<double> values{3};
  for (int n = 0; n < 100; ++n)
    values.push_back(3 + 2 * times.emplace_back(times.back() + gap(engine)));
  const Signal signal{times, values};
  const double last = times.back();
  const Estimate part = signal.estimate(0.1 * last, 0.7 * last);
  CHECK_THAT(part.value, WithinRel(3 + 0.8 * last, 1e-12));
  CHECK_THAT(part.drift(), WithinRel(1.2 * last, 1e-9));
  CHECK_THAT(signal.estimate(-last, 2 * last).value, WithinRel(3 + last, 1e-12));
  CHECK(signal.estimate(0, 0).value == 3);
  CHECK(signal.estimate(last, last).value == values.back());
  CHECK(std::isnan(signal.estimate(2 * last, 3 * last).value));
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

TEST_CASE("the fit of scatter is weak, and that of a near constant is not") {
  std::mt19937 engine(1);
  const double scatter = GENERATE(0.01, 0.5);
  std::lognormal_distribution<double> noise(0, scatter);
  const Fit fit =
      fit_coefficient(fit_points(0.71, [&](double, int) { return noise(engine); }), {4, 0.7, 80});
  CHECK(fit.explained_variance < 0.1);
  CHECK(fit.is_weak() == (scatter == 0.5));
}

TEST_CASE("the fit keeps to the nearest values where nothing was measured") {
  const auto truth = [](double x, int) { return 2 + std::sin(40 * x); };
  FitRequest request{8, 0.6, 80};
  for (int k = 0; k < 20; ++k) request.fractions.push_back(0.6 + k / 100.0);
  const Fit fit = fit_coefficient(fit_points(0.8, truth), request);
  for (const double x : request.fractions) {
    CHECK(std::abs(fit.coefficient(x, 40) / truth(0.8, 40) - 1) < 0.5);
  }
  CHECK(fit.explained_variance > 0.9);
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
