#include "io/run/run_lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <cerrno>
#include <chrono>
#include <thread>

#include "core/error.hpp"
#include "core/timers.hpp"

namespace stiles {
namespace {

/// Ranks outlive a killed mpirun by about a second.
constexpr double lock_patience = 2;

// It is never removed: a process could otherwise lock a file that has just lost its name.
std::filesystem::path lock_path(const std::filesystem::path& folder) { return folder / ".lock"; }

struct flock whole_file_lock() {
  struct flock lock{};
  lock.l_type = F_WRLCK;
  return lock;
}

}  // namespace

RunLock::RunLock(const std::filesystem::path& folder) : file_(lock_path(folder), O_RDWR | O_CREAT) {
  const double deadline = wall_seconds() + lock_patience;
  struct flock lock = whole_file_lock();
  while (fcntl(file_.descriptor(), F_OFD_SETLK, &lock) != 0) {
    if (errno != EAGAIN && errno != EACCES && errno != EINTR) {
      effective_ = false;
      return;
    }
    if (wall_seconds() > deadline) {
      throw InputError(
          fmt::format("{} is in use: another stiles is running there, and holds its "
                      "lock; wait for it, or choose another --out",
                      folder.string()));
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
}

bool RunLock::is_free(const std::filesystem::path& folder) {
  if (!is_present(lock_path(folder))) return true;
  try {
    const File file(lock_path(folder), O_RDONLY);
    struct flock lock = whole_file_lock();
    return fcntl(file.descriptor(), F_OFD_GETLK, &lock) == 0 && lock.l_type == F_UNLCK;
  } catch (const RunError&) {
    return false;
  }
}

}  // namespace stiles
