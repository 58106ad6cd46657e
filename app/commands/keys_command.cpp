#include <fmt/format.h>

#include "app/command.hpp"
#include "io/config/config_reference.hpp"

namespace stiles {
namespace {

class KeysCommand : public Command {
 public:
  std::vector<Argument> arguments() override { return {}; }

  ExitStatus execute() override {
    fmt::print("{}", config_reference());
    return ExitStatus::done;
  }
};

}  // namespace

std::unique_ptr<Command> keys_command() { return std::make_unique<KeysCommand>(); }

}  // namespace stiles
