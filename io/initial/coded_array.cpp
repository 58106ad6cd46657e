#include "io/initial/coded_array.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "io/words.hpp"

namespace stiles {
namespace {

/// Some programs write these numbers as text.
std::vector<double> attribute_numbers(const ArrayFile& file, const std::string& attribute,
                                      const std::string& array) {
  const std::string text(trimmed(file.text(attribute, array)));
  if (text.empty()) return file.numbers(attribute, array);
  std::vector<double> values;
  for (const std::string& word : split(replaced(text, ",", " "), ' ')) {
    if (word.empty()) continue;
    char* end = nullptr;
    values.push_back(std::strtod(word.c_str(), &end));
    if (end == word.c_str()) {
      file.refuse(
          fmt::format("the {} of {} is {}, not a number", attribute, array, in_quotes(text)));
    }
  }
  return values;
}

/// What netCDF stores where nothing was written. Bytes have no such value.
std::optional<double> netcdf_fill(const NumberType& storage) {
  if (storage.kind == NumberType::Kind::real) return 9.9692099683868690e36;
  if (storage.bits == 8) return {};
  return storage.kind == NumberType::Kind::signed_integer ? 1 - std::ldexp(1, storage.bits - 1)
                                                          : std::ldexp(1, storage.bits) - 1;
}

}  // namespace

CodedArray::CodedArray(const ArrayFile& file, std::string name)
    : file_(&file), name_(std::move(name)) {
  const NumberType storage = file.storage(name_);
  const auto numbers = [&](const char* attribute) {
    return attribute_numbers(file, attribute, name_);
  };
  const auto first_or = [&](const char* attribute, double otherwise) {
    const std::vector<double> values = numbers(attribute);
    return values.empty() ? otherwise : values.front();
  };
  const bool is_single = storage.kind == NumberType::Kind::real && storage.bits == 32;
  if (storage.kind == NumberType::Kind::signed_integer &&
      lower_case(file.text("_Unsigned", name_)) == "true") {
    wrap_ = std::ldexp(1, storage.bits);
  }
  scale_ = first_or("scale_factor", 1);
  offset_ = first_or("add_offset", 0);

  for (const char* attribute : {"_FillValue", "missing_value", "fill_value", "FillValue"}) {
    for (const double value : numbers(attribute)) missing_.push_back(value);
  }
  // A fill of zero is how one leaves part of a field at rest.
  if (storage.fill && *storage.fill != 0) missing_.push_back(*storage.fill);
  if (const auto fill = netcdf_fill(storage); fill && numbers("_FillValue").empty() && wrap_ == 0) {
    missing_.push_back(*fill);
  }
  if (const std::vector<double> range = numbers("valid_range"); range.size() == 2) {
    lowest_ = range[0];
    highest_ = range[1];
  }
  lowest_ = first_or("valid_min", lowest_);
  highest_ = first_or("valid_max", highest_);
  // An attribute may have been written in double precision beside values in single.
  const auto as_stored = [&](double& value) {
    if (is_single && std::abs(value) <= std::numeric_limits<float>::max()) {
      value = static_cast<float>(value);
    }
    if (value < 0 && std::isfinite(value)) value += wrap_;
  };
  std::ranges::for_each(missing_, as_stored);
  as_stored(lowest_);
  as_stored(highest_);
}

std::vector<double> CodedArray::read(const hdf5::Slab& slab) const {
  std::vector<double> values(slab.size());
  file_->read(name_, slab, values);
  for (double& value : values) {
    if (value < 0) value += wrap_;
    bool is_missing = value < lowest_ || value > highest_;
    for (const double mark : missing_) is_missing = is_missing || value == mark;
    value = is_missing ? std::numeric_limits<double>::quiet_NaN() : value * scale_ + offset_;
  }
  return values;
}

std::string units_of(const ArrayFile& file, const std::string& array) {
  for (const char* attribute : {"units", "unit", "Units", "Unit", "UNITS"}) {
    std::string text(trimmed(file.text(attribute, array)));
    if (!text.empty()) return text;
  }
  return "";
}

std::string description_of(const ArrayFile& file, const std::string& array) {
  return lower_case(file.text("standard_name", array) + " " + file.text("long_name", array) + " " +
                    file.text("description", array));
}

}  // namespace stiles
