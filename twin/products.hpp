// The explicit terms, formed on the grid from a few spheres at a time.
#pragma once

#include <memory>

#include "twin/equations.hpp"
#include "twin/exchange.hpp"

namespace stiles::twin {

class Products {
 public:
  virtual ~Products() = default;

  /// Fills the spheres of `terms` from those of `flow`. Returns this rank's Courant number for a
  /// step of one second.
  virtual double operator()(Exchange& flow, Exchange& terms) = 0;
};

/// In the precision of the `setup`. `equations` must outlive them.
std::unique_ptr<Products> make_products(const SpectralSetup& setup,
                                        const RadialEquations& equations, const Shares& shares);

}  // namespace stiles::twin
