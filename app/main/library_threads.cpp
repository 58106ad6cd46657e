// As it loads, OpenBLAS starts a thread for each core. Under `ulimit -v` those ask for their
// buffers for ever, and the process never ends. With OMP_PROC_BIND, the OpenMP that PETSc brings
// binds the process, and so all our threads, to one core. A variable that is set this early would
// be lost, so the libraries load while the process has one core.
//
// This file is compiled for any x86-64, and must use no inline function of a library.
#include "app/main/library_threads.hpp"

#include <sched.h>

namespace stiles {
namespace {

cpu_set_t granted_cores;
bool is_confined;

void confine_to_one_core() {
  const int here = sched_getcpu();
  if (here < 0 || sched_getaffinity(0, sizeof(granted_cores), &granted_cores) != 0) return;
  cpu_set_t one{};
  CPU_SET(here, &one);
  is_confined = sched_setaffinity(0, sizeof(one), &one) == 0;
}

[[gnu::section(".preinit_array"), gnu::used]] void (*const before_loading)() = confine_to_one_core;

}  // namespace

void release_cores() {
  if (is_confined) sched_setaffinity(0, sizeof(granted_cores), &granted_cores);
}

}  // namespace stiles
