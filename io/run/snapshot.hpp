// The flow at one time, as a netCDF-4 file with CF attributes.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>

#include "io/config/config.hpp"
#include "io/netcdf/netcdf_reader.hpp"
#include "io/netcdf/netcdf_writer.hpp"
#include "physics/solver.hpp"

namespace stiles {

inline constexpr int format_version = 1;

/// Where a run stands.
struct Clock {
  double time = 0;
  std::int64_t step = 0;
};

/// Collective. It holds one variable in memory at a time. `dt` is the step that led here, to which
/// the solver's extra fields refer.
void write_snapshot(const std::filesystem::path& path, const Config& config, Clock clock, double dt,
                    Solver& solver, const Communicator& ranks);
/// The same without the extra fields, for a file that holds more.
void add_snapshot(NetcdfWriter& file, const Config& config, Clock clock, Solver& solver);
/// A block's place in a variable of one time.
hdf5::Slab slab_of(const Block& block);
/// About the size of a snapshot.
double snapshot_bytes(const Config& config);

/// A file that write_snapshot made. No MPI here; a fault throws InputError on this rank alone, so
/// call it within Communicator::together.
class Snapshot {
 public:
  explicit Snapshot(const std::filesystem::path& path);

  Clock clock() const { return clock_; }
  const Mesh& mesh() const { return mesh_; }
  Config config() const;
  /// Fills a dense array over any block of the mesh, in cgs units.
  void read(Variable variable, const Block& block, std::span<double> values) const;
  const NetcdfReader& file() const { return file_; }

 private:
  NetcdfReader file_;
  Clock clock_;
  Mesh mesh_;
};

}  // namespace stiles
