#include <fmt/format.h>

#include <algorithm>

#include "app/cluster/machine.hpp"
#include "app/command.hpp"
#include "app/report/control_numbers.hpp"
#include "app/run/cost_model.hpp"
#include "app/run/output_size.hpp"
#include "app/run/solvers.hpp"
#include "app/summary.hpp"
#include "core/error.hpp"
#include "io/config/config_layers.hpp"
#include "io/config/table_keys.hpp"
#include "io/run/snapshot.hpp"
#include "io/stars/description.hpp"

namespace stiles {
namespace {

Settings layer_of(const std::vector<std::string>& overrides) {
  Settings layer;
  for (const std::string& assignment : overrides) {
    for (const auto& [key, setting] : parse_override(assignment, config_key_names()))
      layer[key] = setting;
  }
  return layer;
}

/// None unless the document stands for a stellar model.
std::vector<std::string> describe_choices(const Document& document, const Settings& overrides) {
  std::vector<Choice> choices;
  stack_settings(document, {overrides}, &choices);
  std::vector<std::string> lines;
  if (!choices.empty()) lines.emplace_back("Chosen for this model; --set KEY=VALUE changes each:");
  for (const auto& [key, value, reason] : choices)
    lines.push_back(fmt::format("  {:40} {}", fmt::format("{}: {}", key, value), reason));
  return lines;
}

std::string describe_cost(const Config& config) {
  const StepCost cost = modelled_cost(config);
  const double steps = config.end_time / cost.step;
  return fmt::format(
      "Cost: about {:.0f} steps and {} on one fast core; `stiles bench` times this one", steps,
      format_wall_time(steps * cost.seconds));
}

void print_comments(const std::vector<std::string>& lines) {
  for (const std::string& line : lines) {
    fmt::print("# {}\n", line);
    if (line.starts_with("Warning:")) fmt::print(stderr, "{}\n", line);
  }
}

class CheckCommand : public Command {
 public:
  std::vector<Argument> arguments() override {
    return {required(config_argument(config_)),
            set_option(overrides_),
            {"--ranks", &ranks_, "Estimate the memory of this many ranks (default: 1)", "N"}};
  }

  ExitStatus execute() override {
    if (ranks_ < 1) throw InputError("--ranks must be at least 1");
    const Document document = find_config(config_);
    const Settings overrides = layer_of(overrides_);
    const Config config = resolve_config(document, {overrides});
    require_unchanged_table(config);
    const double memory = run_memory_bytes(config, ranks_);
    const double snapshots = count_snapshots(config);
    const double each = snapshot_bytes(config);
    // As comments, so that the whole output is a configuration.
    fmt::print("{}\n", to_yaml(config));
    print_comments(describe_background(config.background, config.mesh()));
    print_comments(describe_control_numbers(config));
    print_comments(describe_choices(document, overrides));
    print_comments({describe_cost(config)});
    fmt::print("# Memory: about {} on {} rank{}\n", format_bytes(memory), ranks_,
               ranks_ == 1 ? "" : "s in all");
    fmt::print("# Disk: about {}, for checkpoints and {:.0f} snapshots of {}\n",
               format_bytes(run_disk_bytes(config)), snapshots, format_bytes(each));
    if (memory > node_memory_bytes()) {
      fmt::print(stderr, "Warning: this machine alone cannot run it, with {} of memory\n",
                 format_bytes(node_memory_bytes()));
    }
    return ExitStatus::done;
  }

 private:
  std::string config_;
  std::vector<std::string> overrides_;
  int ranks_ = 1;
};

}  // namespace

std::unique_ptr<Command> check_command() { return std::make_unique<CheckCommand>(); }

}  // namespace stiles
