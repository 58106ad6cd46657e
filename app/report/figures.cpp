#include "app/report/figures.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstdio>
#include <nlohmann/json.hpp>

#include "app/cluster/subprocess.hpp"
#include "core/error.hpp"
#include "io/config/config_keys.hpp"
#include "io/version.hpp"

namespace stiles {
namespace {

using FigureJson = nlohmann::ordered_json;

FigureJson run_identity(const RunMeasures& run) {
  return {{"name", run.name},
          {"path", run.folder.path().string()},
          {"solver", name_of(run.config.solver)},
          {"window_begin", run.snapshots.window.begin},
          {"window_end", run.snapshots.window.end}};
}

FigureJson background_profiles(const Config& config) {
  const Background& background = config.background;
  FigureJson profiles;
  for (int k = 0; k <= 100; ++k) {
    const double r = config.star.inner_radius() + config.star.depth() * k / 100;
    profiles["radius"].push_back(r);
    profiles["density"].push_back(background.density(r));
    profiles["temperature"].push_back(background.temperature(r));
    profiles["ambient_entropy"].push_back(background.ambient_entropy(r));
  }
  return profiles;
}

/// The coefficients of twin.yaml with and without their blends, as [radius][degree] of the
/// analysis.
FigureJson fitted_maps(const RunMeasures& run, FigureJson& notes) {
  FigureJson maps = FigureJson::object();
  if (!run.analysis || !is_present(run.folder.twin_path())) return maps;
  try {
    const SpectralOptions twin = load_config(run.folder.twin_path()).spectral;
    const auto add = [&](const std::string& name, const DissipationLaw& blended) {
      DissipationLaw fit = blended;
      fit.large_scales = fit.small_scales = {};
      for (const double r : run.analysis->radius) {
        for (int l = 0; l < run.analysis->shape().degrees; ++l) {
          maps[name].push_back(fit(r / run.config.star.radius, l));
          maps[name + "_blended"].push_back(blended(r / run.config.star.radius, l));
        }
      }
    };
    add("nu_eff", twin.viscosity);
    add("kappa_eff", twin.diffusivity);
  } catch (const InputError& error) {
    notes.push_back(fmt::format("The fits are left out: {}", error.what()));
  }
  return maps;
}

/// Those of the window; failing that the last one, or the last checkpoint, which holds as much.
std::vector<std::string> snapshots_to_draw(const RunMeasures& run, FigureJson& notes) {
  std::vector<std::string> paths;
  for (const TimedSnapshot& snapshot : run.snapshots.within) paths.push_back(snapshot.path);
  if (!paths.empty()) return paths;
  if (!run.snapshots.all.empty()) {
    paths.push_back(run.snapshots.all.back().path);
  } else if (const auto steps = run.folder.checkpoints().steps(); !steps.empty()) {
    paths.push_back(run.folder.checkpoints().path(steps.back()));
  }
  notes.push_back(fmt::format("{}: the window holds no snapshot, so the figures of the flow {}.",
                              run.name, paths.empty() ? "are left out" : "show " + paths.front()));
  return paths;
}

FigureJson figure_request(const Comparison& comparison, const std::filesystem::path& folder) {
  FigureJson notes = comparison.notes();
  FigureJson runs;
  for (const RunMeasures& run : comparison.runs) {
    FigureJson series = FigureJson::object();
    for (const std::string& name : run.series.names()) series[name] = run.series.column(name);
    runs.push_back(run_identity(run));
    runs.back().update({{"star_radius", run.config.star.radius},
                        {"rotation_rate", run.config.star.rotation_rate},
                        {"heat_capacity", run.config.star.heat_capacity},
                        {"configuration", to_yaml(run.config)},
                        {"background", background_profiles(run.config)},
                        {"series", series},
                        {"snapshots", snapshots_to_draw(run, notes)},
                        {"analysis", run.analysis ? run.folder.analysis_path().string() : ""},
                        {"fit", fitted_maps(run, notes)}});
  }
  return {{"folder", folder.string()},
          {"version", program_version()},
          {"tables", comparison.tables()},
          {"notes", notes},
          {"runs", runs}};
}

/// Where an installation has it, or else the checkout.
std::string find_plot_script() {
  const std::filesystem::path script = "python/stiles/plots/main.py";
  const std::filesystem::path bin = this_program().parent_path();
  for (const std::filesystem::path& root :
       {bin / STILES_DATA_FROM_BIN, bin.parent_path(), std::filesystem::path(STILES_SOURCE_DIR)}) {
    if (is_present(root / script)) return root / script;
  }
  throw RunError(fmt::format("the figures' scripts are missing; they belong in {}",
                             (bin / STILES_DATA_FROM_BIN / "python").lexically_normal().string()));
}

/// With `input` on its standard input, and its standard output kept off ours.
void run_plot_script(const std::string& input) {
  const char* const chosen = std::getenv("STILES_PYTHON");
  const std::string python = chosen != nullptr && *chosen != '\0' ? chosen : "/usr/bin/python3";
  const std::optional<std::string> program = find_program(python);
  if (!program) {
    throw RunError(
        fmt::format("cannot start {}: there is no such program. Figures need Python with numpy, "
                    "matplotlib and h5py: run ./setup, or set STILES_PYTHON to such a Python.",
                    python));
  }
  const std::unique_ptr<FILE, int (*)(FILE*)> file(std::tmpfile(), std::fclose);
  if (!file || std::fputs(input.c_str(), file.get()) < 0 ||
      std::fseek(file.get(), 0, SEEK_SET) != 0) {
    throw_file_error("write", "a temporary file", errno);
  }
  if (run_subprocess({.words = {*program, "-B", find_plot_script()}, .input = fileno(file.get())})
          .status != 0)
    throw RunError("the figures failed");
}

std::string json_text(const FigureJson& json, int indent) {
  return json.dump(indent, ' ', false, FigureJson::error_handler_t::replace) + "\n";
}

}  // namespace

std::string comparison_json(const Comparison& comparison) {
  FigureJson runs;
  for (const RunMeasures& run : comparison.runs) {
    FigureJson entry = run_identity(run);
    const GridSize grid = run.config.grid;
    entry["grid"] = {grid.radius, grid.latitude, grid.longitude};
    for (const Measure& measure : all_measures()) {
      const std::string key = measure.key;
      const Estimate& estimate = run.estimates.at(key);
      entry[key] = estimate.value;
      entry[key + "_error"] = estimate.error();
      if (estimate.drift() != 0) entry[key + "_drift"] = estimate.drift();
    }
    entry["notes"] = run.notes;
    runs.push_back(entry);
  }
  FigureJson doublings = FigureJson::array();
  for (const auto& [coarse, fine, measures] : comparison.doublings) {
    FigureJson entry{{"coarse", comparison.runs[coarse].name},
                     {"fine", comparison.runs[fine].name}};
    for (const auto& [key, one] : measures) {
      entry[key] = {{"ratio", one.ratio},
                    {"ratio_error", one.ratio_error},
                    {"order", one.order},
                    {"order_error", one.order_error}};
    }
    doublings.push_back(entry);
  }
  return json_text({{"runs", runs}, {"doublings", doublings}}, 2);
}

void draw_figures(const Comparison& comparison, const std::filesystem::path& folder) {
  run_plot_script(json_text(figure_request(comparison, folder), -1));
  fmt::print(stderr, "Wrote {}, and its figures in {}\n", (folder / "report.html").string(),
             (folder / "figures").string());
}

}  // namespace stiles
