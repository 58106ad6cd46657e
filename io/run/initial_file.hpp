// An initial state that a user wrote with h5py or xarray.
#pragma once

#include <array>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "io/netcdf/netcdf_reader.hpp"
#include "physics/solver.hpp"

namespace stiles {

/// No MPI here; a fault throws InputError on this rank alone.
class InitialFile {
 public:
  /// Checks the file's shapes and coordinates against the mesh.
  InitialFile(const std::filesystem::path& path, Mesh mesh, const Variables& variables);

  /// Fills a dense array over `block`, with zeros if the file lacks the variable.
  void read(Variable variable, const Block& block, std::span<double> values) const;
  /// Arrays of three or more dimensions under other names, which may be misspelt.
  std::vector<std::string> unused_fields() const;

 private:
  /// For radius, latitude and longitude.
  template <class T>
  using PerAxis = std::array<T, 3>;

  bool is_known(const std::string& name) const { return std::ranges::count(known_, name) > 0; }
  PerAxis<std::size_t> locate_axes(const std::string& variable) const;
  std::vector<std::size_t> match_nodes(std::size_t axis) const;

  NetcdfReader file_;
  Mesh mesh_;
  std::vector<std::string> known_;                // the names of the solver's variables
  PerAxis<std::vector<double>> nodes_;            // of the mesh, in a file's units
  PerAxis<std::vector<std::size_t>> file_index_;  // of each of them
};

}  // namespace stiles
