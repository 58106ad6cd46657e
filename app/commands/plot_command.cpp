#include "app/command.hpp"
#include "app/report/figures.hpp"

namespace stiles {
namespace {

class PlotCommand : public Command {
 public:
  std::vector<Argument> arguments() override {
    return {run_argument(run_), window_option(window_)};
  }

  ExitStatus execute() override {
    draw_figures(Comparison({run_}, window_), run_);
    return ExitStatus::done;
  }

 private:
  std::string run_;
  std::string window_;
};

}  // namespace

std::unique_ptr<Command> plot_command() { return std::make_unique<PlotCommand>(); }

}  // namespace stiles
