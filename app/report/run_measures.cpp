#include "app/report/run_measures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "io/run/current_analysis.hpp"
#include "io/run/series/series_means.hpp"

namespace stiles {
namespace {

void add_notes(RunMeasures& run, const std::vector<std::string>& notes) {
  run.notes.insert(run.notes.end(), notes.begin(), notes.end());
}

void take_twin(RunMeasures& run, const AnalysisResults& analysis) {
  const std::vector<std::string> stale = twin_warnings(run.folder, analysis);
  add_notes(run, stale);
  if (stale.empty() && is_present(run.folder.twin_path())) {
    run.twin = load_config(run.folder.twin_path());
  }
}

void take_analysis(RunMeasures& run) {
  if (!is_present(run.folder.analysis_path())) {
    run.notes.emplace_back("it has no analysis; `stiles analyze` adds spectra and dissipation");
    return;
  }
  const AnalysisResults& analysis = run.analysis.emplace(read_current_analysis(run.folder));
  for (const auto& [key, estimate] : analysis.headlines) run.estimates[key] = estimate;
  const Window asked = run.snapshots.window;
  const double gap = std::max(std::abs(analysis.window.begin - asked.begin),
                              std::abs(analysis.window.end - asked.end));
  if (gap > 1.5 * run.config.output.snapshot_every) {
    run.notes.push_back("its analysis has another window: " + analysis.window.text());
    add_notes(run, analysis_warnings(run.folder, analysis));
  }
  take_twin(run, analysis);
}

void take_cycle(RunMeasures& run) {
  if (!run.config.magnetic.enabled) return;
  const RunCycle& found =
      run.cycle.emplace(find_run_cycle(run.folder, run.config, run.series, run.snapshots.window));
  run.estimates["reversals"] = {static_cast<double>(found.cycle.reversals)};
  run.estimates["cycle_period"] = found.cycle.period;
  run.notes.push_back("its reversals are those of the " + found.source);
  add_notes(run, found.warnings);
}

void take_driving(RunMeasures& run) {
  if (!run.config.background.is_driven()) return;
  if (const double boost = run.config.forcing.driving.boost; boost != 1) {
    run.notes.push_back(fmt::format(
        "forcing.luminosity_boost multiplies its luminosity by {:g}, and so its speeds by "
        "about {:.3g}",
        boost, std::cbrt(boost)));
  }
  if (!run.settling.is_settled())
    run.notes.push_back("it has not settled: " + run.settling.reason());
  add_notes(run, run.settling.remarks);
}

Measure of_field(Measure measure) {
  measure.magnetic = true;
  return measure;
}

}  // namespace

std::vector<Measure> all_measures() {
  return {{"convective_luminosity", "Convective luminosity (Lsun)", solar_luminosity},
          {"convective_kinetic_energy", "Convective energy (erg)"},
          {"zonal_kinetic_energy", "Zonal energy (erg)"},
          {"rossby", "Rossby number"},
          {"rotation_contrast", "Rotation contrast (%)", 0.01},
          of_field({"magnetic_energy", "Magnetic energy (erg)"}),
          of_field({"mean_toroidal_magnetic_energy", "Mean toroidal field's energy (erg)"}),
          of_field({"mean_poloidal_magnetic_energy", "Mean poloidal field's energy (erg)"}),
          of_field({"axial_dipole", "Axial dipole (G)"}),
          of_field({"reversals", "Reversals"}),
          of_field({"cycle_period", "Period of the cycle (yr)", seconds_per_year}),
          {"kinetic_peak_degree", "Peak of the kinetic spectrum"},
          {"entropy_peak_degree", "Peak of the entropy spectrum"},
          of_field({"magnetic_peak_degree", "Peak of the magnetic spectrum"}),
          {"nu_eff", "Effective viscosity (cm2/s)", 1, true},
          {"kappa_eff", "Effective diffusivity (cm2/s)", 1, true},
          of_field({"eta_eff", "Effective resistivity (cm2/s)", 1, true}),
          {"prandtl_eff", "Effective Prandtl number"},
          of_field({"magnetic_prandtl_eff", "Effective magnetic Prandtl number"})};
}

RunMeasures::RunMeasures(const std::string& path, const std::string& window)
    : folder(RunFolder::existing(path)),
      config(folder.config()),
      name(config.name),
      series(folder.series_path()),
      snapshots(folder, window, config, series.rows() == 0 ? 0 : series.column("time").back()),
      settling(judge_settling(config, series, snapshots.window)) {
  // Those that are no column stay NaN, until the cycle or the analysis gives them.
  const SeriesMeans means(series, snapshots.window);
  for (const Measure& measure : all_measures()) estimates[measure.key] = means.of(measure.key);
  add_notes(*this, snapshots.warnings);
  add_notes(*this, means.warnings());
  if (const std::string status = folder.status().status; status != "finished") {
    notes.push_back("its status is " + status);
  }
  for (const std::string& fault : snapshots.faults) {
    notes.push_back("a snapshot is damaged, and left out: " + fault);
  }
  for (const auto take : {take_driving, take_cycle, take_analysis}) {
    try {
      take(*this);
    } catch (const InputError& error) {
      notes.emplace_back(error.what());
    }
  }
}

}  // namespace stiles
