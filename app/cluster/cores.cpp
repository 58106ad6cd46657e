#include "app/cluster/cores.hpp"

#include <fmt/format.h>
#include <sched.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <set>

#include "app/cluster/machine.hpp"
#include "io/config/config.hpp"

namespace stiles {
namespace {

/// 0 if the variable is not set to a count.
int count_in_environment(const char* name) {
  const char* text = std::getenv(name);
  return text == nullptr ? 0 : std::clamp<long>(std::strtol(text, nullptr, 10), 0, most_threads);
}

/// The share of the processor that a container gives its processes, in cores; 0 if it is all.
int container_cores() {
  const std::string limit = kernel_file("/sys/fs/cgroup/cpu.max");  // "quota period"
  char* rest = nullptr;
  const double quota = std::strtod(limit.c_str(), &rest);
  const double period = std::strtod(rest, nullptr);
  return quota > 0 && period > 0 ? static_cast<int>(std::max(1.0, quota / period)) : 0;
}

}  // namespace

bool under_mpi_launcher() {
  return std::getenv("PMIX_RANK") != nullptr || std::getenv("PMI_RANK") != nullptr;
}

int usable_cores() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof(allowed), &allowed) != 0) return 1;
  std::set<std::string> cores;
  for (int cpu = 0; cpu < CPU_SETSIZE; ++cpu) {
    if (!CPU_ISSET(cpu, &allowed)) continue;
    const std::string siblings = kernel_file(
        fmt::format("/sys/devices/system/cpu/cpu{}/topology/thread_siblings_list", cpu));
    cores.insert(siblings.empty() ? std::to_string(cpu) : siblings);
  }
  const int count = static_cast<int>(cores.size());
  const int share = container_cores();
  return share > 0 ? std::min(count, share) : count;
}

int choose_threads(int wanted, double points, const Communicator& ranks) {
  // A smaller tile would spend more on its edges than the thread saves. The cap is a courtesy to
  // the other users of a large machine.
  constexpr double points_per_thread = 20000;
  constexpr int most_unasked = 16;
  if (wanted == 0) wanted = count_in_environment("OMP_NUM_THREADS");
  if (wanted == 0) {
    // A launcher may let a rank see the cores of all the others.
    const int offered = under_mpi_launcher()
                            ? std::min(count_in_environment("SLURM_CPUS_PER_TASK"), usable_cores())
                            : std::min(usable_cores(), most_unasked);
    wanted =
        std::max(1, std::min(offered, static_cast<int>(points / ranks.size() / points_per_thread)));
  }
  return -static_cast<int>(ranks.max(-wanted));
}

}  // namespace stiles
