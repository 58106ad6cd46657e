// An array as its attributes say to read it: packing, missing values and units.
#pragma once

#include <limits>
#include <string>
#include <vector>

#include "io/initial/array_file.hpp"

namespace stiles {

class CodedArray {
 public:
  /// `file` must outlive it.
  CodedArray(const ArrayFile& file, std::string name);

  /// The unpacked values, with NaN for each that is marked as missing or invalid.
  std::vector<double> read(const hdf5::Slab& slab) const;

 private:
  const ArrayFile* file_;
  std::string name_;
  double wrap_ = 0;  // added to a negative integer that stands for an unsigned one
  std::vector<double> missing_;
  double lowest_ = -std::numeric_limits<double>::infinity();
  double highest_ = std::numeric_limits<double>::infinity();
  double scale_ = 1;
  double offset_ = 0;
};

/// The attribute `units`, or one of its other spellings; empty if there is none.
std::string units_of(const ArrayFile& file, const std::string& array);
/// Its standard name, long name and description, in lower case.
std::string description_of(const ArrayFile& file, const std::string& array);

}  // namespace stiles
