#include "app/cluster/walltime.hpp"
#include "app/command.hpp"
#include "app/run/simulation.hpp"
#include "io/run/run_choice.hpp"

namespace stiles {
namespace {

class RunCommand : public Command {
 public:
  std::vector<Argument> arguments() override {
    return {
        config_or_run_argument(words_.source),
        run_folder_option(words_.out),
        set_option(words_.overrides),
        {"--from", &words_.from,
         "Start from the last state of another run, on any grid, with the clock at zero", "RUN"},
        {"--walltime", &walltime_, "Stop with a checkpoint within this wall time, such as 4h", "T"},
        {"--overwrite", &words_.overwrite, "Remove the run in DIR, and start afresh"}};
  }

  ExitStatus execute() override {
    const Communicator ranks;
    RunChoice choice;
    ranks.on_root([&] { choice = choose_run(words_); });
    std::string folder = choice.folder;
    ranks.broadcast(folder);
    return simulate({.config = share_config(choice.config, ranks),
                     .folder = folder,
                     .from = words_.from,
                     .overwrite = words_.overwrite,
                     .deadline = deadline_of(walltime_)},
                    ranks);
  }

 private:
  RunWords words_;
  std::string walltime_;
};

}  // namespace

std::unique_ptr<Command> run_command() { return std::make_unique<RunCommand>(); }

}  // namespace stiles
