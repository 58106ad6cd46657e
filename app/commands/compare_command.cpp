#include <fmt/format.h>

#include <cstdio>

#include "app/command.hpp"
#include "app/report/figures.hpp"
#include "core/error.hpp"

namespace stiles {
namespace {

class CompareCommand : public Command {
 public:
  std::vector<Argument> arguments() override {
    return {
        required({"RUN", &runs_, "The folders of the runs"}),
        window_option(window_),
        {"--out", &out_, "The folder for the report and its figures (default: comparison)", "DIR"},
        {"--no-figures", &no_figures_, "Print the table, and write nothing"},
        json_flag(json_)};
  }

  ExitStatus execute() override {
    const Comparison comparison(runs_, window_);
    std::error_code error;
    if (!no_figures_ && is_present(out_) &&
        (!std::filesystem::is_directory(out_, error) || RunFolder(out_).holds_run())) {
      throw InputError(fmt::format("{} is a file or a run; choose another --out", out_));
    }
    const std::string json = comparison_json(comparison);
    fmt::print("{}", json_ ? json : comparison.text());
    if (no_figures_) return ExitStatus::done;
    std::fflush(stdout);
    make_folder(out_);
    replace_file(std::filesystem::path(out_) / "comparison.json", json);
    draw_figures(comparison, out_);
    return ExitStatus::done;
  }

 private:
  std::vector<std::string> runs_;
  std::string window_;
  std::string out_ = "comparison";
  bool no_figures_ = false;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> compare_command() { return std::make_unique<CompareCommand>(); }

}  // namespace stiles
