// The snapshots of a window, for the commands that average over them. No MPI here.
#pragma once

#include <map>

#include "io/run/run_folder.hpp"
#include "io/run/series/window.hpp"

namespace stiles {

struct WindowSnapshots {
  /// `text` is as for parse_window, with the run reaching `last_time` or its last snapshot.
  WindowSnapshots(const RunFolder& folder, const std::string& text, const Config& config,
                  double last_time = 0);

  Window window;
  double accelerated_until = 0;
  std::vector<TimedSnapshot> all;     ///< that can be opened, in order of time
  std::vector<TimedSnapshot> within;  ///< of those
  /// What is wrong with each of the others, unless its neighbours place it outside the window.
  std::vector<std::string> faults;
  std::vector<std::string> warnings;  ///< about the window
};

/// Reads whole variables a few spheres at a time, and checks them as it goes.
class CheckedSnapshot {
 public:
  /// Throws InputError unless the file is on `mesh`.
  CheckedSnapshot(const std::filesystem::path& path, const Mesh& mesh, bool verifies_checksums);

  /// Throws InputError on a value that is not finite, or once a whole variable misses its checksum.
  void read(const std::string& name, Range radii, std::span<double> values);
  const Snapshot& snapshot() const { return snapshot_; }

 private:
  struct Tally {
    std::uint64_t checksum = 0;
    int radii = 0;
  };

  Snapshot snapshot_;
  bool verifies_checksums_;
  std::map<std::string, Tally> tallies_;
};

/// The step whose tendencies a snapshot holds, in seconds; 0 if it holds none.
double recorded_step(const Snapshot& snapshot);
/// How much older its magnetic field is than its flow: half a step, for the MPDATA solver.
double field_lag(const Snapshot& snapshot, SolverKind solver);

}  // namespace stiles
