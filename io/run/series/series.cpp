#include "io/run/series/series.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/error.hpp"
#include "io/files.hpp"
#include "io/text_file.hpp"

namespace stiles {
namespace {

std::vector<std::pair<std::string_view, double>> series_cells(const SeriesRow& row) {
  const Diagnostics& flow = row.diagnostics;
  std::vector<std::pair<std::string_view, double>> cells{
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
  return cells;
}

SeriesRow blank_row(bool magnetic) {
  SeriesRow row;
  if (magnetic) row.diagnostics.magnetic = MagneticDiagnostics{};
  return row;
}

std::string read_series_file(const std::filesystem::path& path) {
  try {
    return read_file(path);
  } catch (const RunError& error) {
    throw InputError(error.what());
  }
}

}  // namespace

std::string series_header(bool magnetic) {
  std::string line;
  for (const auto& cell : series_cells(blank_row(magnetic))) line += fmt::format("{},", cell.first);
  line.back() = '\n';
  return line;
}

std::string series_line(const SeriesRow& row) {
  std::string line;
  for (const auto& cell : series_cells(row)) line += fmt::format("{},", cell.second);
  line.back() = '\n';
  return line;
}

Series::Series(std::filesystem::path path, std::int64_t last_step) : path_(std::move(path)) {
  std::vector<std::string> known;
  for (const auto& cell : series_cells(blank_row(true))) known.emplace_back(cell.first);
  table_ = parse_series(decode_lines(read_series_file(path_), path_), path_, known, last_step);
  const std::vector<double>& steps = column("step");
  const auto later = std::ranges::upper_bound(steps, static_cast<double>(last_step));
  has_later_rows_ = later != steps.end();
  const std::size_t kept = later - steps.begin();
  for (std::vector<double>& values : table_.columns) values.resize(kept);
}

std::string Series::text(bool magnetic, double latest) const {
  const std::vector<double> unknown(rows(), std::numeric_limits<double>::quiet_NaN());
  std::vector<const std::vector<double>*> columns;
  for (const auto& cell : series_cells(blank_row(magnetic))) {
    columns.push_back(std::ranges::count(names(), cell.first) > 0 ? &column(cell.first) : &unknown);
  }
  std::string all = series_header(magnetic);
  for (std::size_t row = 0; row < rows(); ++row) {
    all += fmt::format("{}", std::min((*columns[0])[row], latest));
    for (std::size_t n = 1; n < columns.size(); ++n) all += fmt::format(",{}", (*columns[n])[row]);
    all += '\n';
  }
  return all;
}

bool Series::is_as_written(bool magnetic) const {
  return !table_.has_other_lines && read_series_file(path_).starts_with(text(magnetic));
}

const std::vector<double>& Series::column(std::string_view name) const {
  const auto found = std::ranges::find(names(), name);
  if (found == names().end()) {
    throw InputError(fmt::format("{}: there is no column {}", path_.string(), name));
  }
  return table_.columns[found - names().begin()];
}

}  // namespace stiles
