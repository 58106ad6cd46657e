// The linear terms of each degree l, as matrices along the radius.
//
// The unknowns are the poloidal potential W, the toroidal coefficient t and the scalars:
//   ρ̄u = ∇×∇×(W r̂) + ∇×(ρ̄ r t r̂),
// so that u_r = l(l + 1) W/(ρ̄r²), and u has the spheroidal coefficient s = W′/(ρ̄r). For a vector
// a, curl(a) = a_r − (r a_s)′ is r times the toroidal part of ∇×a, in which no pressure is left.
//
// The magnetic field is B = ∇×∇×(g r̂) + ∇×(h r̂), with B_r = l(l + 1) g/r², B_s = g′/r, B_t = h/r.
//
// Near a centre, t and the scalars go as r^l, and W, g and h as r^(l + 1).
#pragma once

#include <vector>

#include "twin/calculus.hpp"
#include "twin/terms.hpp"
#include "twin/unknown.hpp"

namespace stiles::twin {

/// The background at one node.
struct RadialNode {
  double radius;
  double density;
  double density_slope;  ///< d ln ρ̄/dr
  double spacing;
  double horizontal_wavenumber;  ///< the highest that has an equation here

  /// u_r/W
  double to_radial_flow(int degree) const {
    return degree * (degree + 1.0) / (density * radius * radius);
  }
};

/// The matrices of g. An insulator makes them all depend on the degree.
struct PoloidalField {
  ImplicitSystem system;
  BandMatrix slope;
  BandMatrix current;  ///< gives curl(B)
};

class RadialEquations {
 public:
  RadialEquations(const SpectralSetup& setup, const Mesh& mesh);

  Scheme scheme() const { return scheme_; }
  Layout layout() const { return Layout::of(setup_.equations); }
  const Terms& terms() const { return terms_; }
  const std::vector<RadialNode>& nodes() const { return nodes_; }
  bool has_centre() const { return has_centre_; }
  const BandMatrix& poloidal_slope(int degree) const { return at(degree).poloidal.slope(); }
  const BandMatrix& toroidal_slope(int degree) const { return at(degree).toroidal.slope(); }
  const BandMatrix& scalar_slope(int n, int degree) const { return at(degree).scalars[n].slope(); }
  const BandMatrix& toroidal_field_slope(int degree) const {
    return at(degree).toroidal_field.slope();
  }
  /// Replaces the radial part of any vector by its curl.
  void take_curl(int degree, Profiles& radial, const Profiles& spheroidal, Profiles& scratch) const;

  /// Its mass matrix gives curl(u).
  ImplicitSystem poloidal(int degree) const;
  ImplicitSystem toroidal(int degree) const;
  ImplicitSystem scalar(int n, int degree) const;
  /// Gives the spheroidal part of the viscous acceleration from W.
  BandMatrix spheroidal_friction(int degree) const;
  PoloidalField poloidal_field(int degree) const;
  /// Gives curl(B) from a g that need not meet the walls' conditions.
  BandMatrix current_without_walls(int degree) const;
  ImplicitSystem toroidal_field(int degree) const;

 private:
  struct Expanded {
    Expansion expand;
    Expansion expand_table;  // whose second derivative jumps, and would mislead a high order
    Taylor r, density;
  };
  struct Poloidal {
    Linear radial, spheroidal;
  };
  /// The tangential and the normal stress on a sphere, and ρ̄ν times the horizontal flow.
  struct Stress {
    Linear shear, sideways, normal;
  };

  /// What the degrees share, or with a centre those of one parity.
  struct Stencils {
    Differences poloidal, toroidal, toroidal_field;
    BandMatrix spheroidal_curl;  // gives (r a_s)′
    std::vector<Differences> scalars = {};
  };

  const Stencils& at(int degree) const { return stencils_[degree % stencils_.size()]; }
  Stencils stencils(int degree) const;
  /// With a centre in place of the inner wall, if there is one, for an unknown that goes as
  /// r^power.
  WallConditions ends(WallConditions walls, int power) const;
  static std::vector<Expanded> expand(const SpectralSetup& setup, const std::vector<double>& radii);
  WallConditions poloidal_walls() const;
  WallConditions toroidal_walls() const;
  WallConditions scalar_walls(int n) const;
  WallConditions poloidal_field_walls(int degree) const;
  WallConditions toroidal_field_walls() const;
  /// An unknown vanishes at the walls that set no other condition.
  std::vector<FixedRow> fixed_rows(const WallConditions& walls, int degree, int power) const;
  bool has_poloidal_flow(int degree) const;
  Taylor expand(const DissipationLaw& coefficient, int degree, int k) const;
  Poloidal velocity(int degree, int k) const;
  Taylor dynamic_viscosity(int degree, int k) const;
  Stress poloidal_stress(int degree, int k) const;
  Linear shear_force(const Stress& stress, int degree, int k) const;
  Poloidal friction(const Stress& stress, int degree, int k) const;
  /// Gives a `part` of the viscous acceleration from W.
  BandMatrix friction_matrix(int degree,
                             const std::function<Linear(const Poloidal&, int k)>& part) const;
  Linear current(int degree, int k) const;
  Linear curl(const Poloidal& vector, int k) const;

  SpectralSetup setup_;
  Scheme scheme_;
  bool has_centre_;
  Terms terms_;
  std::vector<Scalar> scalars_;
  std::vector<double> radii_;
  std::vector<Expanded> expanded_;
  std::vector<RadialNode> nodes_;
  std::vector<std::vector<Taylor>> capacities_;  // [scalar][node]
  std::vector<Stencils> stencils_;
};

}  // namespace stiles::twin
