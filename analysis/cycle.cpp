#include "analysis/cycle.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "core/grid.hpp"

namespace stiles {
namespace {

using Samples = std::vector<double>;

/// A reversal goes from beyond this share of the rms on one side of zero to beyond it on the other.
constexpr double reversal_threshold = 0.4;
constexpr int fewest_reversals = 4;
constexpr double shortest_period = 5;  // in samples
/// Red noise of any memory makes a cycle by these two in under 1% of windows, as cycle_test.cpp
/// shows.
constexpr double least_coherence = 0.3;
constexpr double least_significance = 2.3;
/// A travelling wave takes two patterns, and a steady field beside it a third.
constexpr int most_patterns = 3;
constexpr double least_pattern_share = 0.1;  // of the mean square
/// The same for a whole plane, where two cycles may lie beside a steady field.
constexpr int most_modes = 8;
constexpr double least_mode_share = 0.003;

double sum_of_products(std::span<const double> a, std::span<const double> b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

double sum_of_squares(const Record& record, Range samples) {
  double sum = 0;
  for (const Samples& place : record) {
    const auto part = std::span(place).subspan(samples.begin, samples.size());
    sum += sum_of_products(part, part);
  }
  return sum;
}

/// Divides by the exponential that fits the field's strength, so that the reversals of a field
/// that grows or decays count while it is weak too.
void remove_growth(Record& record) {
  constexpr int parts = 4;
  const int count = static_cast<int>(record.front().size());
  if (count < parts) return;
  double rate = 0;  // of the logarithm, per window
  for (int part = 0; part < parts; ++part) {
    const Range samples = share(count, parts, part);
    const double place = part - (parts - 1) / 2.0;
    rate += 6 * place / (parts * parts - 1) *
            std::log(sum_of_squares(record, samples) / samples.size());
  }
  if (!std::isfinite(rate)) return;
  for (Samples& place : record) {
    for (int n = 0; n < count; ++n) place[n] *= std::exp(rate * (0.5 - 1.0 * n / count));
  }
}

struct Pattern {
  std::vector<double> shape;  ///< of length 1
  Samples amplitude;
};

/// Takes the pattern with the greatest mean square out of the record. The mean over time stays in,
/// or else the flicker of a steady field would count as reversals.
Pattern take_strongest_pattern(Record& record) {
  Samples amplitude = *std::ranges::max_element(
      record, {}, [](const Samples& place) { return sum_of_products(place, place); });
  std::vector<double> pattern(record.size());
  for (int round = 0; round < 30; ++round) {  // the power method
    std::ranges::transform(record, pattern.begin(),
                           [&](const Samples& place) { return sum_of_products(place, amplitude); });
    const double size = std::sqrt(sum_of_products(pattern, pattern));
    std::ranges::fill(amplitude, 0);
    if (!(size > 0)) return {pattern, amplitude};
    for (std::size_t j = 0; j < record.size(); ++j) {
      pattern[j] /= size;
      for (std::size_t n = 0; n < amplitude.size(); ++n) amplitude[n] += pattern[j] * record[j][n];
    }
  }
  for (std::size_t j = 0; j < record.size(); ++j) {
    for (std::size_t n = 0; n < amplitude.size(); ++n) record[j][n] -= pattern[j] * amplitude[n];
  }
  return {pattern, amplitude};
}

/// The running mean over about a fifth of a period, which keeps 94% of a sine.
Samples smoothed(const Samples& signal, double period) {
  const int count = static_cast<int>(signal.size());
  const int reach = static_cast<int>(period / 10);
  Samples sums(count + 1);
  std::partial_sum(signal.begin(), signal.end(), sums.begin() + 1);
  Samples result(count);
  for (int n = 0; n < count; ++n) {
    const Range near = Range{n - reach, n + reach + 1}.within({0, count});
    result[n] = (sums[near.end] - sums[near.begin]) / near.size();
  }
  return result;
}

/// In samples. Each is the last crossing of zero before the threshold is reached.
std::vector<double> reversal_times(const Samples& signal) {
  const double threshold = reversal_threshold * std::sqrt(sum_of_products(signal, signal) /
                                                          static_cast<double>(signal.size()));
  std::vector<double> times;
  double crossing = 0;
  int polarity = 0;
  for (int n = 0; n < std::ssize(signal); ++n) {
    if (n > 0 && (signal[n] > 0) != (signal[n - 1] > 0)) {
      crossing = n - signal[n] / (signal[n] - signal[n - 1]);
    }
    if (!(std::abs(signal[n]) > threshold)) continue;
    const int sign = signal[n] > 0 ? 1 : -1;
    if (sign == -polarity) times.push_back(crossing);
    polarity = sign;
  }
  return times;
}

/// Of the signal, less its mean, with itself `lag` samples later.
double autocorrelation(const Samples& signal, double lag) {
  const auto whole = static_cast<std::size_t>(lag);
  const double mean =
      std::reduce(signal.begin(), signal.end()) / static_cast<double>(signal.size());
  double both = 0;
  double squares = 0;
  for (std::size_t n = 0; n + whole + 1 < signal.size(); ++n) {
    const double now = signal[n] - mean;
    const double later =
        std::lerp(signal[n + whole], signal[n + whole + 1], lag - std::floor(lag)) - mean;
    both += now * later;
    squares += (now * now + later * later) / 2;
  }
  return both / squares;
}

/// The period at which the signal best repeats itself, with the opposite sign halfway; NaN if none
/// is significant. Red noise has no negative autocorrelation but by chance, and that chance falls
/// with the root of the number of half periods that are compared.
double repeating_period(const Samples& signal) {
  const auto count = static_cast<double>(signal.size());
  double best = least_significance;
  double found = no_value;
  for (int step = 0;; ++step) {
    const double period = shortest_period * std::pow(1.03, step);
    if (period > count / 1.5) return found;
    const Samples smooth = smoothed(signal, period);
    const double opposite = -autocorrelation(smooth, period / 2);
    const double coherence = std::min(opposite, (opposite + autocorrelation(smooth, period)) / 2);
    const double significance =
        std::atanh(std::min(coherence, 1 - 1e-9)) * std::sqrt(2 * count / period - 2);
    if (!(coherence > least_coherence && significance > best)) continue;
    best = significance;
    found = period;
  }
}

Cycle cycle_of(const Samples& signal, double interval) {
  const double period = repeating_period(signal);
  if (std::isnan(period)) return {static_cast<int>(reversal_times(signal).size())};
  const std::vector<double> times = reversal_times(smoothed(signal, period));
  Cycle cycle{static_cast<int>(times.size())};
  // From each reversal to the next but one, unless the field has skipped a beat or added one.
  std::vector<double> spans;
  for (std::size_t n = 2; n < times.size(); ++n) {
    const double span = times[n] - times[n - 2];
    if (std::abs(std::log(span / period)) < std::log(1.5)) spans.push_back(span * interval);
  }
  const double expected = 2 * static_cast<double>(signal.size()) / period - 2;
  const auto regular = static_cast<double>(spans.size());
  if (regular + 2 < fewest_reversals || regular < expected / 3) return cycle;
  // Neighbouring spans share half of their time, so only every other one counts for the interval.
  std::vector<double> apart;
  for (std::size_t n = 0; n < spans.size(); n += 2) apart.push_back(spans[n]);
  cycle.period = {mean_of(spans).value, mean_of(apart).batches};
  double squares = 0;
  for (const double span : spans) squares += std::pow(span / cycle.period.value - 1, 2);
  cycle.scatter = std::sqrt(squares / (regular - 1));
  return cycle;
}

bool have_one_period(const Cycle& one, const Cycle& other) {
  return std::abs(std::log(one.period.value / other.period.value)) < std::log(1.25);
}

/// The modes of noise at many places are clean waves in time. So the field itself must show the
/// cycle: where the pattern is strongest, or where it has the greatest share.
bool shows_in_place(const Record& field, const Pattern& pattern, const Cycle& cycle,
                    double interval) {
  std::vector<double> strength, share;
  for (std::size_t j = 0; j < field.size(); ++j) {
    strength.push_back(pattern.shape[j] * pattern.shape[j]);
    const double whole = sum_of_products(field[j], field[j]);
    share.push_back(whole > 0 ? strength.back() / whole : 0);
  }
  return std::ranges::any_of(std::array{&strength, &share}, [&](const std::vector<double>* merit) {
    return have_one_period(
        cycle_of(field[std::ranges::max_element(*merit) - merit->begin()], interval), cycle);
  });
}

}  // namespace

Cycle find_cycle(Record record, double interval) {
  if (record.empty() || record.front().empty()) return {};
  remove_growth(record);
  const double total = sum_of_squares(record, {0, static_cast<int>(record.front().size())});
  Cycle strongest;
  for (int rank = 0; rank < most_patterns; ++rank) {
    const Samples amplitude = take_strongest_pattern(record).amplitude;
    if (rank > 0 && !(sum_of_products(amplitude, amplitude) > least_pattern_share * total)) break;
    Cycle cycle = cycle_of(amplitude, interval);
    if (cycle.is_found()) return cycle;
    if (rank == 0) strongest = cycle;
  }
  return strongest;
}

std::vector<CyclicMode> find_cyclic_modes(Record record, double interval) {
  if (record.empty() || record.front().empty()) return {};
  remove_growth(record);
  const Record field = record;
  const double total = sum_of_squares(record, {0, static_cast<int>(record.front().size())});
  std::vector<CyclicMode> found;
  for (int rank = 0; rank < most_modes; ++rank) {
    Pattern pattern = take_strongest_pattern(record);
    const double part = sum_of_products(pattern.amplitude, pattern.amplitude) / total;
    if (!(part > least_mode_share)) break;
    const Cycle cycle = cycle_of(pattern.amplitude, interval);
    if (!cycle.is_found()) continue;
    auto same = std::ranges::find_if(
        found, [&](const CyclicMode& known) { return have_one_period(known.cycle, cycle); });
    if (same == found.end()) {
      // A field that reverses, but not as a sine, has overtones of a third and a fifth its period.
      const auto is_overtone_of = [&](const CyclicMode& known) {
        const double ratio = known.cycle.period.value / cycle.period.value;
        return std::abs(ratio / 3 - 1) < 0.04 || std::abs(ratio / 5 - 1) < 0.04;
      };
      if (std::ranges::any_of(found, is_overtone_of) ||
          !shows_in_place(field, pattern, cycle, interval)) {
        continue;
      }
      same = found.insert(same, {cycle, {}});
    }
    for (double& value : pattern.shape) value *= std::sqrt(part);
    same->patterns.push_back(pattern.shape);
  }
  return found;
}

}  // namespace stiles
