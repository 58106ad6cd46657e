// The linear terms of each degree l, as matrices along the radius.
//
// The unknowns are the poloidal potential W, the toroidal coefficient t and the entropy S:
//   ρ̄u = ∇×∇×(W r̂) + ∇×(ρ̄ r t r̂),
// so that u_r = l(l + 1) W/(ρ̄r²), and u has the spheroidal coefficient s = W′/(ρ̄r). For a vector
// a, curl(a) = a_r − (r a_s)′ is r times the toroidal part of ∇×a, in which no pressure is left.
#pragma once

#include <vector>

#include "twin/calculus.hpp"
#include "twin/setup.hpp"

namespace stiles {

/// The background at one node.
struct RadialNode {
  double radius;
  double density;
  double density_slope;  ///< d ln ρ̄/dr
  double temperature;
  double buoyancy;  ///< g/c_p
  double ambient_gradient;
  double spacing;
};

/// mass ∂f/∂t = damping f + the explicit terms, for one unknown f of one degree.
struct ImplicitSystem {
  BandMatrix mass;
  BandMatrix damping;
  bool zero_at_walls;

  /// Inverts mass − ½ dt damping.
  BandSolver half_step(double dt) const;
};

class RadialEquations {
 public:
  RadialEquations(const SpectralSetup& setup, const std::vector<double>& radii);

  const std::vector<RadialNode>& nodes() const { return nodes_; }
  const BandMatrix& poloidal_slope() const { return poloidal_.slope(); }
  const BandMatrix& toroidal_slope() const { return toroidal_.slope(); }
  const BandMatrix& entropy_slope() const { return entropy_.slope(); }
  /// Gives (r a_s)′ for any vector a.
  const BandMatrix& spheroidal_curl() const { return spheroidal_curl_; }

  /// Its mass matrix gives curl(u).
  ImplicitSystem poloidal(int degree) const;
  ImplicitSystem toroidal(int degree) const;
  ImplicitSystem entropy(int degree) const;
  /// Gives the spheroidal part of the viscous acceleration from W.
  BandMatrix spheroidal_friction(int degree) const;

 private:
  struct Expanded {
    Expansion expand;
    Taylor r, density, temperature;
  };
  struct Poloidal {
    Linear radial, spheroidal;
  };

  static std::vector<Expanded> expand(const SpectralSetup& setup, const std::vector<double>& radii);
  RadialOperator poloidal_wall() const;
  RadialOperator toroidal_wall() const;
  RadialOperator entropy_wall() const;
  Taylor expand(const DissipationLaw& coefficient, int degree, int k) const;
  Poloidal velocity(int degree, int k) const;
  Poloidal friction(int degree, int k) const;
  Linear shear_force(const Linear& horizontal, const Linear& radial, int degree, int k) const;
  Linear curl(const Poloidal& vector, int k) const;

  SpectralSetup setup_;
  std::vector<Expanded> expanded_;
  std::vector<RadialNode> nodes_;
  Differences poloidal_, toroidal_, entropy_;
  BandMatrix spheroidal_curl_;
};

}  // namespace stiles
