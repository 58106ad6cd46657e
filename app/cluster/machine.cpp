#include "app/cluster/machine.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "app/cluster/control_groups.hpp"
#include "app/summary.hpp"
#include "core/error.hpp"

namespace stiles {
namespace {

struct ProcessLimit {
  double bytes = never;
  double used = 0;
  const char* name = "";

  double room() const { return std::max(bytes - used, 0.0); }
  std::string text() const {
    return fmt::format("{} limits each process to {}", name, format_bytes(bytes));
  }
};

/// The one of ulimit's two that leaves less room. They count all that is mapped, used or not.
ProcessLimit process_limit() {
  struct Kind {
    decltype(RLIMIT_AS) resource;
    const char* name;
    std::string label;
  };
  ProcessLimit tightest;
  for (const Kind& kind : {Kind{RLIMIT_AS, "ulimit -v (RLIMIT_AS)", "VmSize:"},
                           Kind{RLIMIT_DATA, "ulimit -d (RLIMIT_DATA)", "VmData:"}}) {
    rlimit limit{};
    if (getrlimit(kind.resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) continue;
    const std::string status = kernel_file("/proc/self/status");
    const std::size_t at = status.find(kind.label);
    const double kibibytes =
        at == std::string::npos ? 0 : std::strtod(&status[at + kind.label.size()], nullptr);
    const ProcessLimit one{static_cast<double>(limit.rlim_cur), 1024 * kibibytes, kind.name};
    if (one.room() < tightest.room()) tightest = one;
  }
  return tightest;
}

double installed_bytes() {
  return static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
}

constexpr const char* smaller_run = "use a coarser grid, more nodes, or numerics.precision: single";

void require_node_memory(double bytes) {
  const GroupLimit group = group_memory_limit();
  if (bytes > installed_bytes()) {
    throw InputError(fmt::format("the grid needs about {} of memory on this node, which has {}; {}",
                                 format_bytes(bytes), format_bytes(installed_bytes()),
                                 smaller_run));
  }
  if (bytes <= group.value) return;
  throw InputError(fmt::format(
      "the grid needs about {} of memory on this node, but the job's control group (cgroup) limits "
      "it to {}, in {}; ask for more, as with Slurm's --mem or a container's --memory, or {}",
      format_bytes(bytes), format_bytes(group.value), group.file.string(), smaller_run));
}

}  // namespace

double node_memory_bytes() { return std::min(installed_bytes(), group_memory_limit().value); }

void require_memory(double bytes, const Communicator& ranks) {
  const int neighbours = ranks.on_this_node().size();
  ranks.together([&] {
    const double own = bytes / ranks.size();
    const ProcessLimit limit = process_limit();
    // Where both fall short, the message names the tighter.
    if (limit.bytes * neighbours > node_memory_bytes()) require_node_memory(own * neighbours);
    if (own - library_bytes > limit.room()) {
      throw InputError(fmt::format(
          "the grid needs about {} of memory in each rank, but {}; raise that limit, take more "
          "ranks, or {}",
          format_bytes(own - library_bytes + limit.used), limit.text(), smaller_run));
    }
  });
}

void require_room(double bytes, const std::string& purpose) {
  const ProcessLimit limit = process_limit();
  if (bytes <= limit.room()) return;
  throw InputError(fmt::format("{} takes about {} of memory, but {}; raise that limit", purpose,
                               format_bytes(limit.used + bytes), limit.text()));
}

void spare_addresses() {
#ifdef M_ARENA_MAX
  if (process_limit().bytes != never) mallopt(M_ARENA_MAX, 1);
#endif
}

void claim_blas_buffer() {
  constexpr double buffer_bytes = 136e6;
  void* const take = dlsym(RTLD_DEFAULT, "blas_memory_alloc");
  void* const give_back = dlsym(RTLD_DEFAULT, "blas_memory_free");
  if (take == nullptr || give_back == nullptr || process_limit().bytes == never) return;
  require_room(buffer_bytes, "OpenBLAS");
  // It keeps what it is given back, for the next call.
  reinterpret_cast<void (*)(void*)>(give_back)(reinterpret_cast<void* (*)(int)>(take)(0));
}

std::string ulimit_note() {
  const ProcessLimit limit = process_limit();
  return limit.bytes == never ? "" : fmt::format(". Note that {}.", limit.text());
}

}  // namespace stiles
