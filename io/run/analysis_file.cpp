#include "io/run/analysis_file.hpp"

#include <fmt/format.h>

#include <numbers>

#include "analysis/budget.hpp"
#include "analysis/projection.hpp"
#include "core/error.hpp"
#include "io/run/snapshot.hpp"
#include "io/version.hpp"

namespace stiles {
namespace {

constexpr std::string_view headline_prefix = "headline_";

struct MapName {
  std::string name;
  std::string units;
  std::string meaning;
  std::string axis = "degree";
  std::string orders = "set";
};

/// How the names of a part's maps by bands end, in the order of BandTerms::maps.
constexpr std::array band_endings{"_band_spectrum", "_band_unit", "_band_unit_gradient",
                                  "_band_residual", "_band_unit_closure"};

void add_map(NetcdfWriter& file, const MapName& label, const SpectralMap& values,
             Storage storage = Storage::float64) {
  file.add_variable(label.name, {label.orders, "radius", label.axis}, values,
                    {{"units", label.units}, {"long_name", label.meaning}}, storage);
}

void add_with_error(NetcdfWriter& file, const MapName& label, const SpectralMap& values,
                    const std::vector<const SpectralMap*>& batches) {
  add_map(file, label, values);
  SpectralMap errors(values.size());
  Estimate estimate{0, std::vector<double>(batches.size())};
  for (std::size_t n = 0; n < errors.size(); ++n) {
    for (std::size_t b = 0; b < batches.size(); ++b) estimate.batches[b] = (*batches[b])[n];
    errors[n] = estimate.error();
  }
  add_map(file,
          {label.name + "_error", label.units, "half the 95% interval of " + label.name, label.axis,
           label.orders},
          errors);
}

std::string times_unit(const std::string& units, const std::string& factor) {
  return units == "1" ? factor : units + " " + factor;
}

void add_terms(NetcdfWriter& file, const WindowMeans& means, const Equations& equations) {
  const Terms& whole = means.whole();
  const std::vector<const SpectralMap*> maps = Terms::all(whole);
  const auto add = [&](const SpectralMap& map, const MapName& label) {
    const auto index = std::ranges::find(maps, &map) - maps.begin();
    std::vector<const SpectralMap*> batches;
    for (const Terms& batch : means.batches()) batches.push_back(Terms::all(batch)[index]);
    add_with_error(file, label, map, batches);
  };
  const auto add_budget = [&](const BudgetTerms& budget, const BudgetKind& kind) {
    const std::string &energy = kind.energy, &carried = kind.carried, &units = kind.units;
    const std::string rate = times_unit(units, "s-1");
    const std::string per_area = times_unit(units, "cm-2");
    add(budget.spectrum, {energy + "_spectrum", units, energy + " spectrum"});
    add(budget.advection, kind.carrier == Carrier::field
                              ? MapName{"induction", rate, "gain by induction"}
                              : MapName{carried + "_advection", rate, "gain by advection"});
    add(budget.unit_dissipation, {kind.unit_term, per_area, "gain for a coefficient of 1 cm2 s-1"});
    add(budget.unit_gradient, {kind.unit_term + "_gradient", times_unit(units, "cm-1"),
                               "gain for a coefficient's gradient of 1 cm s-1"});
    add(budget.local.energy, {energy + "_energy_map", units, "mean over longitude", "latitude"});
    add(budget.local.residual, {energy + "_dissipation_map", rate,
                                "loss by dissipation, mean over longitude", "latitude"});
    add(budget.local.unit_dissipation,
        {kind.unit_term + "_map", per_area, "gain for a coefficient of 1 cm2 s-1", "latitude"});
    add(budget.trend, {energy + "_trend", rate, "change of the spectrum across the window"});
    add(budget.residual, {energy + "_residual", rate, "right-hand side less the rate of change"});
    const std::array<MapName, 5> by_band{
        {{"", units, "spectrum"},
         {"", per_area, "gain for a coefficient of 1 cm2 s-1"},
         {"", times_unit(units, "cm-1"), "gain for its gradient of 1 cm s-1"},
         {"", rate, "right-hand side less the rate of change"},
         {"", rate, "gain for a closure of 1"}}};
    for (std::size_t part = 0; part < budget.bands.size(); ++part) {
      for (std::size_t n = 0; n < by_band.size(); ++n) {
        const MapName label{kind.parts()[part] + band_endings[n], by_band[n].units,
                            by_band[n].meaning, "degree", "band"};
        const SpectralMap& map = budget.bands[part].*BandTerms::maps()[n];
        &map == &budget.bands[part].residual ? add(map, label) : add_map(file, label, map);
      }
    }
    if (!means.recorded() || budget.tendency.empty()) return;
    add(budget.tendency, {energy + "_tendency", rate, "rate of change in the recorded steps"});
    add(budget.dissipation, {carried + "_dissipation", rate, "loss by the advection scheme"});
    add(budget.truncation, {carried + "_truncation", rate, "loss by the other terms' errors"});
  };
  const std::vector<BudgetKind> kinds = budget_kinds(equations);
  for (WhichBudget which = 0; which < kinds.size(); ++which) {
    add_budget(whole.budgets[which], kinds[which]);
  }
  add(whole.gains.at(pressure_work),
      {pressure_work, "erg cm-3 s-1", "work of the pressure gradient"});
  const EquationTerms terms(equations);
  for (const Gain& gain : terms.gains) {
    add(whole.gains.at(gain.name),
        {gain.name, times_unit(kinds[gain.budget].units, "s-1"), gain.meaning});
  }
}

void add_effective(NetcdfWriter& file, const MapName& label, const EffectiveMap& map) {
  std::vector<const SpectralMap*> batches(map.batches.size());
  std::ranges::transform(map.batches, batches.begin(), [](const auto& batch) { return &batch; });
  add_with_error(file, label, map.value, batches);
  add_map(file, {label.name + "_robust", "1", "1 where the value is robust"}, map.robust,
          Storage::int32);
  if (map.deviation.empty()) return;
  add_map(file, {label.name + "_deviation", label.units, "standard deviation in time"},
          map.deviation);
  add_map(file, {label.name + "_uniform", label.units, "the same without the term of its gradient"},
          map.uniform);
}

void add_counter(NetcdfWriter& file, const std::string& name, int count, int stride,
                 const char* meaning) {
  std::vector<double> values(count);
  for (int n = 0; n < count; ++n) values[n] = n * stride;
  file.add_coordinate(name, values, {{"units", "1"}, {"long_name", meaning}}, Storage::int32);
}

void add_transfers(NetcdfWriter& file, const Transfers& transfers, double radius) {
  file.describe({{"transfer_radius", radius}});
  add_counter(file, "advecting", transfers.bands(), transfers.width(), "first degree of band L1");
  add_counter(file, "advected", transfers.bands(), transfers.width(), "first degree of band L2");
  const std::vector<std::string> dimensions{"set", "degree", "advecting", "advected"};
  file.add_variable("momentum_transfer", dimensions, transfers.momentum,
                    {{"units", "erg cm-3 s-1"}, {"long_name", "R_L(L1, L2)"}});
  file.add_variable("entropy_transfer", dimensions, transfers.entropy,
                    {{"units", "erg2 g-2 K-2 s-1"}, {"long_name", "A_L(L1, L2)"}});
}

AnalysisResults read_results(const NetcdfReader& file) {
  const auto number = [&](const char* name, const std::string& variable = "/") {
    const std::optional<double> value = file.number(name, variable);
    if (!value) file.refuse(fmt::format("it lacks the attribute {}", name));
    return value.value_or(0);
  };
  const std::string configuration = file.text("configuration").value_or("");
  if (configuration.empty()) file.refuse("it holds no configuration");
  AnalysisResults results{parse_config(configuration, file.path().string()),
                          file.read("radius"),
                          {number("window_begin"), number("window_end")},
                          file.number("last_snapshot_time").value_or(no_value),
                          static_cast<int>(number("min_degree")),
                          {}};
  const hdf5::Shape shape{2, results.radius.size(), file.read("degree").size()};
  const auto map = [&](const std::string& name) {
    if (file.shape(name) != shape) file.refuse(name + " is not on (set, radius, degree)");
    return file.read(name);
  };
  for (const BudgetKind& kind : results.kinds()) {
    const std::string& name = kind.coefficient;
    results.dissipation[name] = {
        .value = map(name), .robust = map(name + "_robust"), .error = map(name + "_error")};
  }
  for (const std::string& name : file.variables()) {
    if (!name.starts_with(headline_prefix)) continue;
    const Estimate estimate{number("value", name), file.read(name)};
    if (std::ssize(estimate.batches) > most_batches) file.refuse(name + " has too many batches");
    results.headlines[name.substr(headline_prefix.size())] = estimate;
  }
  return results;
}

}  // namespace

int top_degree(const Config& config) {
  return config.solver == SolverKind::spectral ? config.spectral_setup().truncation().max_degree
                                               : resolved_degree(config.grid);
}

std::string names_of(const std::vector<Leftover>& leftovers) {
  std::string names;
  for (const Leftover& one : leftovers) names += (names.empty() ? "" : " ") + one.name;
  return names.empty() ? "none" : names;
}

void write_analysis(const std::filesystem::path& path, const AnalysisResults& results,
                    const WindowMeans& means, const Transfers* transfers, double transfer_radius) {
  NetcdfWriter file(path, Communicator(MPI_COMM_SELF));
  file.describe({{"Conventions", "CF-1.8"},
                 {"title", results.config.name},
                 {"source", program_version()},
                 {"format_version", format_version},
                 {"configuration", to_yaml(results.config)},
                 {"window_begin", results.window.begin},
                 {"window_end", results.window.end},
                 {"snapshots", static_cast<int>(means.times().size())},
                 {"last_snapshot_time", results.last_snapshot_time},
                 {"mid_depth_radius", results.radius[results.mid_depth()]},
                 {"min_degree", results.min_degree},
                 {"made_solenoidal", results.made_solenoidal ? 1 : 0},
                 {"left_in_residuals", names_of(results.leftovers)}});
  add_counter(file, "set", 2, 1, "0 for m = 0, and 1 for all other orders");
  add_counter(file, "band", order_bands, 1, "0 for m = 0, and then the quarters of m/L");
  file.add_coordinate("radius", results.radius, {{"units", "cm"}, {"long_name", "radius"}});
  add_counter(file, "degree", results.shape().degrees, 1, "spherical-harmonic degree");
  std::vector<double> latitude = GaussLatitudes(results.shape().degrees).latitude;
  for (double& angle : latitude) angle *= 180 / std::numbers::pi;
  file.add_coordinate("latitude", latitude,
                      {{"units", "degrees_north"}, {"long_name", "latitude"}});
  add_terms(file, means, results.config.equations());
  std::map<std::string, std::string> headline_units;
  for (const Coefficient& one : effective_coefficients(results.kinds())) {
    const std::string units = one.is_ratio() ? "1" : "cm2 s-1";
    add_effective(file, {one.name, units, one.meaning}, results.dissipation.at(one.name));
    for (const char* kind : {"", "_selected", "_unselected"})
      headline_units[one.name + kind] = units;
  }
  file.add_dimension("batch", means.batches().size());
  for (const auto& [name, estimate] : results.headlines) {
    file.add_variable(std::string(headline_prefix) + name, {"batch"}, estimate.batches,
                      {{"units", headline_units.emplace(name, "1").first->second},
                       {"long_name", name + " at mid-depth, by batch"},
                       {"value", estimate.value}});
  }
  if (transfers != nullptr) add_transfers(file, *transfers, transfer_radius);
  file.publish();
}

BandMeans read_band_means(const std::filesystem::path& path, const std::string& part) {
  const NetcdfReader file(path);
  const hdf5::Shape shape{order_bands, file.read("radius").size(), file.read("degree").size()};
  const std::vector<std::string> names = file.variables();
  const auto map = [&](const std::string& name) {
    if (std::ranges::count(names, name) == 0 || file.shape(name) != shape) {
      file.refuse("it has no budgets by bands; `stiles analyze` writes it anew");
    }
    return file.read(name);
  };
  BandMeans means{{}, map(part + "_band_residual_error")};
  for (std::size_t n = 0; n < band_endings.size(); ++n) {
    means.terms.*BandTerms::maps()[n] = map(part + band_endings[n]);
  }
  return means;
}

AnalysisResults read_analysis(const std::filesystem::path& path) {
  try {
    return read_results(NetcdfReader(path));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}; `stiles analyze` writes it anew", error.what()));
  }
}

}  // namespace stiles
