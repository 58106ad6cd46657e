#include "app/report/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/error.hpp"
#include "io/config/config_keys.hpp"

namespace stiles {
namespace {

/// A name that two runs share gives way to their folders' names, or else to their paths.
void make_names_unique(std::vector<RunMeasures>& runs) {
  for (const bool whole_path : {false, true}) {
    std::map<std::string, int> uses;
    for (const RunMeasures& run : runs) ++uses[run.name];
    for (RunMeasures& run : runs) {
      if (uses[run.name] == 1) continue;
      const std::filesystem::path& path = run.folder.path();
      run.name = whole_path ? path : std::filesystem::weakly_canonical(path).filename();
    }
  }
}

/// The same case on a grid that is twice as fine, with the same steps or with halved ones.
bool is_doubling(const Config& coarse, Config fine) {
  const auto [radius, latitude, longitude] = coarse.grid;
  if (fine.grid.latitude != 2 * latitude || fine.grid.longitude != 2 * longitude ||
      std::abs(fine.grid.radius - 2 * radius) > 1) {
    return false;
  }
  for (const auto step : {&Stepping::fixed_step, &Stepping::max_step}) {
    if (2 * (fine.stepping.*step) == coarse.stepping.*step) fine.stepping.*step *= 2;
  }
  if (coarse.solver == SolverKind::spectral && fine.solver == coarse.solver) {
    // The automatic degree may come out one higher.
    const int excess = fine.spectral_setup().truncation().max_degree -
                       2 * coarse.spectral_setup().truncation().max_degree;
    if (std::abs(excess) > 1) return false;
  }
  fine.grid = coarse.grid;
  fine.spectral.max_degree = coarse.spectral.max_degree;
  return std::ranges::all_of(changed_keys(coarse, fine), [](const KeyChange& change) {
    return change.effect == KeyChange::Effect::none || leaves_the_flow_alone(change);
  });
}

std::vector<Doubling> find_doublings(const std::vector<RunMeasures>& runs) {
  std::vector<Doubling> found;
  for (std::size_t fine = 0; fine < runs.size(); ++fine) {
    for (std::size_t coarse = 0; coarse < runs.size(); ++coarse) {
      if (is_doubling(runs[coarse].config, runs[fine].config)) found.push_back({coarse, fine});
    }
  }
  for (Doubling& doubling : found) {
    const auto before = std::ranges::find(found, doubling.coarse, &Doubling::fine);
    for (const Measure& measure : all_measures()) {
      const auto of = [&](std::size_t run) { return &runs[run].estimates.at(measure.key); };
      doubling.measures[measure.key] =
          convergence_of(measure, before == found.end() ? nullptr : of(before->coarse),
                         *of(doubling.coarse), *of(doubling.fine));
    }
  }
  return found;
}

/// Such as "0.139 ± 0.004" or "(2.91 ± 0.06)e38", with the digits that the error warrants.
std::string with_error(double value, double error) {
  if (!std::isfinite(value)) return "-";
  if (!(error > 0) || !std::isfinite(error)) return fmt::format("{:.3g}", value);
  int power = static_cast<int>(std::floor(std::log10(std::max(std::abs(value), error))));
  if (std::abs(power) <= 3) power = 0;
  const double scale = std::pow(10.0, -power);
  const int decimals =
      std::clamp(-static_cast<int>(std::floor(std::log10(error * scale / 3))), 0, 6);
  const std::string pair =
      fmt::format("{:.{}f} ± {:.{}f}", value * scale, decimals, error * scale, decimals);
  return power == 0 ? pair : fmt::format("({})e{}", pair, power);
}

std::vector<Measure> shown_measures(const std::vector<RunMeasures>& runs) {
  std::vector<Measure> measures = all_measures();
  if (std::ranges::none_of(runs, [](const auto& run) { return run.config.magnetic.enabled; })) {
    std::erase_if(measures, [](const Measure& measure) { return measure.magnetic; });
  }
  return measures;
}

TextTable table_of_runs(const std::vector<RunMeasures>& runs) {
  TextTable table;
  const auto add_row = [&](const std::string& label, const auto& cell) {
    table.push_back({label});
    for (const RunMeasures& run : runs) table.back().push_back(cell(run));
  };
  add_row("", [](const RunMeasures& run) { return run.name; });
  add_row("Solver", [](const RunMeasures& run) { return name_of(run.config.solver); });
  add_row("Grid", [](const RunMeasures& run) {
    const GridSize grid = run.config.grid;
    return fmt::format("{}×{}×{}", grid.radius, grid.latitude, grid.longitude);
  });
  add_row("Window", [](const RunMeasures& run) { return run.snapshots.window.text(); });
  for (const Measure& measure : shown_measures(runs)) {
    add_row(measure.label, [&](const RunMeasures& run) {
      const Estimate& estimate = run.estimates.at(measure.key);
      return with_error(estimate.value / measure.unit, estimate.error() / measure.unit) +
             (estimate.is_unsettled() ? " *" : "");
    });
  }
  return table;
}

TextTable table_of_doublings(const Comparison& comparison) {
  TextTable table{{"Doublings"}};
  for (const Measure& measure : shown_measures(comparison.runs)) {
    const std::string_view label = measure.label;
    table.push_back({std::string(label.substr(0, label.find(" (")))});
  }
  for (const auto& [coarse, fine, measures] : comparison.doublings) {
    auto row = table.begin();
    row->insert(row->end(),
                {comparison.runs[coarse].name + " / " + comparison.runs[fine].name, "order"});
    for (const Measure& measure : shown_measures(comparison.runs)) {
      const Convergence& one = measures.at(measure.key);
      (++row)->push_back(with_error(one.ratio, one.ratio_error));
      row->push_back(with_error(one.order, one.order_error));
    }
  }
  return table;
}

TextTable table_of_verdicts(const Comparison& comparison) {
  TextTable table{{"Verdict"}};
  std::map<std::string, std::size_t> rows;
  for (const Verdict& verdict : comparison.verdicts) {
    for (const Criterion& one : verdict.criteria) {
      if (rows.emplace(one.key, table.size()).second) table.push_back({one.label});
    }
  }
  table.push_back({"Matches"});
  for (const Verdict& verdict : comparison.verdicts) {
    for (auto& row : table) row.emplace_back("-");
    table.front().back() =
        comparison.runs[verdict.run].name + " / " + comparison.runs[verdict.reference].name;
    for (const Criterion& one : verdict.criteria) {
      table[rows.at(one.key)].back() = with_error(one.value, one.error) +
                                       (one.is_met() || std::isnan(one.value) ? "" : " outside");
    }
    table.back().back() = verdict.outcome();
  }
  return table;
}

std::string aligned(const TextTable& table) {
  std::string text;
  std::vector<std::size_t> widths(table.front().size());
  for (const auto& row : table) {
    for (std::size_t n = 0; n < row.size(); ++n) widths[n] = std::max(widths[n], row[n].size());
  }
  for (const auto& row : table) {
    for (std::size_t n = 0; n + 1 < row.size(); ++n)
      text += fmt::format("{:{}}  ", row[n], widths[n]);
    text += row.back() + "\n";
  }
  return text;
}

}  // namespace

bool leaves_the_flow_alone(const KeyChange& change) {
  const std::string& key = change.key;
  return key == "name" || key == "time.end" || key == "numerics.threads" ||
         key.starts_with("output.") ||
         (key.starts_with("star.table.") && change.effect == KeyChange::Effect::applies);
}

std::string unsettled_warning(const std::string& key, const Estimate& estimate) {
  if (estimate.drift() == 0) {
    return key + " varies too slowly for this window, so its interval may be too small";
  }
  return fmt::format("{} still drifts, by {:+.1f}% across the window", key,
                     100 * estimate.drift() / std::abs(estimate.value));
}

Convergence convergence_of(const Measure& measure, const Estimate* coarser, const Estimate& coarse,
                           const Estimate& fine) {
  Convergence result{coarse.value / fine.value};
  const double relative = std::hypot(coarse.error() / coarse.value, fine.error() / fine.value);
  result.ratio_error = std::abs(result.ratio) * relative;
  if (measure.vanishes) {
    result.order = std::log2(result.ratio);
    result.order_error = relative / std::numbers::ln2;
  } else if (coarser != nullptr) {
    const double first = coarser->value - coarse.value;
    const double second = coarse.value - fine.value;
    if (std::abs(first) > std::hypot(coarser->error(), coarse.error()) &&
        std::abs(second) > std::hypot(coarse.error(), fine.error()) && first / second > 0) {
      result.order = std::log2(first / second);
      result.order_error = std::hypot(coarser->error() / first, fine.error() / second,
                                      coarse.error() * (1 / first + 1 / second)) /
                           std::numbers::ln2;
    }
  }
  return result;
}

Comparison::Comparison(const std::vector<std::string>& paths, const std::string& window) {
  for (const std::string& path : paths) {
    try {
      runs.emplace_back(path, window);
    } catch (const InputError& error) {
      if (std::string_view(error.what()).starts_with(path)) throw;
      throw InputError(fmt::format("{}: {}", path, error.what()));
    }
  }
  make_names_unique(runs);
  doublings = find_doublings(runs);
  verdicts = judge_runs(runs);
}

std::vector<TextTable> Comparison::tables() const {
  std::vector<TextTable> all{table_of_runs(runs)};
  if (!doublings.empty()) all.push_back(table_of_doublings(*this));
  if (!verdicts.empty()) all.push_back(table_of_verdicts(*this));
  return all;
}

std::vector<std::string> Comparison::notes() const {
  std::vector<std::string> all{
      "± is the 95% interval. Peaks and coefficients are for m ≠ 0 at mid-depth."};
  for (const RunMeasures& run : runs) {
    for (const std::string& note : run.notes) all.push_back(run.name + ": " + note + ".");
    for (const Measure& measure : all_measures()) {
      const Estimate& estimate = run.estimates.at(measure.key);
      if (!estimate.is_unsettled()) continue;
      all.push_back(fmt::format("* {}: {}.", run.name, unsettled_warning(measure.key, estimate)));
    }
  }
  return all;
}

std::string Comparison::text() const {
  std::vector<TextTable> all = tables();
  std::string ending;
  if (!verdicts.empty()) {
    ending = "\n" + aligned(all.back());
    all.pop_back();
  }
  std::string text;
  for (const TextTable& table : all) text += aligned(table) + "\n";
  for (const std::string& note : notes()) text += note + "\n";
  return text + ending;
}

}  // namespace stiles
