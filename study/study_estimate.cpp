#include "study/study_estimate.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "app/cluster/machine.hpp"
#include "app/run/cost_model.hpp"
#include "app/run/output_size.hpp"
#include "app/run/solvers.hpp"
#include "app/summary.hpp"

namespace stiles {
namespace {

/// A run's own speed counts once it has taken this many steps.
constexpr int steps_to_trust = 100;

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
  const StepCost cost = modelled_cost(config);
  return {time_left / cost.step, time_left / cost.step * cost.seconds, "model"};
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
  text +=
      "\nThe model is for fast cores that share a member evenly, and leaves out the analysis.\n"
      "`stiles bench` times a configuration on this machine.\n";
  if (most_memory > node_memory_bytes()) {
    text += fmt::format("Warning: this machine alone cannot run every member, with {} of memory\n",
                        format_bytes(node_memory_bytes()));
  }
  return text;
}

}  // namespace stiles
