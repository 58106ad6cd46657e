// Keeps two processes out of one folder. The kernel holds the lock, so it ends with its process,
// however that dies.
#pragma once

#include <filesystem>

#include "io/files.hpp"

namespace stiles {

class RunLock {
 public:
  /// Throws InputError if another process holds the folder.
  explicit RunLock(const std::filesystem::path& folder);

  /// False on a file system without locks.
  bool is_effective() const { return effective_; }
  /// True if it is certain that no process holds the folder.
  static bool is_free(const std::filesystem::path& folder);

 private:
  File file_;
  bool effective_ = true;
};

}  // namespace stiles
