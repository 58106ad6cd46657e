// Runs a community benchmark, and puts its results beside the published ones.
#include <fmt/format.h>

#include "app/command.hpp"
#include "app/commands/benchmark_cases.hpp"
#include "app/run/simulation.hpp"
#include "app/summary.hpp"
#include "core/error.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

std::vector<std::string> case_names() {
  std::vector<std::string> names;
  for (const auto& entry : benchmark_cases()) names.push_back(entry.first);
  return names;
}

class ReproduceCommand : public Command {
 public:
  std::vector<Argument> arguments() override {
    return {
        {"CASE", &name_, alternatives(case_names())},
        {"--list", &list_, "Print the cases, one on a line"},
        set_option(overrides_),
        {"--from", &from_, "Start from the last state of this run, and go on for time.end", "RUN"},
        json_flag(json_)};
  }

  ExitStatus execute() override {
    const Communicator ranks;
    if (list_) {
      if (ranks.is_root()) {
        for (const std::string& name : case_names()) fmt::print("{}\n", name);
      }
      return ExitStatus::done;
    }
    if (name_.empty()) throw InputError("CASE is required: " + alternatives(case_names()));
    if (!benchmark_cases().contains(name_)) {
      throw InputError(
          fmt::format("CASE must be {}, not {}", alternatives(case_names()), in_quotes(name_)));
    }
    const Config config = load_shared_config(name_, overrides_, ranks);

    Summary summary;
    bool agrees = true;
    for (const auto& [name, value, published, tolerance] :
         benchmark_cases().at(name_)({config, from_, ranks})) {
      const double difference = value / published - 1;
      const bool within = std::abs(difference) <= tolerance;
      agrees = agrees && within;
      summary.add(json_ ? name + "/value" : name,
                  json_ ? Summary::Value(value) : fmt::format("{:.6g}", value),
                  fmt::format("published {:.8g}: {:+.3f}%, {} {:g}%", published, 100 * difference,
                              within ? "within" : "OUTSIDE", 100 * tolerance));
      if (!json_) continue;
      summary.add(name + "/published", published);
      summary.add(name + "/difference", difference);
      summary.add(name + "/tolerance", tolerance);
    }
    if (ranks.is_root()) summary.print(json_);
    return agrees ? ExitStatus::done : ExitStatus::failed;
  }

 private:
  std::string name_;
  std::string from_;
  std::vector<std::string> overrides_;
  bool json_ = false;
  bool list_ = false;
};

}  // namespace

std::unique_ptr<Command> reproduce_command() { return std::make_unique<ReproduceCommand>(); }

}  // namespace stiles
