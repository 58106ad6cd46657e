// A run's headline numbers with their uncertainties, for `stiles plot` and `stiles compare`.
#pragma once

#include <map>
#include <optional>

#include "app/report/run_cycle.hpp"
#include "app/report/settling.hpp"
#include "io/run/analysis_file.hpp"
#include "io/run/series/series.hpp"
#include "io/run/series/window_snapshots.hpp"

namespace stiles {

struct Measure {
  const char* key;  ///< a column of series.csv, a headline of analysis.nc, or of the cycle
  const char* label;
  double unit = 1;        ///< of the tables, in cgs
  bool vanishes = false;  ///< for ever finer grids
  bool magnetic = false;  ///< so that the tables show it only if a run has a field
};

/// In the order of the tables.
std::vector<Measure> all_measures();

struct RunMeasures {
  /// Throws InputError. What is missing or damaged in a run that exists goes into `notes`.
  RunMeasures(const std::string& path, const std::string& window);

  RunFolder folder;
  Config config;     ///< that made the data
  std::string name;  ///< which a comparison makes unique
  Series series;
  WindowSnapshots snapshots;
  Settling settling;
  std::optional<AnalysisResults> analysis;    ///< unless it is stale
  std::optional<Config> twin;                 ///< twin.yaml, if it fits that analysis
  std::optional<RunCycle> cycle;              ///< if the run has a field
  std::map<std::string, Estimate> estimates;  ///< for every measure, if only as NaN
  std::vector<std::string> notes;
};

}  // namespace stiles
