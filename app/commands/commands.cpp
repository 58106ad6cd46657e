#include "app/command.hpp"

namespace stiles {

// Each is defined in the file of its name.
std::unique_ptr<Command> run_command();
std::unique_ptr<Command> check_command();
std::unique_ptr<Command> info_command();
std::unique_ptr<Command> keys_command();
std::unique_ptr<Command> submit_command();
std::unique_ptr<Command> analyze_command();
std::unique_ptr<Command> fit_command();
std::unique_ptr<Command> plot_command();
std::unique_ptr<Command> compare_command();
std::unique_ptr<Command> study_command();
std::unique_ptr<Command> bench_command();
std::unique_ptr<Command> selftest_command();
std::unique_ptr<Command> reproduce_command();

std::vector<CommandEntry> command_table() {
  return {
      {"run", Mode::resumable, run_command, "Start a run, or resume it"},
      {"check", Mode::serial, check_command, "Validate a configuration and estimate its needs"},
      {"info", Mode::serial, info_command, "Show the state of a run and its headline numbers"},
      {"keys", Mode::serial, keys_command, "Print the reference of configuration keys"},
      {"submit", Mode::serial, submit_command, "Run under Slurm, job after job, to the end"},
      {"analyze", Mode::parallel, analyze_command, "Measure spectra, budgets and dissipation"},
      {"fit", Mode::serial, fit_command, "Fit the dissipation, and write the spectral twin"},
      {"plot", Mode::serial, plot_command, "Draw the figures of a run, and write its report"},
      {"compare", Mode::serial, compare_command, "Set runs side by side"},
      {"study", Mode::serial, study_command, "Run a resolution study, from start to report"},
      {"bench", Mode::parallel, bench_command, "Measure the cost per grid point and step"},
      {"reproduce", Mode::parallel, reproduce_command, "Run a community benchmark, and compare"},
      {"selftest", Mode::parallel, selftest_command, "Check this build, in under a minute"},
  };
}

}  // namespace stiles
