// The one file that sees CLI11, which is slow to compile.
#include "app/command_line.hpp"

#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <type_traits>

#include "core/error.hpp"
#include "io/version.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

void declare_argument(CLI::App& parser, const Argument& argument) {
  const auto add = [&]<class Value>(Value* target) {
    if constexpr (std::is_same_v<Value, bool>) {
      return parser.add_flag(argument.name, *target, argument.help);
    } else {
      CLI::Option* option = parser.add_option(argument.name, *target, argument.help);
      // An option takes one value each time, so that it does not swallow what follows.
      if (option->nonpositional()) option->allow_extra_args(false);
      return option->type_name(argument.value_name);
    }
  };
  std::visit(add, argument.target)->required(argument.required);
}

Invocation answer_with(std::string text) {
  Invocation invocation;
  invocation.answer = std::move(text);
  return invocation;
}

Invocation parse_arguments(const CommandEntry& entry, std::vector<std::string> words) {
  Invocation invocation{entry.make(), entry.mode, {}, {}};
  CLI::App parser(entry.help, fmt::format("stiles {}", entry.name));
  for (const Argument& argument : invocation.command->arguments()) {
    declare_argument(parser, argument);
  }
  if (entry.mode != Mode::serial) {
    parser.footer("Words after -- go to PETSc, as in: -- -ksp_monitor");
    const auto dashes = std::ranges::find(words, "--");
    if (dashes != words.end()) invocation.petsc_options.assign(dashes + 1, words.end());
    words.erase(dashes, words.end());
  }
  std::ranges::reverse(words);  // CLI11 takes them from the back.
  try {
    parser.parse(words);
  } catch (const CLI::CallForHelp&) {
    return answer_with(parser.help());
  } catch (const CLI::ParseError& error) {
    throw InputError(fmt::format("{}; see `stiles {} --help`", error.what(), entry.name));
  }
  return invocation;
}

std::string program_help() {
  std::string text =
      "Implicit large-eddy simulation of convection in rotating stars\n"
      "Usage: stiles COMMAND [ARGUMENTS]\n\n";
  for (const CommandEntry& entry : command_table()) {
    text += fmt::format("  {:10}{}\n", entry.name, entry.help);
  }
  return text +
         "\n`stiles COMMAND --help` lists a command's arguments. Try: stiles run quickstart\n";
}

}  // namespace

Invocation parse_command_line(const std::vector<std::string>& words) {
  if (words.empty()) throw InputError("a command is needed\n\n" + program_help());
  const std::string& first = words.front();
  if (first == "--help" || first == "-h" || first == "help") return answer_with(program_help());
  if (first == "--version") return answer_with(program_version() + "\n");
  std::vector<std::string> names;
  for (const CommandEntry& entry : command_table()) {
    if (first == entry.name) return parse_arguments(entry, {words.begin() + 1, words.end()});
    names.emplace_back(entry.name);
  }
  throw InputError(
      fmt::format("{} is not a command; use {}", in_quotes(first), alternatives(names)));
}

}  // namespace stiles
