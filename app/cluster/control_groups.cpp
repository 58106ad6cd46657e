#include "app/cluster/control_groups.hpp"

#include <algorithm>
#include <cstdlib>
#include <vector>

#include "core/error.hpp"
#include "io/files.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

namespace fs = std::filesystem;

/// A folder that shows a hierarchy from the group `top` down.
struct GroupMount {
  fs::path folder;
  fs::path top = "/";
};

bool lists(const std::string& commas, const std::string& word) {
  return std::ranges::count(split(commas, ','), word) > 0;
}

/// Of version 1's hierarchy with that controller, or of version 2's if there is none.
std::vector<GroupMount> mounts_of(const std::string& controller, const fs::path& root) {
  std::vector<GroupMount> mounts{{fs::path("/sys/fs/cgroup") / controller}};
  for (const std::string& line : split(kernel_file(root / "proc/self/mountinfo"), '\n')) {
    // "id parent device top folder options... - type source controllers"
    const std::vector<std::string> words = split(line, ' ');
    if (words.size() < 10) continue;
    const std::string& type = words[words.size() - 3];
    if (controller.empty() ? type == "cgroup2"
                           : type == "cgroup" && lists(words.back(), controller)) {
      mounts.push_back({words[4], words[3]});
    }
  }
  return mounts;
}

/// The folders of this process's groups that may have the controller, and of all that enclose them.
std::vector<fs::path> group_folders(const std::string& controller, const fs::path& root) {
  std::vector<fs::path> folders;
  for (const std::string& line : split(kernel_file(root / "proc/self/cgroup"), '\n')) {
    // "id:controllers:group"
    const std::vector<std::string> parts = split(line, ':');
    if (parts.size() < 3 || !(parts[1].empty() || lists(parts[1], controller))) continue;
    const fs::path group = line.substr(parts[0].size() + parts[1].size() + 2);
    for (const GroupMount& mount : mounts_of(parts[1].empty() ? "" : controller, root)) {
      fs::path folder = root / mount.folder.relative_path();
      folders.push_back(folder);
      for (const fs::path& name : group.lexically_relative(mount.top)) {
        if (name == "." || name == "..") break;
        folders.push_back(folder /= name);
      }
    }
  }
  return folders;
}

/// "max", −1 and a missing file all give a number that is not above 0.
double number_in(const std::string& text) { return std::strtod(text.c_str(), nullptr); }

void tighten(GroupLimit& limit, double value, const fs::path& file) {
  if (value > 0 && value < limit.value) limit = {value, file};
}

}  // namespace

std::string kernel_file(const fs::path& path) {
  try {
    return read_file(path);
  } catch (const RunError&) {
    return "";
  }
}

GroupLimit group_memory_limit(const fs::path& root) {
  GroupLimit limit;
  for (const fs::path& folder : group_folders("memory", root)) {
    for (const char* name : {"memory.max", "memory.high", "memory.limit_in_bytes"}) {
      tighten(limit, number_in(kernel_file(folder / name)), folder / name);
    }
  }
  return limit;
}

GroupLimit group_core_limit(const fs::path& root) {
  GroupLimit limit;
  const auto take = [&](const fs::path& file, const std::string& quota, const std::string& period) {
    if (number_in(period) > 0) tighten(limit, number_in(quota) / number_in(period), file);
  };
  for (const fs::path& folder : group_folders("cpu", root)) {
    const std::vector<std::string> both = split(kernel_file(folder / "cpu.max"), ' ');
    if (both.size() == 2) take(folder / "cpu.max", both[0], both[1]);
    take(folder / "cpu.cfs_quota_us", kernel_file(folder / "cpu.cfs_quota_us"),
         kernel_file(folder / "cpu.cfs_period_us"));
  }
  return limit;
}

}  // namespace stiles
