// Finds the profile of a coefficient from the dissipation that it causes along the radius.
#pragma once

#include <span>
#include <vector>

namespace stiles {

/// Diffusion with a coefficient c(r) gives the gain c × `unit` + dc/dr × `unit_gradient`. For each
/// of several `gains`, this returns the c that fits best.
///
/// A centred dc/dr cannot see a zigzag, and where `unit` passes through zero nothing else does. So
/// the fit also keeps the third difference of c small, with a weight in proportion to
/// `unit_gradient`. Where that vanishes, c is the gain over `unit`.
std::vector<std::vector<double>> invert_along_radius(std::span<const double> radius,
                                                     std::span<const double> unit,
                                                     std::span<const double> unit_gradient,
                                                     const std::vector<std::vector<double>>& gains);

/// dc/dr as that takes it: through three points.
std::vector<double> profile_slope(std::span<const double> radius, std::span<const double> values);

}  // namespace stiles
