// The advection of one flow by another, and cross products, formed on a grid that is fine enough
// not to alias. That equals the paper's sums over Wigner symbols.
#pragma once

#include "analysis/harmonic_flow.hpp"
#include "spectral/transform.hpp"

namespace stiles {

class NonlinearTerms {
 public:
  explicit NonlinearTerms(Truncation truncation);

  /// (u·∇)u, and u·∇c for each scalar.
  const HarmonicFlow& self_advection(const FlowOnSpheres& flow);

  /// Takes the u and S that advection_by() then carries. Their spheres must have one radius.
  void set_cargo(const FlowOnSpheres& cargo);
  /// (v·∇)u and v·∇S, for a velocity v on a single sphere.
  const HarmonicFlow& advection_by(const HarmonicFlow& carrier, double radius);

  /// a × b, on any number of spheres.
  void cross(const HarmonicVector& a, const HarmonicVector& b, HarmonicVector& result);

 private:
  using Coefficients = std::span<const Complex>;
  using Values = std::vector<double>;
  struct Vector {
    Values r, theta, phi;
  };

  void synthesize(Coefficients scalar, Values& values);
  void synthesize(Coefficients radial, Coefficients spheroidal, Coefficients toroidal,
                  Vector& values);
  /// Of −∇₁² applied to a scalar: the vorticity of C, and the convergence of B.
  void synthesize_horizontal_derivative(const HarmonicField& potential, Values& values);
  void take(const FlowOnSpheres& flow);
  void take_scalar(const FlowOnSpheres& flow, std::size_t scalar);
  /// u·∇c, for the scalar that was taken last.
  void advect_scalar(std::span<const double> radius);
  void analyze();
  void add_potential(const Values& potential, HarmonicField& to);

  SphericalTransform transform_;
  std::size_t modes_;
  std::size_t points_;
  HarmonicField scratch_;
  Vector u_, shear_;  // u and ∂u/∂r
  Vector radial_gradient_, scalar_gradient_;
  Values vorticity_, convergence_;
  Vector force_;
  Values carried_, potential_, stream_;
  HarmonicFlow result_;
};

}  // namespace stiles
