#include "io/config/output_keys.hpp"

namespace stiles {

std::vector<Key> output_keys(Config& config) {
  using namespace value;
  OutputConfig& output = config.output;
  const Star& star = config.star;
  return {
      {"output.series_every", duration(output.series_every, above(0), star),
       "Time between rows of series.csv.", OnResume::may_change},
      {"output.snapshot_every", duration(output.snapshot_every, above(0), star),
       "Time between snapshots. The final state is always written.", OnResume::may_change},
      {"output.snapshots_from", duration(output.snapshots_from, at_least(0), star),
       "Time of the first snapshot.", OnResume::may_change},
      {"output.checkpoint_every", wall_time(output.checkpoint_every, above(0)),
       "Wall-clock time between checkpoints.", OnResume::may_change},
  };
}

std::optional<Conflict> find_output_conflict(const Config& /*config*/) { return {}; }

}  // namespace stiles
