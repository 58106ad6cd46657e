#include <fmt/format.h>

#include "app/cluster/machine.hpp"
#include "app/command.hpp"
#include "app/report/control_numbers.hpp"
#include "app/run/output_size.hpp"
#include "app/run/solvers.hpp"
#include "app/summary.hpp"
#include "core/error.hpp"
#include "io/config/table_keys.hpp"
#include "io/run/snapshot.hpp"
#include "io/stars/description.hpp"

namespace stiles {
namespace {

std::vector<double> radii_of(const Config& config) {
  if (config.solver == SolverKind::spectral) return config.spectral_setup().mesh().radius;
  return uniform_mesh(config.grid, config.star.inner_radius(), config.star.radius).radius;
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
    const Config config = load_config(config_, overrides_);
    require_unchanged_table(config);
    const double memory = run_memory_bytes(config, ranks_);
    const double snapshots = count_snapshots(config);
    const double each = snapshot_bytes(config);
    // As comments, so that the whole output is a configuration.
    fmt::print("{}\n", to_yaml(config));
    print_comments(describe_background(config.background, radii_of(config)));
    print_comments(describe_control_numbers(config));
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
