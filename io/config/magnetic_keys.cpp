#include "io/config/magnetic_keys.hpp"

#include <fmt/format.h>

namespace stiles {

std::vector<Key> magnetic_keys(Magnetism& magnetic) {
  using namespace value;
  const std::vector<std::string> walls{"conductor", "radial", "insulator"};
  return {
      {"magnetic.enabled", boolean(magnetic.enabled), "Solve for a magnetic field too."},
      {"magnetic.inner_wall", choice(magnetic.inner_wall, walls),
       "The bottom is a perfect conductor, keeps the field radial, or borders an insulator. Only "
       "the spectral solver has the insulator."},
      {"magnetic.outer_wall", choice(magnetic.outer_wall, walls), "The same for the top."},
      {"magnetic.seed.kind",
       choice(magnetic.seed.kind, {"noise", "dipole", "christensen", "jackson"}),
       "The field of a start that brings none. The noise follows initial.seed; christensen and "
       "jackson are the starts of those benchmarks.",
       OnResume::may_change},
      {"magnetic.seed.amplitude",
       number(magnetic.seed.amplitude, at_least(0), {{"G", 1}, {"kG", 1e3}, {"T", 1e4}}),
       "Its root mean square over the shell.", OnResume::may_change},
  };
}

std::vector<Key> magnetic_numerics_keys(iles::MagneticNumerics& numerics) {
  using namespace value;
  return {
      {"numerics.magnetic.limiter", choice(numerics.limiter, {"van_leer", "minmod"}),
       "The limiter of the field's slopes. Minmod dissipates more.", OnResume::fixed,
       SolverKind::mpdata},
      {"numerics.magnetic.slope", number(numerics.slope, at_least(0).at_most(1)),
       "A factor on those slopes. Less than 1 blends towards upwind, and dissipates more.",
       OnResume::fixed, SolverKind::mpdata},
  };
}

std::optional<Conflict> find_magnetic_conflict(const Config& config) {
  const Magnetism& magnetic = config.magnetic;
  if (!magnetic.enabled || config.solver != SolverKind::mpdata) return {};
  for (const auto& [key, wall] : {std::pair{"magnetic.inner_wall", magnetic.inner_wall},
                                  {"magnetic.outer_wall", magnetic.outer_wall}}) {
    if (wall != MagneticWall::insulator) continue;
    return Conflict{
        {key},
        fmt::format("the mpdata solver has no insulator; set {} to radial or conductor, "
                    "or take solver: spectral",
                    key)};
  }
  return {};
}

}  // namespace stiles
