#include "app/report/run_measures.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/error.hpp"

namespace stiles {
namespace {

Estimate column_mean(const Series& series, const std::string& column, Window window) {
  if (std::ranges::count(series.names(), column) == 0) return {};
  std::vector<double> samples;
  const std::vector<double>& times = series.column("time");
  for (std::size_t row = 0; row < times.size(); ++row) {
    if (window.contains(times[row])) samples.push_back(series.column(column)[row]);
  }
  return mean_of(samples);
}

void take_analysis(RunMeasures& run) {
  const std::filesystem::path path = run.folder.analysis_path();
  if (!is_present(path)) {
    run.notes.emplace_back("it has no analysis; `stiles analyze` adds spectra and dissipation");
    return;
  }
  try {
    const AnalysisResults& analysis = run.analysis.emplace(read_analysis(path));
    for (const auto& [key, estimate] : analysis.headlines) run.estimates[key] = estimate;
    const Window asked = run.snapshots.window;
    const double gap = std::max(std::abs(analysis.window.begin - asked.begin),
                                std::abs(analysis.window.end - asked.end));
    if (gap > 1.5 * run.config.output.snapshot_every) {
      run.notes.push_back("its analysis has another window: " + window_in_days(analysis.window));
    }
  } catch (const InputError& error) {
    run.notes.emplace_back(error.what());
  }
}

}  // namespace

std::vector<Measure> all_measures() {
  std::vector<Measure> all(series_measures.begin(), series_measures.end());
  all.insert(all.end(), analysis_measures.begin(), analysis_measures.end());
  return all;
}

RunMeasures::RunMeasures(const std::string& path, const std::string& window)
    : folder(RunFolder::existing(path)),
      config(folder.config()),
      name(config.name),
      series(folder.series_path()),
      snapshots(folder, window, config.star.rotation_rate,
                series.rows() == 0 ? 0 : series.column("time").back()) {
  for (const Measure& measure : series_measures) {
    estimates[measure.key] = column_mean(series, measure.key, snapshots.window);
  }
  for (const Measure& measure : analysis_measures) estimates[measure.key] = {};
  if (const std::string status = folder.status().status; status != "finished") {
    notes.push_back("its status is " + status);
  }
  for (const std::string& fault : snapshots.faults) {
    notes.push_back("a snapshot is damaged, and left out: " + fault);
  }
  take_analysis(*this);
}

std::string window_in_days(Window window) {
  return fmt::format("days {:.5g} to {:.5g}", window.begin / seconds_per_day,
                     window.end / seconds_per_day);
}

}  // namespace stiles
