#include "app/cluster/machine.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <sstream>

#include "app/summary.hpp"
#include "core/error.hpp"
#include "io/files.hpp"
#include "physics/model.hpp"

namespace stiles {
namespace {

/// The tightest limit among this process's control groups, which Slurm and containers set.
double control_group_limit() {
  double limit = never;
  std::istringstream groups(kernel_file("/proc/self/cgroup"));
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.starts_with("0::/");
    if (!unified && line.find(":memory:/") == std::string::npos) continue;
    const std::filesystem::path root = unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
    const char* name = unified ? "memory.max" : "memory.limit_in_bytes";
    for (std::filesystem::path group = line.substr(line.find('/'));; group = group.parent_path()) {
      const double bytes =
          std::strtod(kernel_file(root / group.relative_path() / name).c_str(), nullptr);
      if (bytes > 0) limit = std::min(limit, bytes);
      if (!group.has_relative_path()) break;
    }
  }
  return limit;
}

/// What ulimit leaves to one process.
double process_memory_limit() {
  double bytes = never;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
    }
  }
  return bytes;
}

}  // namespace

std::string kernel_file(const std::filesystem::path& path) {
  try {
    return read_file(path);
  } catch (const RunError&) {
    return "";
  }
}

double node_memory_bytes() {
  const double installed =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  return std::min(installed, control_group_limit());
}

void require_memory(double bytes, const Communicator& ranks) {
  const int neighbours = ranks.on_this_node().size();
  ranks.together([&] {
    const double needed = bytes * neighbours / ranks.size();
    const double offered = std::min(node_memory_bytes(), neighbours * process_memory_limit());
    if (needed <= offered) return;
    throw InputError(
        fmt::format("the grid needs about {} of memory on this node, which offers {}; "
                    "use a coarser grid, more nodes, or numerics.precision: single",
                    format_bytes(needed), format_bytes(offered)));
  });
}

}  // namespace stiles
