// Writes netCDF-4 files through HDF5, from one rank or many.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "core/communicator.hpp"
#include "io/files.hpp"
#include "io/netcdf/hdf5_handle.hpp"

namespace stiles {

struct Attribute {
  std::string name;
  std::variant<std::string, double, int> value;
};
using Attributes = std::vector<Attribute>;

enum class Storage { float64, int32 };
enum class ReadBack { if_in_doubt, always };

/// The file gets its name on publish(), and vanishes without. Every method is collective, takes the
/// same arguments on all ranks (but for write's slab and values) and throws RunError on all alike.
/// Communicator(MPI_COMM_SELF) makes a serial writer. Each variable gets a checksum.
class NetcdfWriter {
 public:
  NetcdfWriter(std::filesystem::path path, Communicator ranks);
  ~NetcdfWriter();

  /// Attributes of the file, or of one of its variables.
  void describe(const Attributes& attributes, const std::string& variable = "/");
  /// A dimension without values.
  void add_dimension(const std::string& name, std::size_t size);
  /// A dimension, and the variable of the same name that holds its values.
  void add_coordinate(const std::string& name, std::span<const double> values,
                      const Attributes& attributes, Storage storage = Storage::float64);
  /// The same for the record (unlimited) dimension, along which tools such as ncrcat join files. A
  /// variable that has it must have it first.
  void add_record_coordinate(const std::string& name, std::span<const double> values,
                             const Attributes& attributes);
  /// A variable that the root holds whole, with the last dimension varying fastest.
  void add_variable(const std::string& name, const std::vector<std::string>& dimensions,
                    std::span<const double> values, const Attributes& attributes,
                    Storage storage = Storage::float64);
  /// A variable of which each rank holds a slab, possibly an empty one.
  void add_distributed(const std::string& name, const std::vector<std::string>& dimensions,
                       const hdf5::Slab& slab, std::span<const double> values,
                       const Attributes& attributes, Storage storage = Storage::float64);

  /// Closes the file and gives it its name. It is first read back against its checksums if that is
  /// asked for, or if a failed write could have gone unnoticed.
  void publish(ReadBack read_back = ReadBack::if_in_doubt);

 private:
  void attempt(const std::function<void()>& work);
  std::string explain(const std::string& symptom) const;
  void reserve(std::size_t bytes);
  void create(const std::string& name, const std::vector<std::string>& dimensions, Storage storage);
  void write(const std::string& name, const hdf5::Shape& shape, const hdf5::Slab& slab,
             std::span<const double> values);
  void write_from_root(const std::string& name, const hdf5::Shape& shape,
                       std::span<const double> values);
  void add_checksum(const std::string& name, std::uint64_t part);
  void make_scale(const std::string& name, const std::string& label);
  void attach(const std::string& name, const std::vector<std::string>& dimensions);
  hdf5::Shape shape_of(const std::vector<std::string>& dimensions) const;
  hdf5::Handle open(const std::string& name) const;

  std::filesystem::path path_;
  Communicator ranks_;
  std::optional<Draft> draft_;  // on the root
  std::size_t reserved_ = 0;
  bool has_its_space_ = true;  // false where the file system cannot reserve any
  bool is_open_ = false;
  std::map<std::string, std::size_t> dimensions_;
  std::string record_dimension_;
  hdf5::Handle file_;
};

}  // namespace stiles
