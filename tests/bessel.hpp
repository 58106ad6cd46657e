// The modes in which diffusion decays between two spheres of uniform density.
#pragma once

#include <cmath>
#include <optional>

namespace stiles::testing {

/// The slowest solution of ∇²(f Y_l) = −k² f Y_l, from spherical Bessel functions.
class ShellMode {
 public:
  /// At a wall, r f′ = power × f. Without a power, f = 0.
  using Wall = std::optional<double>;

  ShellMode(int degree, double inner_radius, double outer_radius, Wall inner, Wall outer)
      : degree_(degree), inner_radius_(inner_radius), inner_(inner) {
    const auto sign = [&](double k) {
      return residual(first, k * inner_radius, inner) * residual(second, k * outer_radius, outer) >
             residual(first, k * outer_radius, outer) * residual(second, k * inner_radius, inner);
    };
    const double depth = outer_radius - inner_radius;
    wavenumber = 0.1 / depth;
    for (double step = wavenumber; step > 1e-10 / depth; step /= 10) {
      while (sign(wavenumber + step) == sign(wavenumber)) wavenumber += step;
    }
  }

  /// f, at a size of about 1.
  double operator()(double r) const {
    const double a = residual(second, wavenumber * inner_radius_, inner_);
    const double b = residual(first, wavenumber * inner_radius_, inner_);
    return (a * first(degree_, wavenumber * r) - b * second(degree_, wavenumber * r)) /
           std::hypot(a, b);
  }

  double wavenumber;

 private:
  static double first(int n, double x) { return std::sph_bessel(n, x); }
  static double second(int n, double x) { return std::sph_neumann(n, x); }
  double residual(double (*bessel)(int, double), double x, Wall wall) const {
    const double value = bessel(degree_, x);
    return wall ? x * bessel(degree_ - 1, x) - (degree_ + 1 + *wall) * value : value;
  }

  int degree_;
  double inner_radius_;
  Wall inner_;
};

}  // namespace stiles::testing
