#include "io/run/run_lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>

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

struct flock lock_on(off_t start, off_t length, short type = F_WRLCK) {
  struct flock lock{};
  lock.l_type = type;
  lock.l_start = start;
  lock.l_len = length;  // 0 reaches to any end
  return lock;
}

/// A copy that `cp -al` made shares the file, so each folder holds one byte of it, after its inode.
off_t byte_of(const std::filesystem::path& folder) {
  constexpr ino_t bytes = 2'000'000'011;
  struct stat status{};
  stat(folder.c_str(), &status);
  return 1 + static_cast<off_t>(status.st_ino % bytes);
}

/// What must be free. Where nothing shares the file it is all, since not every file system shows
/// the same inode on all nodes.
struct flock claim_of(const std::filesystem::path& folder) {
  return is_shared_file(lock_path(folder)) ? lock_on(byte_of(folder), 1) : lock_on(0, 0);
}

}  // namespace

RunLock::RunLock(const std::filesystem::path& folder) : file_(lock_path(folder), O_RDWR | O_CREAT) {
  const double deadline = wall_seconds() + lock_patience;
  struct flock lock = claim_of(folder);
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
  const off_t own = byte_of(folder);
  for (struct flock rest : {lock_on(0, own, F_UNLCK), lock_on(own + 1, 0, F_UNLCK)}) {
    fcntl(file_.descriptor(), F_OFD_SETLK, &rest);
  }
}

bool RunLock::is_free(const std::filesystem::path& folder) {
  if (!is_present(lock_path(folder))) return true;
  try {
    const File file(lock_path(folder), O_RDONLY);
    struct flock lock = claim_of(folder);
    return fcntl(file.descriptor(), F_OFD_GETLK, &lock) == 0 && lock.l_type == F_UNLCK;
  } catch (const RunError&) {
    return false;
  }
}

}  // namespace stiles
