// The centre of a full sphere, which lies half a cell below the first node.
//
// A smooth field's part of degree l is a power of r times a series in r². Differences take its
// parity from mirrored nodes. A degree that is too fine for the small spheres has no equation
// there, and follows that series instead, so that the centre does not shorten the step.
#pragma once

#include <span>
#include <vector>

#include "twin/profiles.hpp"

namespace stiles::twin {

/// About the highest degree that has an equation at a node, times the spacing over the radius.
inline constexpr double central_wavenumber = 1.5;

/// So many of the nodes may lack a degree's equation.
inline int central_nodes(int radii) { return radii / 2; }

/// The first node at which a degree has its equation.
int first_free_node(int degree, int radii);

/// Makes an unknown go as r^power (a + br² + cr⁴) at the first `count` nodes.
std::vector<FixedRow> regular_rows(std::span<const double> radii, int count, int power);

}  // namespace stiles::twin
