// Means of the budget terms over a window and over its batches, by the trapezoidal rule. Its memory
// does not grow with the number of snapshots, and ranks may add any of them in any order.
#pragma once

#include "analysis/terms.hpp"
#include "core/communicator.hpp"
#include "core/grid.hpp"

namespace stiles {

/// Two batches of one interval each.
inline constexpr int fewest_snapshots = 3;

class WindowMeans {
 public:
  /// `blank` has the maps of every sample, as zeros. `times` ascend. `recorded` says that the
  /// samples know their dE/dt, in the budgets that have a tendency.
  WindowMeans(const Terms& blank, std::vector<double> times, bool recorded);

  /// A snapshot's share in the mean over the window.
  double weight(int snapshot) const;
  void add(int snapshot, const Terms& sample);
  /// Collective. Call it once, after each snapshot has been added on one rank.
  void finish(const Communicator& ranks);

  const std::vector<double>& times() const { return times_; }
  bool recorded() const { return recorded_; }
  const Terms& whole() const { return whole_; }
  const std::vector<Terms>& batches() const { return batches_; }
  /// The standard deviation in time of the snapshots' own effective coefficient.
  double deviation(WhichBudget equation, std::size_t place) const;

 private:
  struct Moments {
    SpectralMap first, second;
  };

  /// The intervals between snapshots that a batch covers.
  Range intervals(int batch) const { return {edges_[batch], edges_[batch + 1]}; }
  double duration(Range some) const { return times_[some.end] - times_[some.begin]; }
  double weight_within(Range some, int snapshot) const;
  Range all_intervals() const { return {0, static_cast<int>(times_.size()) - 1}; }

  std::vector<double> times_;
  std::vector<int> edges_;  // the snapshots between which the batches lie
  bool recorded_;
  Terms whole_;
  std::vector<Terms> batches_;
  std::vector<Moments> ratios_;  // as Terms::budgets
};

}  // namespace stiles
