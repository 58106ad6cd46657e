#include "analysis/cycle.hpp"

#include <functional>
#include <numbers>

#include "tests/analysis/noise.hpp"
#include "tests/catch.hpp"

namespace stiles::analysis_test {
namespace {

constexpr int cycle_samples = 240;

/// A formula of the time, from 0 to 1, and of the place, from −1 to 1, plus red noise.
Record noisy_record(int places, const std::function<double(double, double)>& formula, double noise,
                    double memory, std::mt19937& engine) {
  Record record;
  for (int j = 0; j < places; ++j) {
    std::vector<double>& samples = record.emplace_back(red_noise(cycle_samples, memory, engine));
    for (int n = 0; n < cycle_samples; ++n) {
      samples[n] =
          noise * samples[n] + formula((n + 0.5) / cycle_samples, (2.0 * j + 1) / places - 1);
    }
  }
  return record;
}

/// It passes through zero twice in each period, the first time after a quarter.
double oscillation(double periods) { return std::cos(2 * std::numbers::pi * periods); }

TEST_CASE("red noise makes no cycle, at any memory") {
  const int places = GENERATE(1, 6);
  std::mt19937 engine(places);
  int cycles = 0;
  int reversals = 0;
  for (const double memory : {0.1, 2.0, 7.0, 20.0, 100.0}) {
    for (int trial = 0; trial < 200; ++trial) {
      const Cycle cycle =
          find_cycle(noisy_record(places, [](double, double) { return 0; }, 1, memory, engine), 1);
      cycles += cycle.is_found() ? 1 : 0;
      reversals += cycle.reversals;
    }
  }
  CHECK(cycles < 10);
  CHECK(reversals > 4 * 1000);  // Most had enough of them for a cycle.
}

TEST_CASE("a steady field that flickers or throbs does not reverse") {
  const int places = GENERATE(1, 6);
  const double throb = GENERATE(0.0, 0.5);
  std::mt19937 engine(1);
  const auto steady = [&](double t, double x) {
    return (x + 1) * (1 + throb * oscillation(8 * t));
  };
  const Cycle cycle = find_cycle(noisy_record(places, steady, 0.2, 3, engine), 1);
  CHECK(cycle.reversals == 0);
  CHECK(!cycle.is_found());
}

TEST_CASE("no field, and one reversal, are no cycle") {
  std::mt19937 engine(1);
  CHECK(find_cycle({}, 1).reversals == 0);
  CHECK(find_cycle({{0, 0, 0, 0, 0, 0, 0, 0, 0, 0}}, 1).reversals == 0);
  const auto flip = [](double t, double) { return std::tanh(30 * (t - 0.4)); };
  const Cycle cycle = find_cycle(noisy_record(1, flip, 0.15, 3, engine), 1);
  CHECK(cycle.reversals == 1);
  CHECK(!cycle.is_found());
}

TEST_CASE("a noisy cycle gives its reversals and its period, as it grows or decays too") {
  const int periods = GENERATE(3, 6, 20);
  const double growth = GENERATE(-12.0, 0.0, 12.0);
  std::mt19937 engine(periods);
  const auto wave = [&](double t, double) { return oscillation(periods * t); };
  Record record = noisy_record(1, wave, 0.25, 1, engine);
  for (int n = 0; n < cycle_samples; ++n) record[0][n] *= std::exp(growth * n / cycle_samples);
  const Cycle cycle = find_cycle(record, 10);
  CHECK(cycle.reversals == 2 * periods);
  // The noise moves a reversal by about 2% of a period.
  CHECK_THAT(cycle.period.value, WithinRel(10.0 * cycle_samples / periods, 0.03));
  if (periods > 3) CHECK(cycle.period.error() < 0.1 * cycle.period.value);
}

TEST_CASE("a travelling wave of either parity is found, beside steady wreaths too") {
  const bool symmetric = GENERATE(false, true);
  const double wreaths = GENERATE(0.0, 0.9);
  std::mt19937 engine(1);
  const auto wave = [&](double t, double x) {
    return (symmetric || x > 0 ? 1 : -1) * oscillation(6 * t - std::abs(x)) +
           wreaths * (x > 0 ? 1 : -1);
  };
  const Cycle cycle = find_cycle(noisy_record(12, wave, 0.5, 3, engine), 1);
  CHECK(std::abs(cycle.reversals - 12) <= 1);
  CHECK_THAT(cycle.period.value, WithinRel(cycle_samples / 6.0, 0.03));
}

TEST_CASE("red noise at many places makes no cyclic mode, though its modes are waves") {
  std::mt19937 engine(1);
  std::size_t cycles = 0;
  for (const double memory : {0.1, 2.0, 7.0, 20.0, 100.0}) {
    for (int trial = 0; trial < 20; ++trial) {
      const int places = trial % 2 == 0 ? 10 : 100;
      cycles += find_cyclic_modes(noisy_record(
                                      places, [](double, double) { return 0; }, 1, memory, engine),
                                  1)
                    .size();
    }
  }
  CHECK(cycles < 3);
}

TEST_CASE("a weak wave is found beside a slow square cycle and a steady field, and no overtone") {
  std::mt19937 engine(GENERATE(1, 2, 3));
  const auto field = [](double t, double x) {
    if (x < -0.5) return 6.0;
    if (x < 0) return 3 * std::tanh(5 * oscillation(4 * t + x / 3));
    return oscillation(17 * t - x);
  };
  const std::vector<CyclicMode> modes =
      find_cyclic_modes(noisy_record(60, field, 0.2, 2, engine), 1);
  REQUIRE(modes.size() == 2);
  CHECK_THAT(modes[0].cycle.period.value, WithinRel(cycle_samples / 4.0, 0.02));
  CHECK_THAT(modes[1].cycle.period.value, WithinRel(cycle_samples / 17.0, 0.02));
  CHECK(modes[1].cycle.scatter < 0.05);
  CHECK(modes[1].patterns.size() == 2);
}

}  // namespace
}  // namespace stiles::analysis_test
