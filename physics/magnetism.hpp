// The magnetic field's walls and seed, for both solvers.
#pragma once

#include <cstdint>

namespace stiles {

enum class MagneticWall { conductor, radial, insulator };
enum class SeedKind { noise, dipole, christensen, jackson };

struct MagneticSeed {
  SeedKind kind = SeedKind::noise;
  double amplitude = 1;      ///< gauss, rms over the shell
  std::uint64_t number = 1;  ///< picks the noise
};

struct Magnetism {
  bool enabled = false;
  MagneticWall inner_wall = MagneticWall::conductor;
  MagneticWall outer_wall = MagneticWall::radial;
  MagneticSeed seed = {};
};

}  // namespace stiles
