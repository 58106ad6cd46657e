#include "app/cluster/subprocess.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstdlib>

#include "app/cluster/stop_signals.hpp"
#include "core/timers.hpp"
#include "io/files.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

constexpr int milliseconds_between_looks = 100;

pid_t start_subprocess(const Subprocess& subprocess, int error_pipe) {
  std::vector<std::string> words = subprocess.words;
  std::vector<char*> pointers(words.size() + 1);
  for (std::size_t n = 0; n < words.size(); ++n) pointers[n] = words[n].data();
  const File nothing("/dev/null", O_RDWR);
  std::fflush(stdout);
  const pid_t parent = getpid();
  const pid_t child = fork();
  if (child < 0) throw_file_error("start", words[0], errno);
  // In both processes, since either may go first.
  if (subprocess.own_group) setpgid(child, child);
  if (child > 0) return child;

  constexpr int could_not_start = 127;
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  if (getppid() != parent) _exit(could_not_start);
  dup2(subprocess.input >= 0 ? subprocess.input : nothing.descriptor(), STDIN_FILENO);
  if (!subprocess.shows_output) dup2(nothing.descriptor(), STDOUT_FILENO);
  dup2(error_pipe, STDERR_FILENO);
  for (const auto& [name, value] : subprocess.variables) setenv(name.c_str(), value.c_str(), 0);
  execv(pointers[0], pointers.data());
  _exit(could_not_start);
}

/// Copies what comes through a pipe to standard error, and keeps the end of it.
class ErrorRelay {
 public:
  ErrorRelay() {
    if (pipe2(ends_.data(), O_CLOEXEC) != 0) throw_file_error("make", "a pipe", errno);
  }
  ~ErrorRelay() {
    for (const int end : ends_) close(end);
  }
  ErrorRelay(const ErrorRelay&) = delete;
  ErrorRelay& operator=(const ErrorRelay&) = delete;

  int inlet() const { return ends_[1]; }

  /// False if nothing came in time.
  bool relay(int milliseconds) {
    pollfd outlet{ends_[0], POLLIN, 0};
    if (poll(&outlet, 1, milliseconds) <= 0) return false;
    std::array<char, 4096> buffer{};
    const ssize_t size = read(ends_[0], buffer.data(), buffer.size());
    if (size <= 0) return false;
    std::fwrite(buffer.data(), 1, size, stderr);
    if (tail_.size() > 4 * buffer.size()) tail_.erase(0, buffer.size());
    tail_.append(buffer.data(), size);
    return true;
  }

  std::optional<std::string> error_message() const {
    const std::string mark = "stiles: error: ";
    const std::size_t found = tail_.rfind(mark);
    if (found == std::string::npos) return {};
    return split(tail_.substr(found + mark.size()), '\n').front();
  }

 private:
  std::array<int, 2> ends_{};
  std::string tail_;
};

bool is_executable(const std::filesystem::path& file) {
  std::error_code error;
  return std::filesystem::is_regular_file(file, error) && access(file.c_str(), X_OK) == 0;
}

}  // namespace

SubprocessEnd run_subprocess(const Subprocess& subprocess) {
  std::signal(SIGCHLD, SIG_DFL);  // If it were ignored, the child's status would be lost.
  ErrorRelay errors;
  const pid_t child = start_subprocess(subprocess, errors.inlet());
  SubprocessEnd end;
  int status = 0;
  for (pid_t ended = 0; ended != child; ended = waitpid(child, &status, WNOHANG)) {
    if (ended < 0) throw_file_error("wait for", subprocess.words[0], errno);
    errors.relay(milliseconds_between_looks);
    if (!end.was_told_to_stop && (stop_signal() != 0 || wall_seconds() > subprocess.deadline)) {
      // What it has started must end with it, but a launcher passes SIGUSR1 on by itself.
      const bool whole_group = subprocess.own_group && subprocess.stop_with == SIGTERM;
      kill(whole_group ? -child : child, subprocess.stop_with);
      end.was_told_to_stop = true;
    }
  }
  while (errors.relay(0)) continue;
  const bool killed = WIFSIGNALED(status);
  end.status = killed ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
  end.error = errors.error_message().value_or(
      killed ? fmt::format("killed by signal {}", WTERMSIG(status))
             : fmt::format("{} ended with status {}", subprocess.words[0], end.status));
  return end;
}

std::optional<std::string> find_program(const std::string& name) {
  if (name.find('/') != std::string::npos) {
    return is_executable(name) ? std::optional(name) : std::nullopt;
  }
  const char* const folders = std::getenv("PATH");
  for (const std::string& folder : split(folders == nullptr ? "" : folders, ':')) {
    std::filesystem::path program = std::filesystem::path(folder) / name;
    if (is_executable(program)) return program;
  }
  return {};
}

std::filesystem::path this_program() {
  // Read once: the link changes when the program is built again while it runs.
  static const std::filesystem::path program = [] {
    const char* const launcher = std::getenv(launcher_variable);
    std::error_code no_proc;  // The path is then empty, and only what starts a program fails.
    std::filesystem::path path =
        launcher != nullptr ? launcher : std::filesystem::read_symlink("/proc/self/exe", no_proc);
    unsetenv(launcher_variable);
    return path;
  }();
  return program;
}

}  // namespace stiles
