#include "app/main/tuned_builds.hpp"

#include <unistd.h>

#include <cstdlib>
#include <string>

#include "app/cluster/subprocess.hpp"
#include "io/abort.hpp"

namespace stiles {

void hand_over_to_tuned_build(char** arguments) {
  const std::filesystem::path program = this_program();
  const std::filesystem::path folder = STILES_TUNED_FROM_BIN;
  if (folder.empty()) return;
  const char* const chosen = std::getenv("STILES_ARCH");
  const std::string newest = chosen != nullptr && *chosen != '\0' ? chosen : "x86-64-v4";
  if (newest != "x86-64-v2" && newest != "x86-64-v3" && newest != "x86-64-v4") {
    print_error("the variable STILES_ARCH must be x86-64-v2, x86-64-v3 or x86-64-v4");
    std::_Exit(2);
  }
  const bool has_v3 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                      __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
  const bool has_v4 = has_v3 && __builtin_cpu_supports("avx512bw") &&
                      __builtin_cpu_supports("avx512cd") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512vl");
  setenv(launcher_variable, program.c_str(), 1);
  for (const auto& [level, runs_here] : {std::pair{"x86-64-v4", has_v4}, {"x86-64-v3", has_v3}}) {
    if (!runs_here || level > newest) continue;
    // It comes back only if that build is not there.
    execv((program.parent_path() / folder / (std::string("stiles-") + level)).c_str(), arguments);
  }
  unsetenv(launcher_variable);
}

}  // namespace stiles
