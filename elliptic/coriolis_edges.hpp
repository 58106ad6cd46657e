// The part of the pressure operator that the Coriolis force adds at the walls and the poles.
#pragma once

#include <array>
#include <vector>

#include "elliptic/radial_modes.hpp"

namespace stiles {

/// The Coriolis force turns a pressure's gradient into a flow that has almost no divergence, except
/// where a wall or a pole stops it. Those terms E would spoil the separable operator L, so they
/// change the right-hand side instead: (L + E)⁻¹ b = L⁻¹ (1 + E L⁻¹)⁻¹ b. In the bracket, a rough
/// L⁻¹ will do, in which a row's pressure follows from that row's own b. A pressure that is
/// constant in radius does not count at the walls, since its terms there cancel against those of
/// the stratification.
class CoriolisEdges {
 public:
  /// Rows hold `columns` values: two for each of `wavenumbers`, then padding.
  CoriolisEdges(const Shell& shell, Range latitudes, Range wavenumbers, int columns);

  /// Takes the radial operator, and the gain that it was made with.
  void adapt(const RadialModes& radial, const std::vector<double>& gain);

  /// Changes b, as [radius][own latitude][column]. `rotation` is Ω Δt.
  void at_walls(float* planes, double rotation) const;
  /// The same, as [radial mode][own latitude][column].
  void at_poles(float* modes, double rotation) const;

 private:
  /// A wall and the plane beside it feel each other's pressure. These are the two entries of E L⁻¹
  /// over i Ω Δt, for each own latitude and wavenumber.
  struct Wall {
    int plane, beside;
    std::vector<float> on_wall = {}, on_beside = {};
  };

  float* row(float* values, int plane, int own_latitude) const {
    return values + (std::ptrdiff_t{1} * plane * latitudes_.size() + own_latitude) * columns_;
  }

  const Shell& shell_;
  Range latitudes_, wavenumbers_;
  int columns_;
  int threads_;
  std::vector<float> zonal_;       // a centred d/dλ over i, for each wavenumber
  std::vector<float> horizontal_;  // the diagonal of r² L's horizontal part, as in Wall
  std::vector<float> eigenvalues_;
  std::array<Wall, 2> walls_;
};

}  // namespace stiles
