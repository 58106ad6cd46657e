#include "app/commands/program.hpp"
#include "app/main/library_threads.hpp"
#include "app/main/tuned_builds.hpp"

int main(int argc, char** argv) {
  stiles::release_cores();
#ifdef STILES_TUNED_FROM_BIN
  stiles::hand_over_to_tuned_build(argv);
#endif
  return stiles::run_program({argv + 1, argv + argc});
}
