#include "app/cluster/binding.hpp"

#include <algorithm>
#include <array>

#include "app/cluster/cores.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

bool places_ranks(const std::string& word) {
  constexpr std::array marks{"bind", "pe=", "cpus-per", "cpu-set", "cpu-list", "rankfile"};
  return std::ranges::any_of(
      marks, [&](const char* mark) { return lower_case(word).find(mark) != std::string::npos; });
}

}  // namespace

std::vector<EnvironmentVariable> variables_for_threads(const std::vector<std::string>& launcher) {
  // srun gives each rank the job's --cpus-per-task.
  if (launcher.empty() || std::filesystem::path(launcher.front()).filename() == "srun") return {};
  if (std::any_of(launcher.begin() + 1, launcher.end(), places_ranks) || mapped_cores() > 0) {
    return {};
  }
  // Of Open MPI 4 and 5. Other launchers would refuse their flags, and bind to no single core.
  return {{"OMPI_MCA_hwloc_base_binding_policy", "none"},
          {"PRTE_MCA_hwloc_default_binding_policy", "none"}};
}

}  // namespace stiles
