#include "app/command.hpp"
#include "app/simulation.hpp"
#include "core/error.hpp"
#include "core/timers.hpp"
#include "io/quantity.hpp"

namespace stiles {
namespace {

/// Taken before main, since starting MPI counts against a wall limit too.
const double launched_at = wall_seconds();

double parse_walltime(const std::string& text) {
  try {
    const double seconds = parse_quantity(text, clock_units());
    if (seconds <= 0) throw InputError("must be above 0");
    return seconds;
  } catch (const InputError& rule) {
    throw InputError("--walltime " + text + ": " + rule.what());
  }
}

class RunCommand : public Command {
 public:
  std::vector<Argument> arguments() override {
    return {
        required(config_argument(config_)),
        {"--out", &out_, "The run's folder (default: runs/NAME)", "DIR"},
        set_option(overrides_),
        {"--from", &from_,
         "Start from the last state of another run, on any grid, with the clock at zero", "RUN"},
        {"--walltime", &walltime_, "Stop with a checkpoint within this wall time, such as 4h", "T"},
        {"--overwrite", &request_.overwrite, "Remove the run in DIR, and start afresh"}};
  }

  ExitStatus execute() override {
    const Communicator ranks;
    request_.config = load_shared_config(config_, overrides_, ranks);
    request_.folder = out_.empty() ? "runs/" + request_.config.name : out_;
    request_.from = from_;
    if (!walltime_.empty()) request_.deadline = launched_at + parse_walltime(walltime_);
    return simulate(request_, ranks);
  }

 private:
  std::string config_;

  std::string out_;
  std::string from_;
  std::string walltime_;
  std::vector<std::string> overrides_;
  RunRequest request_;
};

}  // namespace

std::unique_ptr<Command> run_command() { return std::make_unique<RunCommand>(); }

}  // namespace stiles
