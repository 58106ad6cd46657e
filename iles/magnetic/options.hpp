// How the MPDATA solver carries a magnetic field.
#pragma once

namespace stiles::iles {

enum class SlopeLimiter { van_leer, minmod };

struct MagneticNumerics {
  SlopeLimiter limiter = SlopeLimiter::van_leer;
  double slope = 1;  ///< a factor on the limited slope; 0 is upwind
};

}  // namespace stiles::iles
