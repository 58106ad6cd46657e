#include "app/report/verdict.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "app/report/rotation_profile.hpp"
#include "core/error.hpp"
#include "io/config/config_changes.hpp"
#include "io/run/series/series_means.hpp"

namespace stiles {
namespace {

bool is_twin_of(const Config& twin, const Config& run) {
  return twin.solver == SolverKind::spectral && run.solver == SolverKind::mpdata &&
         std::ranges::none_of(changed_keys(run, twin), [](const KeyChange& change) {
           return (change.key.starts_with("star.") || change.key.starts_with("forcing.")) &&
                  change.key != "forcing.accelerate" && change.key != "star.table.path";
         });
}

std::vector<Criterion> criteria_of(const RunMeasures& run, const RunMeasures& reference) {
  std::vector<Criterion> all;
  const auto add_ratio = [&](const char* key, const char* label, double tolerance) {
    const Estimate &ours = run.estimates.at(key), &theirs = reference.estimates.at(key);
    const double ratio = ours.value / theirs.value;
    all.push_back(
        {key, fmt::format("{} (1 ± {:g})", label, tolerance), ratio,
         std::abs(ratio) * std::hypot(ours.error() / ours.value, theirs.error() / theirs.value),
         1 - tolerance, 1 + tolerance});
  };
  const bool rotates = reference.config.star.rotation_rate != 0;
  add_ratio("convective_luminosity", "Luminosity", 0.1);
  add_ratio("convective_kinetic_energy", "Convective energy", 0.15);
  if (rotates) add_ratio("zonal_kinetic_energy", "Zonal energy", 0.15);
  if (reference.config.magnetic.enabled) add_ratio("magnetic_energy", "Magnetic energy", 0.15);
  const auto deviation = [](const RunMeasures& one) {
    return SeriesMeans(one.series, one.snapshots.window)
        .relative_deviation("convective_luminosity");
  };
  all.push_back({"luminosity_deviation", "Luminosity's deviation (0.67 to 1.5)",
                 deviation(run) / deviation(reference), no_value, 1 / 1.5, 1.5});
  return all;
}

}  // namespace

std::string Verdict::outcome() const {
  const auto fails = [](const Criterion& one) { return !one.is_met() && !std::isnan(one.value); };
  if (std::ranges::any_of(criteria, fails)) return "no";
  return std::ranges::all_of(criteria, &Criterion::is_met) ? "yes" : "unknown";
}

std::vector<Verdict> judge_runs(std::vector<RunMeasures>& runs) {
  std::vector<Verdict> verdicts;
  if (runs.size() < 2) return verdicts;
  std::vector<RotationProfile> profiles(runs.size());
  for (std::size_t n = 0; n < runs.size(); ++n) {
    try {
      profiles[n] = RotationProfile::of(runs[n]);
    } catch (const InputError& error) {
      runs[n].notes.push_back(fmt::format("its rotation profile is left out: {}", error.what()));
    }
  }
  for (std::size_t n = 0; n < runs.size(); ++n) {
    const auto parent = std::ranges::find_if(
        runs, [&](const RunMeasures& other) { return is_twin_of(runs[n].config, other.config); });
    const std::size_t reference = parent == runs.end() ? 0 : parent - runs.begin();
    const auto is_reverse = [&](const Verdict& one) {
      return one.run == reference && one.reference == n;
    };
    if (reference == n || std::ranges::any_of(verdicts, is_reverse)) continue;
    Verdict& verdict =
        verdicts.emplace_back(Verdict{n, reference, criteria_of(runs[n], runs[reference])});
    if (runs[reference].config.star.rotation_rate == 0) continue;
    verdict.criteria.push_back({"rotation_misfit", "Misfit of the rotation (below 0.25)",
                                profiles[n].misfit_from(profiles[reference]), no_value, 0, 0.25});
  }
  return verdicts;
}

}  // namespace stiles
