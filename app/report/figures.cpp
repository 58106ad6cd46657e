#include "app/report/figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <nlohmann/json.hpp>

#include "app/cluster/subprocess.hpp"
#include "core/error.hpp"
#include "io/config/config_keys.hpp"
#include "io/stars/description.hpp"
#include "io/stars/take_shell.hpp"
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

/// For a run that has no file left to hold them.
FigureJson background_profiles(const Config& config) {
  const Background& background = config.background;
  FigureJson profiles;
  for (int k = 0; k <= 100; ++k) {
    const double r = config.star.inner_radius() + config.star.depth() * k / 100;
    profiles["radius"].push_back(r);
    profiles["density"].push_back(background.density(r));
    profiles["temperature"].push_back(background.temperature(r));
    profiles["ambient_entropy"].push_back(background.ambient_entropy(r));
    profiles["ambient_entropy_gradient"].push_back(background.ambient_entropy_gradient(r));
    profiles["gravity"].push_back(background.gravity(r));
    profiles["buoyancy"].push_back(background.buoyancy(r));
    if (background.is_driven()) profiles["luminosity"].push_back(background.luminosity()(r));
  }
  return profiles;
}

FigureJson background_attributes(const Background& background) {
  FigureJson attributes{{"convection_base", background.convection_zone().base},
                        {"convection_top", background.convection_zone().top}};
  if (background.is_driven()) attributes["turnover_time"] = background.turnover_time();
  return attributes;
}

FigureJson cycles_of(const RunMeasures& run) {
  FigureJson cycles = FigureJson::array();
  if (!run.cycle) return cycles;
  for (const PlacedCycle& mode : run.cycle->modes) {
    cycles.push_back({{"period", mode.cycle.period.value},
                      {"scatter", mode.cycle.scatter},
                      {"radius", mode.radius / whole_radius(run.config.star)},
                      {"latitude", mode.latitude},
                      {"parity", mode.parity},
                      {"share", mode.share}});
  }
  return cycles;
}

/// The stellar model's own points, in the shell and a little beyond it.
FigureJson model_profiles(const Star& star) {
  FigureJson profiles = FigureJson::object();
  const std::optional<StellarModel> model = model_behind(star);
  if (!model) return profiles;
  const double margin = star.depth() / 6;
  // Towards the surface the density falls by many more decades, which would hide the shell's.
  const double top = std::min(star.radius + margin, (star.radius + model->surface_radius) / 2);
  for (std::size_t n = 0; n < model->radius.size(); ++n) {
    if (model->radius[n] < star.inner_radius() - margin || model->radius[n] > top) continue;
    profiles["radius"].push_back(model->radius[n]);
    profiles["density"].push_back(model->density[n]);
    profiles["temperature"].push_back(model->temperature[n]);
    profiles["gravity"].push_back(model->gravity[n]);
    if (!model->n2.empty()) profiles["n2"].push_back(model->n2[n]);
  }
  return profiles;
}

/// Where the simulation stops being the star.
std::vector<std::string> limits_of(const Config& config) {
  std::vector<std::string> lines = describe_background(config.background, config.mesh());
  std::erase_if(lines, [](const std::string& line) {
    return !line.starts_with("Warning:") && !line.starts_with("Limit:");
  });
  return lines;
}

FigureJson figure_request(const Comparison& comparison, const std::filesystem::path& folder,
                          const FigureOptions& options) {
  FigureJson runs;
  for (const RunMeasures& run : comparison.runs) {
    runs.push_back(run_identity(run));
    runs.back().update({{"configuration", to_yaml(run.config)},
                        {"background", background_profiles(run.config)},
                        {"attributes", background_attributes(run.config.background)},
                        {"settled", run.settling.is_settled()},
                        {"limits", limits_of(run.config)},
                        {"cycles", cycles_of(run)},
                        {"model", model_profiles(run.config.star)},
                        {"analysed", run.analysis.has_value()},
                        {"twin", run.twin ? to_yaml(*run.twin) : ""},
                        {"cycle_period", run.estimates.at("cycle_period").value}});
  }
  return {{"folder", folder.string()},     {"version", program_version()},
          {"tables", comparison.tables()}, {"notes", comparison.notes()},
          {"means", options.means},        {"movie", options.movie},
          {"windowed", options.windowed},  {"runs", runs}};
}

/// Where an installation has it, or else the checkout.
std::string find_plot_script() {
  const std::filesystem::path script = "stiles/plot_main.py";
  const std::filesystem::path bin = this_program().parent_path();
  for (const std::filesystem::path& root :
       {bin / STILES_PYTHON_FROM_BIN, bin.parent_path() / "python",
        std::filesystem::path(STILES_SOURCE_DIR) / "python"}) {
    if (is_present(root / script)) return root / script;
  }
  throw RunError(fmt::format("the Python package stiles is missing; it belongs in {}",
                             (bin / STILES_PYTHON_FROM_BIN).lexically_normal().string()));
}

/// With `input` on its standard input, and its standard output kept off ours.
void run_plot_script(const std::string& input) {
  const char* const chosen = std::getenv("STILES_PYTHON");
  const std::string python = chosen != nullptr && *chosen != '\0' ? chosen : "/usr/bin/python3";
  const std::optional<std::string> program = find_program(python);
  if (!program) {
    throw RunError(
        fmt::format("cannot start {}: there is no such program. Figures need Python with numpy, "
                    "matplotlib, xarray, h5py, netCDF4 and PyYAML: run ./setup, or set "
                    "STILES_PYTHON to such a Python.",
                    python));
  }
  const std::unique_ptr<FILE, int (*)(FILE*)> file(std::tmpfile(), std::fclose);
  if (!file || std::fputs(input.c_str(), file.get()) < 0 ||
      std::fseek(file.get(), 0, SEEK_SET) != 0) {
    throw_file_error("write", "a temporary file", errno);
  }
  const int status =
      run_subprocess({.words = {*program, "-B", find_plot_script()}, .input = fileno(file.get())})
          .status;
  if (status == 2) throw InputError("the figures cannot be drawn as asked");
  if (status != 0) throw RunError("the figures failed");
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
    if (run.cycle) entry["cycle_source"] = run.cycle->source;
    entry["settled"] = run.settling.is_settled();
    if (run.config.background.is_driven()) {
      entry["luminosity_boost"] = run.config.forcing.driving.boost;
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
  FigureJson verdicts = FigureJson::array();
  for (const Verdict& verdict : comparison.verdicts) {
    FigureJson entry{{"run", comparison.runs[verdict.run].name},
                     {"reference", comparison.runs[verdict.reference].name}};
    for (const Criterion& one : verdict.criteria) {
      entry[one.key] = {{"value", one.value}, {"error", one.error}, {"within", one.is_met()}};
    }
    entry["matches"] = verdict.outcome();
    verdicts.push_back(entry);
  }
  return json_text({{"runs", runs}, {"doublings", doublings}, {"verdicts", verdicts}}, 2);
}

void draw_figures(const Comparison& comparison, const std::filesystem::path& folder,
                  const FigureOptions& options) {
  run_plot_script(json_text(figure_request(comparison, folder, options), -1));
  fmt::print(stderr, "Wrote {}, and its figures in {}\n", (folder / "report.html").string(),
             (folder / "figures").string());
}

}  // namespace stiles
