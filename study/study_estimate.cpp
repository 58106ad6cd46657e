#include "study/study_estimate.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "app/cluster/machine.hpp"
#include "app/run/output_size.hpp"
#include "app/run/solvers.hpp"
#include "app/summary.hpp"

namespace stiles {
namespace {

// Round figures for E2 once it has settled, and for the twins of E1.
constexpr GridSize model_grid{101, 128, 256};
constexpr double model_step = 10000;
constexpr double model_step_without_substeps = 2500;
constexpr double model_ns = 40;
/// A run's own speed counts once it has taken this many steps.
constexpr int steps_to_trust = 100;

double modelled_step(const Config& config) {
  if (config.stepping.fixed_step > 0) return config.stepping.fixed_step;
  const double refinement = std::max({(config.grid.radius - 1.0) / (model_grid.radius - 1),
                                      1.0 * config.grid.latitude / model_grid.latitude,
                                      1.0 * config.grid.longitude / model_grid.longitude});
  const bool poles_limit =
      config.solver == SolverKind::mpdata && !config.numerics.advection.polar_substeps;
  // The zonal spacing beside a pole shrinks with both latitude and longitude.
  const double step = poles_limit ? model_step_without_substeps / (refinement * refinement)
                                  : model_step / refinement;
  return std::min(config.star_stepping().longest(), step / relative_pace(config.equations()));
}

struct MemberCost {
  double steps = 0;    ///< left
  double seconds = 0;  ///< left, on one rank
  const char* basis = "ended";
};

MemberCost cost_left(const Study& study, const Member& member) {
  if (study.has_ended(member)) return {};
  const Config& config = member.config;
  const RunStatus status = study.run_of(member).status();
  const double time_left = std::max(config.end_time - status.clock.time, 0.0);
  if (status.clock.step >= steps_to_trust) {
    const double ratio = time_left / status.clock.time;
    return {ratio * static_cast<double>(status.clock.step),
            ratio * status.stepping_seconds * status.ranks, "measured"};
  }
  const double steps = time_left / modelled_step(config);
  return {steps, 1e-9 * model_ns * steps * config.grid.points() / config.symmetry, "model"};
}

}  // namespace

std::string study_estimate(const Study& study, int ranks) {
  std::size_t width = std::string("member").size();
  for (const Member& member : study.members) width = std::max(width, member.name().size());
  const auto row = [&](const std::string& name, const auto&... cells) {
    return fmt::format("{:{}}", name, width) +
           fmt::format("  {:16}{:>11}{:>7}{:>12}{:>14}{:>10}{:>10}{:>10}\n", cells...);
  };
  std::string text =
      row("member", "grid", "days", "ranks", "steps left", "time left", "basis", "memory", "disk");
  double all_seconds = 0;
  double most_memory = 0;
  double all_disk = 0;
  for (const Member& member : study.members) {
    const Config& config = member.config;
    const int used = ranks_that_fit(config, ranks);
    const MemberCost cost = cost_left(study, member);
    const double memory = run_memory_bytes(config, used);
    text += row(member.name(), format_grid(config.grid),
                fmt::format("{:.5g}", config.end_time / seconds_per_day), used,
                fmt::format("{:.0f}", cost.steps), format_wall_time(cost.seconds / used),
                cost.basis, format_bytes(memory), format_bytes(run_disk_bytes(config)));
    all_seconds += cost.seconds / used;
    most_memory = std::max(most_memory, memory);
    all_disk += run_disk_bytes(config);
  }
  text += row("all", "", "", "", "", format_wall_time(all_seconds), "", format_bytes(most_memory),
              format_bytes(all_disk));
  text += fmt::format(
      "\nThe model: {:g} ns per point and step, shared evenly by the ranks; analysis is left out.\n"
      "An adaptive step is {:g} s on {} points, and goes with the spacing.\n"
      "For MPDATA without polar sub-steps it is {:g} s there, and goes with its square.\n"
      "That is for the star of E1; for another it is scaled by its rotation or buoyancy.\n"
      "Expect a factor of two either way, and more for another star or on many nodes.\n",
      model_ns, model_step, format_grid(model_grid), model_step_without_substeps);
  if (most_memory > node_memory_bytes()) {
    text += fmt::format("Warning: this machine alone cannot run every member, with {} of memory\n",
                        format_bytes(node_memory_bytes()));
  }
  return text;
}

}  // namespace stiles
