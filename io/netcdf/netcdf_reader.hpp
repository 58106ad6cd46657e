// Reads netCDF-4 and plain HDF5 files. No MPI here: each rank opens the file for itself.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/netcdf/hdf5_handle.hpp"

namespace stiles {

/// Every failure throws InputError, with the path. Numbers of any stored type arrive as doubles.
class NetcdfReader {
 public:
  explicit NetcdfReader(std::filesystem::path path);

  const std::filesystem::path& path() const { return path_; }
  /// Throws InputError with the path and `fault`.
  [[noreturn]] void refuse(const std::string& fault) const;

  std::vector<std::string> variables() const;
  /// False for a dimension without values.
  bool has(const std::string& variable) const;
  hdf5::Shape shape(const std::string& variable) const;
  /// From the attached scales, or else h5py's labels; empty for an axis without a name.
  std::vector<std::string> dimensions(const std::string& variable) const;

  std::vector<double> read(const std::string& variable) const;
  void read(const std::string& variable, const hdf5::Slab& slab, std::span<double> values) const;

  /// An attribute of the file, or of one of its variables, if it is there and of that kind.
  std::optional<double> number(const std::string& name, const std::string& variable = "/") const;
  std::optional<std::string> text(const std::string& name, const std::string& variable = "/") const;

  /// Throws unless all attributes of the file can be read. HDF5 checks them as it goes.
  void verify_header() const;

 private:
  void with(const std::string& object, const std::function<void(const hdf5::Handle&)>& work) const;

  std::filesystem::path path_;
  hdf5::Handle file_;
};

}  // namespace stiles
