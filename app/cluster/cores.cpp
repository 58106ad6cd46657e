#include "app/cluster/cores.hpp"

#include <fmt/format.h>
#include <sched.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <initializer_list>
#include <set>
#include <vector>

#include "app/cluster/control_groups.hpp"
#include "io/config/config.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

int count_in(const char* text) {
  constexpr long most_cores = 1 << 20;
  return text == nullptr ? 0 : std::clamp<long>(std::strtol(text, nullptr, 10), 0, most_cores);
}

/// That of the first of these variables that is set to a count, or 0.
int count_in_environment(std::initializer_list<const char*> names) {
  for (const char* name : names) {
    if (const int count = count_in(std::getenv(name)); count > 0) return count;
  }
  return 0;
}

/// The cores that Slurm, Torque, Grid Engine or LSF has granted; 0 outside a job. Not every site
/// confines a job to them.
int cores_of_job(int ranks) {
  const int on_node = count_in_environment({"SLURM_CPUS_ON_NODE", "SLURM_JOB_CPUS_PER_NODE",
                                            "PBS_NUM_PPN", "NSLOTS", "LSB_DJOB_NUMPROC"});
  return on_node > 0 ? on_node : ranks * count_in_environment({"SLURM_CPUS_PER_TASK"});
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

int mapped_cores() {
  for (const char* name :
       {"OMPI_MCA_rmaps_base_mapping_policy", "PRTE_MCA_rmaps_default_mapping_policy"}) {
    const char* const value = std::getenv(name);
    const std::string policy = lower_case(value == nullptr ? "" : value);
    if (const std::size_t at = policy.find("pe="); at != std::string::npos) {
      return count_in(&policy[at + 3]);
    }
  }
  return 0;
}

int threads_under_launcher() {
  const int asked = count_in_environment({"OMP_NUM_THREADS"});
  if (asked > 0) return asked;
  if (mapped_cores() > 0) return mapped_cores();
  return std::max(1, count_in_environment({"SLURM_CPUS_PER_TASK"}));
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
  cores = static_cast<int>(std::min<double>(cores, group_core_limit().value / node.size()));
  // On further nodes, mpirun's own job step may have set those variables.
  if (const int granted = cores_of_job(node.size()); granted > 0 && node.size() == ranks.size()) {
    cores = std::min(cores, granted / node.size());
  }
  return std::max(1, cores);
}

int choose_threads(int wanted, double points, const Communicator& ranks) {
  // A smaller tile would spend more on its edges than the thread saves. The cap is a courtesy to
  // the other users of a large machine.
  constexpr double points_per_thread = 20000;
  constexpr int most_unasked = 16;
  if (wanted > 0) return wanted;
  int offered = under_mpi_launcher()
                    ? threads_under_launcher()
                    : count_in_environment({"OMP_NUM_THREADS", "SLURM_CPUS_PER_TASK"});
  if (offered == 0) offered = std::max(most_unasked, cores_of_job(1));
  const int useful = static_cast<int>(points / ranks.size() / points_per_thread);
  const int count =
      std::max(1, std::min({offered, most_threads, useful, cores_of_this_rank(ranks)}));
  return -static_cast<int>(ranks.max(-count));
}

}  // namespace stiles
