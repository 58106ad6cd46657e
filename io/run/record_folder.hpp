// A run's longitude means, or its slices: records in order of time. No MPI here.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "io/netcdf/record_file.hpp"
#include "io/run/run_folder.hpp"

namespace stiles {

inline constexpr const char* means_folder = "means";
inline constexpr const char* slices_folder = "slices";

/// Each file is named after the step of its first record. Another begins only when the layout
/// changes, as when a resumed run takes its slices at other radii.
class RecordFolder {
 public:
  explicit RecordFolder(const std::filesystem::path& path) : files_(path) {}

  /// The step of the last record up to `step`, or −1. Throws InputError for a damaged file.
  std::int64_t last_step_until(std::int64_t step) const;
  /// Whether it has a record from after the start, or a file that cannot be read.
  bool has_more_than_a_start() const;
  /// The first file that cannot stem from a run which has reached `step`, and whose last due record
  /// is that of `last_due`: it has a record between the two, or cannot be read.
  std::optional<std::filesystem::path> first_foreign_file(std::int64_t last_due,
                                                          std::int64_t step) const;
  /// Removes the records of later steps.
  void remove_after(std::int64_t step);
  /// Must come before append. The time and the step are added to it.
  void set_layout(RecordLayout layout);
  void append(Clock clock, std::vector<double> record);
  void sync() const;

 private:
  StepFiles files_;
  RecordLayout layout_;
  std::optional<RecordFile> current_;
};

/// The steps of a file's records, up to `last`. After a power cut, the records that were counted
/// but never reached the disk hold zeros, so the steps are taken only while they rise.
std::vector<std::int64_t> record_steps(const RecordFile& file, std::int64_t last);

}  // namespace stiles
