// What a run tells its user: on standard error, and in log.txt.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "io/files.hpp"
#include "io/run/snapshot.hpp"

namespace stiles {

/// Only a log that `speaks` does anything, so all ranks can make the same calls. It never throws
/// once it is open: a run must not die of its log.
class RunLog {
 public:
  explicit RunLog(bool speaks);
  ~RunLog();
  RunLog(const RunLog&) = delete;
  RunLog& operator=(const RunLog&) = delete;

  /// Appends to this file from now on, starting with the lines so far.
  void open(const std::filesystem::path& path);
  void line(const std::string& text);
  /// For the file alone.
  void record(const std::string& text);

  void start_progress(double time, double end_time);
  /// A bar on a terminal, and now and then a plain line.
  void progress(Clock clock, double dt);
  /// What those say of the flow from now on.
  void watch(const Diagnostics& flow) { flow_ = flow; }

 private:
  void erase_bar();

  bool speaks_;
  bool terminal_;
  std::filesystem::path path_;
  std::optional<File> file_;
  std::string unrecorded_;
  Diagnostics flow_;
  bool bar_shown_ = false;
  double end_time_ = 0;
  double bar_wall_ = 0;   // when the bar was last drawn
  double line_wall_ = 0;  // when the last plain line came
  double line_time_ = 0;  // and the simulated time then
  double pace_ = 0;       // wall seconds per simulated second, before that line
};

}  // namespace stiles
