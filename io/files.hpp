// Plain files, written so that a crash or a full disk never leaves half of one. No MPI here.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace stiles {

/// Throws RunError: "cannot ACTION PATH: CAUSE", for an errno value.
[[noreturn]] void throw_file_error(std::string_view action, const std::filesystem::path& path,
                                   int code);

/// An open file. Every failure throws RunError with the path and the cause.
class File {
 public:
  /// `flags` are those of open(2). With O_APPEND, the file is first made one of its own, as by
  /// unshare_file.
  File(std::filesystem::path path, int flags);
  ~File();
  File(const File&) = delete;
  File& operator=(const File&) = delete;

  int descriptor() const { return descriptor_; }
  std::string read_all() const;
  void write(std::string_view text) const;
  void sync() const;
  /// Claims disk space for the first `bytes`. False if the file system cannot do that.
  bool reserve(std::uintmax_t bytes) const;
  /// Whether it has another name too, as in a copy that `cp -al` made.
  bool is_shared() const;

 private:
  std::filesystem::path path_;
  int descriptor_;
};

inline constexpr std::string_view draft_suffix = ".tmp";

/// A file under a temporary name. It replaces `path` on publish(), and is removed otherwise.
class Draft {
 public:
  explicit Draft(std::filesystem::path path);
  ~Draft();
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;

  static std::filesystem::path name_for(std::filesystem::path path) { return path += draft_suffix; }
  const File& file() const { return file_; }
  void publish() const;

 private:
  std::filesystem::path path_;
  File file_;
};

std::string read_file(const std::filesystem::path& path);
/// Replaces the file at a stroke.
void replace_file(const std::filesystem::path& path, std::string_view text);
/// Whether the path is a symbolic link, or one of several hard links.
bool is_shared_file(const std::filesystem::path& path);
/// Replaces such a path by a copy of its own. It must come before any change in place, which would
/// otherwise reach the file's other names.
void unshare_file(const std::filesystem::path& path);
void make_folder(const std::filesystem::path& path);
/// Also to another file system.
void move_file(const std::filesystem::path& from, const std::filesystem::path& to);
/// Does nothing if there is no such file.
void remove_file(const std::filesystem::path& path);
/// Unlike std::filesystem::exists, it never throws.
bool is_present(const std::filesystem::path& path);

}  // namespace stiles
