#include "app/cluster/walltime.hpp"

#include "core/error.hpp"
#include "core/timers.hpp"
#include "io/config/quantity.hpp"
#include "physics/model.hpp"

namespace stiles {
namespace {

/// Taken before main, since starting MPI counts against a wall limit too.
const double launched_at = wall_seconds();

double parse_walltime(const std::string& text) {
  try {
    const double seconds = parse_quantity(text, clock_units());
    if (seconds <= 0) throw InputError("must be above 0");
    return seconds;
  } catch (const InputError& rule) {
    throw InputError("--walltime " + text + ": " + rule.what());
  }
}

}  // namespace

double deadline_of(const std::string& walltime) {
  return walltime.empty() ? never : launched_at + parse_walltime(walltime);
}

}  // namespace stiles
