// Holds the angular momentum, which MPDATA on components does not conserve.
#pragma once

#include <array>

#include "core/tiles.hpp"
#include "elliptic/shell.hpp"

namespace stiles::iles {

/// After each step it adds the rigid rotation that restores all three components. It integrates
/// with the mesh's weights, as the diagnostics do. Its units are those of the shell.
template <class Real>
class AngularMomentumKeeper {
 public:
  /// The rotation is added from the radius `base` up, in cm. Advection loses angular momentum where
  /// the fluid convects, and giving it to a stable layer too would build up a shear between them.
  AngularMomentumKeeper(const Shell& shell, const Mesh& mesh, double base,
                        const Decomposition& parts);

  void adopt(const Field<Real>& velocity) { target = measure(velocity); }
  /// The frame has turned by `angle` since the last call, and a conserved vector back by as much.
  /// The ghosts from other ranks change too.
  void restore(Field<Real>& velocity, double angle);

  std::array<double, 3> target{};

 private:
  std::array<double, 3> measure(const Field<Real>& velocity) const;
  double mass(int k, int j) const;

  const Shell& shell_;
  const Mesh& mesh_;
  Block turned_;
  Communicator ranks_;
  Tiles tiles_;
  Field<Real> harmonics_;  // cos and sin of longitude
  std::array<double, 3> inertia_{};
};

}  // namespace stiles::iles
