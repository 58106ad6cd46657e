// The arrays of a file that another program wrote, be it HDF5, netCDF-4 or netCDF-3.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/netcdf/hdf5_handle.hpp"

namespace stiles {

/// How an array's numbers are stored.
struct NumberType {
  enum class Kind { real, signed_integer, unsigned_integer };
  Kind kind = Kind::real;
  int bits = 64;
  std::optional<double> fill = {};  ///< what the container gives where nothing was written
};

/// No MPI here. Every failure throws InputError with the path.
class ArrayFile {
 public:
  /// Tells the format by the content.
  static std::unique_ptr<ArrayFile> open(const std::filesystem::path& path);
  virtual ~ArrayFile() = default;

  [[noreturn]] void refuse(const std::string& fault) const;

  /// All of them; one in a group has a name like "group/name".
  virtual std::vector<std::string> arrays() const = 0;
  virtual hdf5::Shape shape(const std::string& array) const = 0;
  /// Empty for an axis without a name.
  virtual std::vector<std::string> dimensions(const std::string& array) const = 0;
  virtual NumberType storage(const std::string& array) const = 0;
  /// The stored numbers, with no attribute applied.
  virtual void read(const std::string& array, const hdf5::Slab& slab,
                    std::span<double> values) const = 0;

  /// An attribute of an array, or of the file for "/". Empty if it is absent or of the other kind.
  virtual std::string text(const std::string& attribute, const std::string& array) const = 0;
  virtual std::vector<double> numbers(const std::string& attribute,
                                      const std::string& array) const = 0;

 protected:
  explicit ArrayFile(std::filesystem::path path) : path_(std::move(path)) {}

 private:
  std::filesystem::path path_;
};

}  // namespace stiles
