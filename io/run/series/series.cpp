#include "io/run/series/series.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "core/error.hpp"
#include "io/files.hpp"
#include "io/text_file.hpp"

namespace stiles {
namespace {

std::vector<std::pair<std::string, double>> series_cells(const SeriesRow& row,
                                                         const SeriesLayout& layout) {
  const Diagnostics& flow = row.diagnostics;
  std::vector<std::pair<std::string, double>> cells{
      {"time", row.clock.time},
      {"step", static_cast<double>(row.clock.step)},
      {"dt", row.last_step.dt},
      {"courant", row.last_step.courant},
      {"pressure_iterations", row.pressure_iterations},
      {"divergence", row.last_step.divergence},
      {"kinetic_energy", flow.kinetic_energy},
      {"convective_kinetic_energy", flow.convective_kinetic_energy},
      {"zonal_kinetic_energy", flow.zonal_kinetic_energy},
      {"meridional_kinetic_energy", flow.meridional_kinetic_energy},
      {"convective_luminosity", flow.convective_luminosity},
      {"rms_vorticity", flow.rms_vorticity},
      {"rossby", flow.rossby},
      {"rotation_contrast", flow.rotation_contrast},
      {"angular_momentum_x", flow.angular_momentum[0]},
      {"angular_momentum_y", flow.angular_momentum[1]},
      {"angular_momentum_z", flow.angular_momentum[2]}};
  if (const auto& field = flow.magnetic) {
    cells.insert(cells.end(), {{"magnetic_energy", field->energy},
                               {"mean_toroidal_magnetic_energy", field->mean_toroidal_energy},
                               {"mean_poloidal_magnetic_energy", field->mean_poloidal_energy},
                               {"axial_dipole", field->axial_dipole},
                               {"magnetic_divergence", field->divergence}});
  }
  if (const auto& heat = flow.thermal) {
    cells.insert(cells.end(), {{"diffusive_luminosity", heat->diffusive_luminosity},
                               {"kinetic_luminosity", heat->kinetic_luminosity},
                               {"entropy_drop", heat->entropy_drop},
                               {"thermal_energy", heat->thermal_energy},
                               {"thermal_energy_below", heat->thermal_energy_below},
                               {"acceleration", row.acceleration}});
  }
  for (std::size_t n = 0; n < layout.tracers.size(); ++n) {
    const std::string& name = layout.tracers[n];
    const TracerDiagnostics& tracer = flow.tracers.at(n);
    cells.insert(cells.end(), {{name + "_mean", tracer.mean},
                               {name + "_rms", tracer.rms},
                               {name + "_flux", tracer.flux}});
  }
  return cells;
}

std::string read_series_file(const std::filesystem::path& path) {
  try {
    return read_file(path);
  } catch (const RunError& error) {
    throw InputError(error.what());
  }
}

}  // namespace

SeriesLayout SeriesLayout::of(const Config& config) {
  SeriesLayout layout{config.magnetic.enabled, config.background.is_driven()};
  for (const Tracer& tracer : config.tracers) layout.tracers.push_back(tracer.name);
  return layout;
}

std::vector<std::string> SeriesLayout::columns() const {
  SeriesRow row;
  if (magnetic) row.diagnostics.magnetic = MagneticDiagnostics{};
  if (driven) row.diagnostics.thermal = ThermalDiagnostics{};
  row.diagnostics.tracers.resize(tracers.size());
  std::vector<std::string> names;
  for (const auto& cell : series_cells(row, *this)) names.push_back(cell.first);
  return names;
}

std::string series_header(const SeriesLayout& layout) {
  return fmt::format("{}\n", fmt::join(layout.columns(), ","));
}

std::string series_line(const SeriesRow& row, const SeriesLayout& layout) {
  std::string line;
  for (const auto& cell : series_cells(row, layout)) line += fmt::format("{},", cell.second);
  line.back() = '\n';
  return line;
}

Series::Series(std::filesystem::path path, SeriesLayout layout, std::int64_t last_step)
    : path_(std::move(path)), layout_(std::move(layout)) {
  const std::vector<std::string> known = SeriesLayout{true, true, layout_.tracers}.columns();
  table_ = parse_series(decode_lines(read_series_file(path_), path_), path_, known, last_step);
  const std::vector<double>& steps = column("step");
  const auto later = std::ranges::upper_bound(steps, static_cast<double>(last_step));
  has_later_rows_ = later != steps.end();
  const std::size_t kept = later - steps.begin();
  for (std::vector<double>& values : table_.columns) values.resize(kept);
}

std::string Series::text(double latest) const {
  const std::vector<double> unknown(rows(), std::numeric_limits<double>::quiet_NaN());
  std::vector<const std::vector<double>*> columns;
  for (const std::string& name : layout_.columns()) {
    columns.push_back(std::ranges::count(names(), name) > 0 ? &column(name) : &unknown);
  }
  std::string all = series_header(layout_);
  for (std::size_t row = 0; row < rows(); ++row) {
    all += fmt::format("{}", std::min((*columns[0])[row], latest));
    for (std::size_t n = 1; n < columns.size(); ++n) all += fmt::format(",{}", (*columns[n])[row]);
    all += '\n';
  }
  return all;
}

bool Series::is_as_written() const {
  return !table_.has_other_lines && read_series_file(path_).starts_with(text());
}

const std::vector<double>& Series::column(std::string_view name) const {
  const auto found = std::ranges::find(names(), name);
  if (found == names().end()) {
    throw InputError(fmt::format("{}: there is no column {}", path_.string(), name));
  }
  return table_.columns[found - names().begin()];
}

}  // namespace stiles
