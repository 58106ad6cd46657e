#include "io/config/output_keys.hpp"

#include <fmt/format.h>

namespace stiles {

double slices_unit(const Star& star) {
  return star.table.taken.empty() ? star.radius : star.table.taken.model_radius;
}

std::vector<Key> output_keys(Config& config) {
  using namespace value;
  OutputConfig& output = config.output;
  const Star& star = config.star;
  const auto interval = [&](double& every) {
    return duration(every, above(0), star, config.forcing).or_word("none", every, never);
  };
  const auto fraction = [](double& radius) { return number(radius, above(0)); };
  return {
      {"output.series_every", duration(output.series_every, above(0), star, config.forcing),
       "Time between rows of series.csv.", OnResume::may_change},
      {"output.snapshot_every", duration(output.snapshot_every, above(0), star, config.forcing),
       "Time between snapshots. The final state is always written.", OnResume::may_change},
      {"output.snapshots_from", duration(output.snapshots_from, at_least(0), star, config.forcing),
       "Time of the first snapshot.", OnResume::may_change},
      {"output.checkpoint_every", wall_time(output.checkpoint_every, above(0)),
       "Wall-clock time between checkpoints.", OnResume::may_change},
      {"output.means_every", interval(output.means_every),
       "Time between the longitude means of the fields and of their products.",
       OnResume::may_change},
      {"output.slices.every", interval(output.slices.every),
       "Time between slices. There are none without it.", OnResume::may_change},
      {"output.slices.radii", list(output.slices.radii, fraction),
       "The spheres among the slices, as fractions of star.radius, or of the model's radius with "
       "star.table.",
       OnResume::may_change},
      {"output.slices.equator", boolean(output.slices.equator),
       "Whether the equatorial plane is among the slices.", OnResume::may_change},
  };
}

std::optional<Conflict> find_output_conflict(const Config& config) {
  const SlicesConfig& slices = config.output.slices;
  if (slices.every == never) return {};
  if (slices.radii.empty() && !slices.equator) {
    return Conflict{{"output.slices.every", "output.slices.radii", "output.slices.equator"},
                    "output.slices.every needs output.slices.radii or output.slices.equator"};
  }
  const double bottom = config.star.inner_radius() / slices_unit(config.star);
  const double top = config.star.radius / slices_unit(config.star);
  for (const double radius : slices.radii) {
    if (radius < bottom * (1 - 1e-9) || radius > top * (1 + 1e-9)) {
      return Conflict{{"output.slices.radii"},
                      fmt::format("output.slices.radii has {}, but the shell reaches from {:.10g} "
                                  "to {:.10g} of the star's radius",
                                  radius, bottom, top)};
    }
  }
  return {};
}

}  // namespace stiles
