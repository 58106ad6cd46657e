// Other programs, run to their end.
#pragma once

#include <csignal>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "physics/model.hpp"

namespace stiles {

struct EnvironmentVariable {
  std::string name;
  std::string value;
};

struct Subprocess {
  std::vector<std::string> words;  ///< the first is the program's path
  bool shows_output = false;       ///< or else its standard output is dropped
  /// Keeps the terminal's Ctrl-C from it. mpirun would kill its ranks before their checkpoint.
  bool own_group = false;
  int stop_with = SIGTERM;  ///< what it is sent on a stop_signal(), or at the deadline
  double deadline = never;  ///< on the clock of wall_seconds()
  int input = -1;           ///< a descriptor for its standard input; by default it has none
  std::vector<EnvironmentVariable> variables = {};  ///< it gets those that are not yet set
};

struct SubprocessEnd {
  int status = 0;  ///< 128 and the signal's number, if one killed it
  bool was_told_to_stop = false;
  std::string error;  ///< its message of failure, or else how it ended
};

/// Passes its standard error on. It is sent SIGTERM if this process dies. Throws RunError if no
/// process can be made.
SubprocessEnd run_subprocess(const Subprocess& subprocess);

/// As the shell would find it.
std::optional<std::string> find_program(const std::string& name);
/// Tells a tuned build of a package which program started it.
inline constexpr const char* launcher_variable = "STILES_STARTED_BY";
/// The program that the user called. In a package, that one runs on any node.
std::filesystem::path this_program();

}  // namespace stiles
