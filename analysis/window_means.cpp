#include "analysis/window_means.hpp"

#include <cmath>
#include <utility>

#include "analysis/statistics.hpp"

namespace stiles {
namespace {

void add_scaled(SpectralMap& sum, double factor, const SpectralMap& part) {
  for (std::size_t n = 0; n < sum.size(); ++n) sum[n] += factor * part[n];
}

void add_scaled(Terms& sum, double factor, const Terms& part) {
  const auto to = Terms::all(sum);
  const auto from = Terms::all(part);
  for (std::size_t n = 0; n < to.size(); ++n) add_scaled(*to[n], factor, *from[n]);
}

}  // namespace

WindowMeans::WindowMeans(SpectralShape shape, std::vector<double> times, bool recorded)
    : times_(std::move(times)),
      recorded_(recorded),
      whole_(shape),
      batches_(std::min(most_batches, all_intervals().size()), whole_) {
  ratios_.fill({SpectralMap(shape.size()), SpectralMap(shape.size())});
}

Range WindowMeans::intervals(int batch) const {
  return share(all_intervals().size(), static_cast<int>(batches_.size()), batch);
}

double WindowMeans::weight_within(Range some, int snapshot) const {
  return duration(Range{snapshot - 1, snapshot + 1}.within(some)) / (2 * duration(some));
}

double WindowMeans::weight(int snapshot) const { return weight_within(all_intervals(), snapshot); }

void WindowMeans::add(int snapshot, const Terms& sample) {
  for (int batch = 0; batch < std::ssize(batches_); ++batch) {
    const Range some = intervals(batch);
    if (snapshot < some.begin || snapshot > some.end) continue;
    add_scaled(batches_[batch], weight_within(some, snapshot), sample);
    if (snapshot != some.begin && snapshot != some.end) continue;
    for (const WhichBudget equation : both_budgets) {
      add_scaled((batches_[batch].*equation).trend,
                 (snapshot == some.end ? 1 : -1) / duration(some), (sample.*equation).spectrum);
    }
  }
  const double share = weight(snapshot);
  for (std::size_t e = 0; e < ratios_.size(); ++e) {
    const BudgetTerms& budget = sample.*both_budgets[e];
    for (std::size_t n = 0; n < sample.shape.size(); ++n) {
      const double ratio = budget.residual[n] / budget.unit_dissipation[n];
      ratios_[e].first[n] += share * ratio;
      ratios_[e].second[n] += share * ratio * ratio;
    }
  }
}

void WindowMeans::finish(const Communicator& ranks) {
  for (Moments& moments : ratios_) {
    ranks.sum(moments.first);
    ranks.sum(moments.second);
  }
  for (int b = 0; b < std::ssize(batches_); ++b) {
    Terms& batch = batches_[b];
    for (SpectralMap* map : Terms::all(batch)) ranks.sum(*map);
    for (const WhichBudget equation : both_budgets) {
      if (!recorded_) add_scaled((batch.*equation).residual, -1, (batch.*equation).trend);
    }
    add_scaled(whole_, duration(intervals(b)) / duration(all_intervals()), batch);
  }
}

double WindowMeans::deviation(WhichBudget equation, std::size_t place) const {
  const auto& [first, second] = ratios_[equation == both_budgets[0] ? 0 : 1];
  return std::sqrt(std::abs(second[place] - first[place] * first[place]));
}

}  // namespace stiles
