// What a command of the program is. A new one is a file of its own and a line in commands.cpp.
#pragma once

#include <memory>
#include <string>
#include <variant>
#include <vector>

namespace stiles {

enum class ExitStatus { done = 0, failed = 1, bad_input = 2, stopped = 75 };

/// One argument of a command, and the member that receives it. A member that the user does not set
/// keeps its value.
struct Argument {
  /// "--name" for an option or a flag, or "NAME" for a positional argument.
  std::string name;
  /// A bool makes a flag, and a vector an argument that may be repeated.
  std::variant<bool*, int*, double*, std::string*, std::vector<std::string>*> target;
  std::string help;
  std::string value_name = {};  ///< what the help calls an option's value
  bool required = false;
};

inline Argument required(Argument argument) {
  argument.required = true;
  return argument;
}

inline Argument config_argument(std::string& config) {
  return {"CONFIG", &config,
          "A YAML file, the name of a shipped configuration, or a stellar model"};
}
inline Argument config_or_run_argument(std::string& source) {
  return required({"CONFIG", &source,
                   "A YAML file, the name of a shipped configuration, a stellar model, or the "
                   "folder of a run to resume"});
}
inline Argument run_folder_option(std::string& out) {
  return {"--out", &out, "The run's folder (default: that which holds CONFIG, or else runs/NAME)",
          "DIR"};
}
inline Argument set_option(std::vector<std::string>& overrides) {
  return {"--set", &overrides, "Override one key, as in grid.latitude=32", "KEY=VALUE"};
}
inline Argument run_argument(std::string& run) {
  return required({"RUN", &run, "The folder of a run"});
}
inline Argument window_option(std::string& window) {
  return {"--window", &window,
          "The times to average over, such as 300d:750d or 10turnovers: (default: the last 40 "
          "rotations, or the second half of a run that is shorter or has a magnetic field or a "
          "luminosity, without accelerated time)",
          "A:B"};
}
inline Argument json_flag(bool& json) { return {"--json", &json, "Print JSON alone"}; }

class Command {
 public:
  virtual ~Command() = default;
  virtual std::vector<Argument> arguments() = 0;
  /// Fails by throwing InputError or RunError, on all ranks alike.
  virtual ExitStatus execute() = 0;
};

enum class Mode {
  serial,    ///< One process, which must make no MPI call. Under mpirun the root alone runs it.
  parallel,  ///< All ranks, with MPI and PETSc running. Words after "--" go to PETSc.
  resumable  ///< As parallel, and a signal ends simulate() in a checkpoint.
};

struct CommandEntry {
  const char* name;
  Mode mode;
  std::unique_ptr<Command> (*make)();
  const char* help;
};

std::vector<CommandEntry> command_table();

}  // namespace stiles
