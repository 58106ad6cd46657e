#pragma once

#include <memory>
#include <string>
#include <vector>

#include "app/command.hpp"

namespace stiles {

struct Invocation {
  std::unique_ptr<Command> command;  ///< with its arguments set; null after --help or --version
  Mode mode = Mode::serial;
  std::vector<std::string> petsc_options;
  std::string answer;  ///< to --help or --version
};

/// Takes the words after the program's name. Throws InputError.
Invocation parse_command_line(const std::vector<std::string>& words);

}  // namespace stiles
