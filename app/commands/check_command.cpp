#include <fmt/core.h>

#include "app/cluster/machine.hpp"
#include "app/command.hpp"
#include "app/run/output_size.hpp"
#include "app/run/solvers.hpp"
#include "app/summary.hpp"
#include "core/error.hpp"
#include "io/run/snapshot.hpp"

namespace stiles {
namespace {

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
    const double snapshots = count_snapshots(config);
    const double each = snapshot_bytes(config);
    // As comments, so that the whole output is a configuration.
    fmt::print("{}\n# Memory: about {} on {} rank{}\n", to_yaml(config),
               format_bytes(run_memory_bytes(config, ranks_)), ranks_,
               ranks_ == 1 ? "" : "s in all");
    fmt::print("# Disk: about {}, for checkpoints and {:.0f} snapshots of {}\n",
               format_bytes(run_disk_bytes(config)), snapshots, format_bytes(each));
    if (run_memory_bytes(config, ranks_) > node_memory_bytes()) {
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
