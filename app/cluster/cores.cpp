#include "app/cluster/cores.hpp"

#include <fmt/format.h>
#include <sched.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <set>
#include <vector>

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

int distinct_cores(const cpu_set_t& allowed) {
  std::set<std::string> cores;
  for (int cpu = 0; cpu < CPU_SETSIZE; ++cpu) {
    if (!CPU_ISSET(cpu, &allowed)) continue;
    const std::string siblings = kernel_file(
        fmt::format("/sys/devices/system/cpu/cpu{}/topology/thread_siblings_list", cpu));
    cores.insert(siblings.empty() ? std::to_string(cpu) : siblings);
  }
  return static_cast<int>(cores.size());
}

}  // namespace

bool under_mpi_launcher() {
  return std::getenv("PMIX_RANK") != nullptr || std::getenv("PMI_RANK") != nullptr;
}

int cores_of_this_rank(const Communicator& ranks) {
  cpu_set_t own{};
  sched_getaffinity(0, sizeof(own), &own);  // A failure leaves no core, and so a share of 1.
  const Communicator node = ranks.on_this_node();
  std::vector<cpu_set_t> all(node.size());
  check_mpi(
      MPI_Allgather(&own, sizeof(own), MPI_BYTE, all.data(), sizeof(own), MPI_BYTE, node.handle()));
  const auto sharing = std::ranges::count_if(all, [&](cpu_set_t common) {
    CPU_AND(&common, &common, &own);
    return CPU_COUNT(&common) > 0;
  });
  int cores = distinct_cores(own) / std::max(1, static_cast<int>(sharing));
  if (const int limit = container_cores(); limit > 0) cores = std::min(cores, limit / node.size());
  return std::max(1, cores);
}

int choose_threads(int wanted, double points, const Communicator& ranks) {
  // A smaller tile would spend more on its edges than the thread saves. The cap is a courtesy to
  // the other users of a large machine.
  constexpr double points_per_thread = 20000;
  constexpr int most_unasked = 16;
  if (wanted > 0) return wanted;
  int offered = count_in_environment("OMP_NUM_THREADS");
  if (offered == 0) {
    offered = under_mpi_launcher() ? count_in_environment("SLURM_CPUS_PER_TASK") : most_unasked;
  }
  const int useful = static_cast<int>(points / ranks.size() / points_per_thread);
  const int count = std::max(1, std::min({offered, useful, cores_of_this_rank(ranks)}));
  return -static_cast<int>(ranks.max(-count));
}

}  // namespace stiles
