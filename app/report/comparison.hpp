// Runs side by side, and what a doubling of the grid does to each measure.
#pragma once

#include "app/report/run_measures.hpp"
#include "app/report/verdict.hpp"
#include "io/config/config_changes.hpp"

namespace stiles {

struct Convergence {
  double ratio = no_value;  ///< coarse ÷ fine
  double ratio_error = no_value;
  double order = no_value;
  double order_error = no_value;
};

struct Doubling {
  std::size_t coarse;
  std::size_t fine;
  std::map<std::string, Convergence> measures = {};
};

using TextTable = std::vector<std::vector<std::string>>;

struct Comparison {
  Comparison(const std::vector<std::string>& paths, const std::string& window);

  /// That of the runs, and those of the doublings and the verdicts if there are any.
  std::vector<TextTable> tables() const;
  std::vector<std::string> notes() const;
  /// The tables and the notes, for a terminal.
  std::string text() const;

  std::vector<RunMeasures> runs;
  std::vector<Doubling> doublings;
  std::vector<Verdict> verdicts;
};

/// Whether a change concerns only a run's name, length, output, threads or the place of its model.
bool leaves_the_flow_alone(const KeyChange& change);

/// A sentence on an estimate that is unsettled.
std::string unsettled_warning(const std::string& key, const Estimate& estimate);

/// A measure that vanishes has its order from two grids. Any other needs `coarser` as well, and
/// two differences that stand out of their errors with one sign.
Convergence convergence_of(const Measure& measure, const Estimate* coarser, const Estimate& coarse,
                           const Estimate& fine);

}  // namespace stiles
