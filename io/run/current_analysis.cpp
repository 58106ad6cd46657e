#include "io/run/current_analysis.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/error.hpp"
#include "io/config/config_changes.hpp"
#include "io/config/quantity.hpp"
#include "io/files.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

constexpr std::string_view twin_title = "# The spectral twin of a run, from `stiles fit`.";

}  // namespace

std::string difference_from_run(const Config& other, const Config& run) {
  const std::vector<KeyChange> changes = changes_that_bar_resuming(other, run);
  if (changes.empty()) return "";
  const KeyChange& first = changes.front();
  return fmt::format("{} is {} there, and {} in the run", first.key, first.before, first.after);
}

AnalysisResults read_current_analysis(const RunFolder& run) {
  AnalysisResults analysis = read_analysis(run.analysis_path());
  // Without data, the analysis is a better witness than config.yaml.
  if (run.snapshots().steps().empty() && run.checkpoints().steps().empty()) return analysis;
  const std::string difference = difference_from_run(analysis.config, run.config());
  if (difference.empty()) return analysis;
  throw InputError(fmt::format("{} is stale: {}; `stiles analyze` writes it anew",
                               run.analysis_path().string(), difference));
}

std::vector<std::string> analysis_warnings(const RunFolder& run, const AnalysisResults& analysis) {
  const std::vector<std::int64_t> steps = run.snapshots().steps();
  if (steps.empty()) return {};
  double last = 0;
  try {
    last = Snapshot(run.snapshots().path(steps.back())).clock().time;
  } catch (const InputError&) {
    return {};  // The commands that read snapshots report it.
  }
  const bool longer = last > analysis.last_snapshot_time;
  if (!longer && last >= analysis.window.end) return {};
  return {
      fmt::format("the analysis of {} may be stale: the snapshots now {} {}; `stiles analyze` "
                  "writes it anew",
                  analysis.window.text(), longer ? "go on to" : "end at", readable_time(last))};
}

std::string twin_heading(const AnalysisResults& analysis) {
  const auto viscosity = analysis.headlines.find("nu_eff");
  return fmt::format("{}\n# The analysis: {}, degrees {} to {}, nu_eff {:.6g}.\n", twin_title,
                     analysis.window.text(), analysis.min_degree, analysis.shape().degrees - 1,
                     viscosity == analysis.headlines.end() ? no_value : viscosity->second.value);
}

std::vector<std::string> twin_warnings(const RunFolder& run, const AnalysisResults& analysis) {
  if (!is_present(run.twin_path())) return {};
  const std::string text = replaced(read_file(run.twin_path()), "\r", "");
  if (text.find(twin_title) == std::string::npos) return {};  // The user wrote it.
  if (text.find(twin_heading(analysis)) != std::string::npos) return {};
  // Version 0.1 marked neither file, so nothing speaks against such a pair.
  if (std::isnan(analysis.last_snapshot_time) &&
      text.find("# The analysis:") == std::string::npos) {
    return {};
  }
  return {fmt::format("{} is stale: it fits an earlier analysis; `stiles fit` writes it anew",
                      run.twin_path().string())};
}

}  // namespace stiles
