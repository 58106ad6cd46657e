// The limits that Slurm, systemd and containers set through control groups, of either version.
#pragma once

#include <filesystem>
#include <string>

#include "physics/model.hpp"

namespace stiles {

/// A file under /proc or /sys; empty if the kernel does not offer it.
std::string kernel_file(const std::filesystem::path& path);

struct GroupLimit {
  double value = never;
  std::filesystem::path file = {};  ///< that sets it
};

// Each is the tightest among this process's groups and all that enclose them. Tests give a `root`.

/// In bytes. It counts the mark above which the kernel stalls a process.
GroupLimit group_memory_limit(const std::filesystem::path& root = "/");
/// The share of the processor, in cores.
GroupLimit group_core_limit(const std::filesystem::path& root = "/");

}  // namespace stiles
