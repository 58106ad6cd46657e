#pragma once

#include <optional>

namespace stiles::mpdata {

/// How the corrective pass copes with a field that changes sign.
enum class Variant {
  abs,   ///< It works on |ψ|.
  gauge  ///< It works on ψ plus an infinite constant. Passes after the second then vanish.
};

struct Options {
  Variant variant = Variant::abs;
  int passes = 2;  ///< 1 is upwind; at most 3
  bool limiter = true;
  bool polar_substeps = false;  ///< frees the step from the zonal Courant number; see PolarRows
  std::optional<Variant> scalar_variant = {};  ///< for tracers of Kind::scalar, if it differs
};

}  // namespace stiles::mpdata
