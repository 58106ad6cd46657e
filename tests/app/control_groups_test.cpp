#include "app/cluster/control_groups.hpp"

#include <map>

#include "io/files.hpp"
#include "io/scratch_folder.hpp"
#include "tests/catch.hpp"

namespace stiles {
namespace {

/// What the kernel would show, by path.
class KernelFiles {
 public:
  explicit KernelFiles(const std::map<std::string, std::string>& files) {
    for (const auto& [name, text] : files) {
      make_folder((root() / name).parent_path());
      replace_file(root() / name, text);
    }
  }
  std::filesystem::path root() const { return folder_ / "root"; }

 private:
  ScratchFolder folder_;
};

TEST_CASE("control groups: the tightest of all that enclose the process counts") {
  const KernelFiles kernel({{"proc/self/cgroup", "0::/slurm/job:7/step\n"},
                            {"sys/fs/cgroup/cpu.max", "800000 100000\n"},
                            {"sys/fs/cgroup/slurm/job:7/cpu.max", "125000 50000\n"},
                            {"sys/fs/cgroup/slurm/job:7/step/cpu.max", "max 100000\n"},
                            {"sys/fs/cgroup/slurm/other/cpu.max", "100000 100000\n"},
                            {"sys/fs/cgroup/slurm/memory.high", "3000\n"},
                            {"sys/fs/cgroup/slurm/job:7/memory.max", "4000\n"},
                            {"sys/fs/cgroup/slurm/job:7/step/memory.max", "max\n"}});
  CHECK(group_core_limit(kernel.root()).value == 2.5);
  CHECK(group_memory_limit(kernel.root()).value == 3000);
  CHECK(group_memory_limit(kernel.root()).file ==
        kernel.root() / "sys/fs/cgroup/slurm/memory.high");
}

TEST_CASE("control groups: version 1, where a container sees only its own part") {
  const KernelFiles kernel(
      {{"proc/self/cgroup",
        "5:cpuset:/small\n4:cpu,cpuacct:/docker/a/job\n3:memory:/docker/a\n0::/\n"},
       {"proc/self/mountinfo",
        "32 31 0:29 /docker/a /groups/cpu,cpuacct rw shared:9 - cgroup cgroup rw,cpu,cpuacct\n"},
       {"groups/cpu,cpuacct/cpu.cfs_quota_us", "-1\n"},
       {"groups/cpu,cpuacct/cpu.cfs_period_us", "100000\n"},
       {"groups/cpu,cpuacct/job/cpu.cfs_quota_us", "300000\n"},
       {"groups/cpu,cpuacct/job/cpu.cfs_period_us", "100000\n"},
       {"sys/fs/cgroup/cpu/small/cpu.cfs_quota_us", "100000\n"},
       {"sys/fs/cgroup/cpu/small/cpu.cfs_period_us", "100000\n"},
       {"sys/fs/cgroup/memory/memory.limit_in_bytes", "5000\n"}});
  CHECK(group_core_limit(kernel.root()).value == 3);
  CHECK(group_memory_limit(kernel.root()).value == 5000);
}

TEST_CASE("control groups: without any there is no limit") {
  const KernelFiles kernel({});
  CHECK(group_core_limit(kernel.root()).value == never);
  CHECK(group_memory_limit(kernel.root()).value == never);
}

}  // namespace
}  // namespace stiles
