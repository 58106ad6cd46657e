#include "analysis/window_means.hpp"

#include <algorithm>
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

/// The snapshots nearest to even divisions of the time, so that the batches weigh alike.
std::vector<int> batch_edges(const std::vector<double>& times) {
  const int last = static_cast<int>(times.size()) - 1;
  const int batches = std::min(most_batches, last);
  std::vector<int> edges;
  for (int b = 0; b <= batches; ++b) {
    const double wanted = std::lerp(times.front(), times.back(), 1.0 * b / batches);
    const auto nearest =
        std::ranges::min_element(times, {}, [&](double time) { return std::abs(time - wanted); });
    const int edge = static_cast<int>(nearest - times.begin());
    if (edges.empty() || edge > edges.back()) edges.push_back(edge);
  }
  return edges;
}

}  // namespace

WindowMeans::WindowMeans(const Terms& blank, std::vector<double> times, bool recorded)
    : times_(std::move(times)),
      edges_(batch_edges(times_)),
      recorded_(recorded),
      whole_(blank),
      batches_(edges_.size() - 1, whole_),
      ratios_(blank.budgets.size(),
              {SpectralMap(blank.shape.size()), SpectralMap(blank.shape.size())}) {}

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
    for (WhichBudget which = 0; which < sample.budgets.size(); ++which) {
      BudgetTerms& budget = batches_[batch].budgets[which];
      const double per_time = (snapshot == some.end ? 1 : -1) / duration(some);
      add_scaled(budget.trend, per_time, sample.budgets[which].spectrum);
      add_scaled(budget.local.residual, -per_time, sample.budgets[which].local.energy);
      for (std::size_t n = 0; n < budget.bands.size(); ++n) {
        add_scaled(budget.bands[n].residual, -per_time, sample.budgets[which].bands[n].spectrum);
      }
    }
  }
  const double share = weight(snapshot);
  for (std::size_t e = 0; e < ratios_.size(); ++e) {
    const BudgetTerms& budget = sample.budgets[e];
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
    for (BudgetTerms& budget : batch.budgets) {
      if (!recorded_ || budget.tendency.empty()) add_scaled(budget.residual, -1, budget.trend);
    }
    add_scaled(whole_, duration(intervals(b)) / duration(all_intervals()), batch);
  }
}

double WindowMeans::deviation(WhichBudget equation, std::size_t place) const {
  const auto& [first, second] = ratios_[equation];
  return std::sqrt(std::abs(second[place] - first[place] * first[place]));
}

}  // namespace stiles
