// The one file that sees CLI11, which is slow to compile.
#include "app/commands/command_line.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <limits>

#include "core/error.hpp"
#include "io/config/quantity.hpp"
#include "io/version.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

// Numbers read as they do in a configuration; CLI11 would take 064 for octal.
void assign_word(const std::string& word, double& target) { target = parse_quantity(word); }

void assign_word(const std::string& word, int& target) {
  const std::uint64_t count = parse_count(word);
  if (count > std::numeric_limits<int>::max()) throw InputError("is too large");
  target = static_cast<int>(count);
}

// An empty word is most often a shell variable that was not set.
void assign_word(const std::string& word, std::string& target) {
  if (word.empty()) throw InputError("must not be empty");
  target = word;
}

CLI::Option* add_argument(CLI::App& parser, const Argument& argument, bool* flag) {
  return parser.add_flag(argument.name, *flag, argument.help);
}

CLI::Option* add_argument(CLI::App& parser, const Argument& argument,
                          std::vector<std::string>* list) {
  CLI::Option* option = parser.add_option(argument.name, *list, argument.help);
  // An option takes one value each time, so that it does not swallow what follows.
  return option->allow_extra_args(!option->nonpositional());
}

template <class Value>
CLI::Option* add_argument(CLI::App& parser, const Argument& argument, Value* target) {
  const auto assign = [name = argument.name, target](const std::string& word) {
    try {
      assign_word(word, *target);
    } catch (const InputError& rule) {
      throw InputError(fmt::format("{}: {} (got {})", name, rule.what(), in_quotes(word)));
    }
  };
  return parser.add_option_function<std::string>(argument.name, assign, argument.help);
}

void declare_argument(CLI::App& parser, const Argument& argument) {
  std::visit([&](auto* target) { return add_argument(parser, argument, target); }, argument.target)
      ->type_name(argument.value_name)
      ->required(argument.required);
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
         "\n`stiles COMMAND --help` lists a command's arguments. Try: stiles run sun\n"
         "The manual begins at docs/index.md, in the source or under share/doc/stiles.\n"
         "If a run goes wrong, see docs/troubleshooting.md.\n";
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
