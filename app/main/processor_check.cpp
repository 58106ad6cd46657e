// Stops a program that was built for a newer processor, before it meets an illegal instruction.
//
// This file alone is compiled for any x86-64. It must use no inline function of a library, since
// the linker could take that function's code from a file that was compiled for the newer processor.
#include <unistd.h>

#include <cstdio>

#include "app/main/needed_extensions.hpp"

namespace {

void require_extensions() {
  struct Extension {
    const char* name;
    bool is_present;
  };
  __builtin_cpu_init();
#define STILES_ASK(name, macro) {name, static_cast<bool>(__builtin_cpu_supports(name))},
  const Extension extensions[] = {STILES_EXTENSIONS(STILES_ASK)};
  char missing[256] = "";
  int length = 0;
  const bool* is_needed = stiles::is_needed_extension;
  for (const Extension& extension : extensions) {
    if (*is_needed++ && !extension.is_present) {
      length += std::snprintf(missing + length, sizeof(missing) - length, " %s", extension.name);
    }
  }
  if (length == 0) return;
  std::fprintf(stderr,
               "stiles: error: this program was built for a newer processor; the one here lacks%s. "
               "Build stiles on this machine, or with -DSTILES_ARCH set to its instruction set, "
               "such as x86-64-v3 or x86-64-v2.\n",
               missing);
  _exit(1);
}

// A constructor would be too late: those of the shared libraries come first, and they may call the
// program's own copies of inline functions.
[[gnu::section(".preinit_array"), gnu::used]] void (*const first_of_all)() = require_extensions;

}  // namespace
