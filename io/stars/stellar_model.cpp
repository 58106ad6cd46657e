#include "io/stars/stellar_model.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <memory>

#include "core/error.hpp"
#include "core/split_mix.hpp"
#include "io/stars/formats.hpp"
#include "io/text_file.hpp"

namespace stiles {
namespace {

struct ModelBytes {
  std::string content;
  bool was_packed = false;
};

/// zlib passes a file that is not gzipped through as it is.
ModelBytes unpacked(const StellarModel& model) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(model.origin, error)) {
    model.refuse(error ? error.message() : "it is not a file");
  }
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> file(gzopen(model.origin.c_str(), "rb"),
                                                        gzclose);
  if (!file) model.refuse(std::strerror(errno));
  ModelBytes bytes{"", gzdirect(file.get()) == 0};
  std::string piece(1 << 16, '\0');
  for (int count = 0; (count = gzread(file.get(), piece.data(), piece.size())) > 0;) {
    bytes.content.append(piece, 0, count);
    if (bytes.content.size() > largest_model_file) {
      model.refuse(
          fmt::format("it is larger than the limit of {} MB", largest_model_file / 1'000'000));
    }
  }
  int status = Z_OK;
  gzerror(file.get(), &status);
  if (status == Z_ERRNO) model.refuse(std::strerror(errno));
  if (status != Z_OK) model.refuse("it is gzipped, but truncated or damaged");
  return bytes;
}

void read_any_format(StellarModel& model) {
  ModelBytes bytes = unpacked(model);
  if (bytes.content.starts_with("\x89HDF")) {
    return bytes.was_packed ? read_gsm_image(bytes.content, model) : read_gsm(model.origin, model);
  }
  const std::string text = decode_text(std::move(bytes.content), model.origin);
  const Lines lines = lines_with_text(text);
  if (lines.empty()) model.refuse("it is empty");
  if (is_mesa(lines)) return read_mesa(lines, model);
  if (is_fgong(lines)) return read_fgong(lines, model);
  if (is_gyre(lines)) return read_gyre(lines, model);
  read_plain_table(lines, model);
}

void keep_points(StellarModel& model, const std::vector<std::size_t>& points) {
  for (const StellarModel::Member member : StellarModel::columns()) {
    StellarModel::Column& column = model.*member;
    if (column.empty()) continue;
    StellarModel::Column kept;
    for (const std::size_t point : points) kept.push_back(column[point]);
    column = kept;
  }
}

/// The quantity whose value at this point is unusable, if any.
const char* fault_at(const StellarModel& model, std::size_t point) {
  constexpr std::array names{"radius", "density", "temperature", "pressure",     "mass", "gravity",
                             "N²",     "N² r/g",  "Γ₁",          "∇_ad",         "c_p",  "δ",
                             "∇",      "∇_rad",   "mixing type", "rotation rate"};
  constexpr std::size_t positive_ones = 6;
  for (std::size_t n = 0; n < names.size(); ++n) {
    const StellarModel::Column& column = model.*StellarModel::columns()[n];
    if (column.empty()) continue;
    if (!std::isfinite(column[point]) || (n < positive_ones && column[point] <= 0)) return names[n];
  }
  return nullptr;
}

/// Puts the centre first. The centre and the surface may be singular, and radii may repeat.
void tidy(StellarModel& model) {
  const StellarModel::Column& radius = model.radius;
  std::vector<std::size_t> points;
  for (std::size_t n = 0; n < radius.size(); ++n) {
    if (const char* const fault = fault_at(model, n); fault == nullptr) {
      points.push_back(n);
    } else if (n > 0 && n + 1 < radius.size()) {
      model.refuse(
          fmt::format("the {} of its point {} is not a number, or out of range", fault, n + 1));
    }
  }
  if (points.size() < fewest_model_points) {
    model.refuse(fmt::format("it has only {} usable points; is it truncated?", points.size()));
  }
  if (radius[points.front()] > radius[points.back()]) std::ranges::reverse(points);
  std::vector<std::size_t> distinct{points.front()};
  for (const std::size_t point : points) {
    const double step = radius[point] / radius[distinct.back()] - 1;
    if (step < -1e-6) model.refuse(fmt::format("its radius turns back at point {}", point + 1));
    if (step > 1e-9) distinct.push_back(point);
  }
  if (distinct.size() < fewest_model_points) model.refuse("it has too few different radii");
  keep_points(model, distinct);
}

}  // namespace

StellarModel::Column StellarModel::stamped(Column values) {
  for (const double value : values) {
    fingerprint = split_mix(fingerprint ^ std::bit_cast<std::uint64_t>(value), 0);
  }
  return values;
}

void StellarModel::refuse(const std::string& fault) const {
  throw InputError(fmt::format("{}: {}", origin, fault));
}

StellarModel read_stellar_model(const std::filesystem::path& path) {
  StellarModel model{path.string()};
  read_any_format(model);
  for (const double value :
       {model.surface_radius, model.total_mass, model.gravitational_constant}) {
    if (!std::isfinite(value) || value < 0)
      model.refuse("its header has a mass, radius or G that is not a positive number");
  }
  if (model.radius.size() > most_model_points) {
    model.refuse(fmt::format("it has more than the limit of {} points", most_model_points));
  }
  tidy(model);
  return model;
}

double value_at(const StellarModel::Column& nodes, const StellarModel::Column& values, double x) {
  const auto n = std::upper_bound(nodes.begin() + 1, nodes.end() - 1, x) - nodes.begin();
  const double part = (x - nodes[n - 1]) / (nodes[n] - nodes[n - 1]);
  return std::lerp(values[n - 1], values[n], std::clamp(part, 0.0, 1.0));
}

}  // namespace stiles
