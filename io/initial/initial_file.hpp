// An initial state that a user wrote with h5py, xarray or another code.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "io/initial/coded_array.hpp"
#include "io/initial/file_axes.hpp"
#include "physics/variable.hpp"

namespace stiles {

/// No MPI here; a fault throws InputError on this rank alone.
class InitialFile {
 public:
  /// Checks the shapes, coordinates and units of those of `variables` that the file holds.
  InitialFile(const std::filesystem::path& path, Mesh mesh, const Star& star,
              const Variables& variables);

  bool has(Variable variable) const { return fields_.contains(variable.name); }
  /// Fills a dense array over `block`, in cgs units; with zeros if the file lacks the variable.
  void read(Variable variable, const Block& block, std::span<double> values) const;
  /// How the variable's values were converted, such as "from m s-1".
  const std::string& conversion(Variable variable) const {
    return fields_.at(variable.name).conversion;
  }
  /// Lines for the log: how the coordinates were understood, and all that is not read.
  const std::vector<std::string>& remarks() const { return remarks_; }

 private:
  struct StoredField {
    CodedArray array;
    std::array<FileAxis, 3> axes;
    double factor = 1;  ///< to cgs units
    std::string conversion = {};
  };

  void add_field(Variable variable, const Star& star);
  void remark(const std::string& line);
  void name_the_rest();
  std::vector<double> read_sphere(Variable variable, int level) const;

  std::unique_ptr<ArrayFile> file_;
  Mesh mesh_;
  std::map<std::string_view, StoredField> fields_;
  std::vector<std::string> remarks_;
};

/// The warning for a start that brings a magnetic field to a run without one; empty otherwise.
std::string unused_field_warning(const std::vector<std::string>& arrays, const Variables& wanted);

}  // namespace stiles
