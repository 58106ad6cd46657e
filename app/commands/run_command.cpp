#include "app/cluster/walltime.hpp"
#include "app/command.hpp"
#include "app/run/simulation.hpp"

namespace stiles {
namespace {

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
    request_.deadline = deadline_of(walltime_);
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
