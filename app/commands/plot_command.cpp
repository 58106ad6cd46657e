#include "app/command.hpp"
#include "app/report/figures.hpp"

namespace stiles {
namespace {

class PlotCommand : public Command {
 public:
  std::vector<Argument> arguments() override {
    return {run_argument(run_),
            window_option(window_),
            {"--mean", &options_.means,
             "Also draw this longitude mean against time, such as entropy or emf_phi", "NAME"},
            {"--movie", &options_.movie,
             "Also make a film of the slices: all of them, or those of --window"}};
  }

  ExitStatus execute() override {
    options_.windowed = !window_.empty();
    draw_figures(Comparison({run_}, window_), run_, options_);
    return ExitStatus::done;
  }

 private:
  std::string run_;
  std::string window_;
  FigureOptions options_;
};

}  // namespace

std::unique_ptr<Command> plot_command() { return std::make_unique<PlotCommand>(); }

}  // namespace stiles
