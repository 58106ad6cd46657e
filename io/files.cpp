#include "io/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <system_error>
#include <utility>

#include "core/error.hpp"

namespace stiles {

namespace fs = std::filesystem;

namespace {

/// Hands the rest of a file to `take`, piece by piece.
template <class Take>
void read_pieces(const File& file, const fs::path& path, Take take) {
  std::array<char, 65536> buffer{};
  while (true) {
    const ssize_t count = read(file.descriptor(), buffer.data(), buffer.size());
    if (count == 0) return;
    if (count > 0) {
      take(std::string_view(buffer.data(), count));
    } else if (errno != EINTR) {
      throw_file_error("read", path, errno);
    }
  }
}

void copy_through_draft(const fs::path& from, const fs::path& to) {
  const Draft draft(to);
  read_pieces(File(from, O_RDONLY), from,
              [&](std::string_view piece) { draft.file().write(piece); });
  draft.publish();
}

int open_file(const fs::path& path, int flags) {
  if ((flags & O_APPEND) != 0) unshare_file(path);
  return open(path.c_str(), flags | O_CLOEXEC, 0666);
}

/// A draft that a killed process left behind may be linked to a file of another run.
fs::path vacated(fs::path path) {
  unlink(path.c_str());
  return path;
}

}  // namespace

void throw_file_error(std::string_view action, const fs::path& path, int code) {
  throw RunError(fmt::format("cannot {} {}: {}", action, path.string(),
                             std::generic_category().message(code)));
}

File::File(fs::path path, int flags)
    : path_(std::move(path)), descriptor_(open_file(path_, flags)) {
  const int code = errno;
  if (descriptor_ < 0) {
    throw_file_error((flags & O_ACCMODE) == O_RDONLY ? "read" : "write", path_, code);
  }
}

File::~File() { close(descriptor_); }

std::string File::read_all() const {
  std::string text;
  read_pieces(*this, path_, [&](std::string_view piece) { text += piece; });
  return text;
}

void File::write(std::string_view text) const {
  while (!text.empty()) {
    const ssize_t count = ::write(descriptor_, text.data(), text.size());
    if (count >= 0) {
      text.remove_prefix(count);
    } else if (errno != EINTR) {
      throw_file_error("write", path_, errno);
    }
  }
}

void File::sync() const {
  // EINVAL: this kind of file has nothing to sync.
  if (fsync(descriptor_) != 0 && errno != EINVAL) throw_file_error("write", path_, errno);
}

bool File::reserve(std::uintmax_t bytes) const {
  // Not posix_fallocate: its stand-in for file systems without the call writes to the file.
  while (fallocate(descriptor_, 0, 0, static_cast<off_t>(bytes)) != 0) {
    if (errno == EOPNOTSUPP || errno == ENOSYS) return false;
    if (errno != EINTR) throw_file_error("write", path_, errno);
  }
  return true;
}

bool File::is_shared() const {
  struct stat status{};
  return fstat(descriptor_, &status) == 0 && status.st_nlink > 1;
}

Draft::Draft(fs::path path)
    : path_(std::move(path)), file_(vacated(name_for(path_)), O_WRONLY | O_CREAT | O_TRUNC) {}

Draft::~Draft() { unlink(name_for(path_).c_str()); }

void Draft::publish() const {
  file_.sync();
  const fs::path draft = name_for(path_);
  if (std::rename(draft.c_str(), path_.c_str()) != 0) throw_file_error("write", path_, errno);
  File(fs::absolute(path_).parent_path(), O_RDONLY).sync();
}

std::string read_file(const fs::path& path) { return File(path, O_RDONLY).read_all(); }

void replace_file(const fs::path& path, std::string_view text) {
  const Draft draft(path);
  draft.file().write(text);
  draft.publish();
}

bool is_shared_file(const fs::path& path) {
  struct stat status{};
  if (lstat(path.c_str(), &status) != 0) return false;
  return S_ISLNK(status.st_mode) || (S_ISREG(status.st_mode) && status.st_nlink > 1);
}

void unshare_file(const fs::path& path) {
  std::error_code error;
  if (!is_shared_file(path) || !fs::is_regular_file(path, error)) return;
  copy_through_draft(path, path);
}

void make_folder(const fs::path& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (error) throw_file_error("create the folder", path, error.value());
}

void move_file(const fs::path& from, const fs::path& to) {
  if (std::rename(from.c_str(), to.c_str()) == 0) return;
  copy_through_draft(from, to);
  remove_file(from);
}

void remove_file(const fs::path& path) {
  if (unlink(path.c_str()) != 0 && errno != ENOENT) throw_file_error("remove", path, errno);
}

bool is_present(const fs::path& path) { return access(path.c_str(), F_OK) == 0; }

}  // namespace stiles
