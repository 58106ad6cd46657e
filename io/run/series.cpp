#include "io/run/series.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "core/error.hpp"
#include "io/files.hpp"

namespace stiles {
namespace {

std::vector<std::pair<std::string_view, double>> series_cells(const SeriesRow& row) {
  const Diagnostics& flow = row.diagnostics;
  std::vector<std::pair<std::string_view, double>> cells{{"time", row.clock.time},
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

/// The pieces that `separator` ends. What follows the last one is dropped.
std::vector<std::string_view> terminated_pieces(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  for (std::size_t end = 0; (end = text.find(separator)) != std::string_view::npos;) {
    pieces.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  return pieces;
}

std::vector<std::string_view> split_cells(std::string_view line) {
  if (line.ends_with('\r')) line.remove_suffix(1);
  std::vector<std::string_view> cells = terminated_pieces(line, ',');
  cells.push_back(line.substr(line.rfind(',') + 1));
  return cells;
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
  std::string text;
  try {
    text = read_file(path_);
  } catch (const RunError& error) {
    throw InputError(error.what());
  }
  if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);  // A spreadsheet has saved it.
  const std::vector<std::string_view> lines = terminated_pieces(text, '\n');
  if (lines.empty()) return;
  for (const std::string_view name : split_cells(lines.front())) names_.emplace_back(name);
  columns_.resize(names_.size());
  for (std::size_t line = 1; line < lines.size(); ++line) {
    const std::vector<std::string_view> cells = split_cells(lines[line]);
    if (cells.size() == 1 && cells.front().empty()) continue;
    add_row(cells, line + 1);
    const auto step = static_cast<std::int64_t>(column("step").back());
    if (step > last_step) {
      for (std::vector<double>& values : columns_) values.pop_back();
    }
    if (step >= last_step) break;
  }
}

void Series::add_row(const std::vector<std::string_view>& cells, std::size_t line) {
  if (cells.size() != names_.size()) {
    throw InputError(fmt::format("{}:{}: expected {} values, but found {}", path_.string(), line,
                                 names_.size(), cells.size()));
  }
  for (std::size_t n = 0; n < cells.size(); ++n) {
    const char* end = cells[n].data() + cells[n].size();
    const auto parsed = std::from_chars(cells[n].data(), end, columns_[n].emplace_back());
    if (parsed.ec != std::errc() || parsed.ptr != end) {
      throw InputError(fmt::format("{}:{}: {} is not a number", path_.string(), line, names_[n]));
    }
  }
}

std::string Series::text(bool magnetic) const {
  std::string all = series_header(magnetic);
  const auto cells = series_cells(blank_row(magnetic));
  for (std::size_t row = 0; row < rows(); ++row) {
    for (const auto& cell : cells) {
      const bool known = std::ranges::find(names_, cell.first) != names_.end();
      all += known ? fmt::format("{},", column(cell.first)[row]) : "nan,";
    }
    all.back() = '\n';
  }
  return all;
}

const std::vector<double>& Series::column(std::string_view name) const {
  const auto found = std::ranges::find(names_, name);
  if (found == names_.end()) {
    throw InputError(fmt::format("{}: there is no column {}", path_.string(), name));
  }
  return columns_[found - names_.begin()];
}

}  // namespace stiles
