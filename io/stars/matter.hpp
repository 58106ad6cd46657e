// Textbook formulas for stellar matter, in cgs units, for what a model's file leaves out.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

namespace stiles {

inline constexpr double stefan_boltzmann = 5.670374e-5;
inline constexpr double speed_of_light = 2.99792458e10;
inline constexpr double gas_constant = 8.314463e7;

inline double radiation_pressure(double temperature) {
  return 4 * stefan_boltzmann / (3 * speed_of_light) * std::pow(temperature, 4);
}

inline double black_body_luminosity(double radius, double temperature) {
  return 4 * std::numbers::pi * radius * radius * stefan_boltzmann * std::pow(temperature, 4);
}

/// β, the gas's share of the pressure.
inline double gas_share(double pressure, double temperature) {
  return std::clamp(1 - radiation_pressure(temperature) / pressure, 1e-3, 1.0);
}

/// Of a monatomic gas with radiation.
inline double gamma_1_with_radiation(double beta) {
  return beta + 2.0 / 3 * std::pow(4 - 3 * beta, 2) / (8 - 7 * beta);
}

/// Electron scattering and Kramers' law, for the mass fractions of hydrogen and of metals.
inline double rough_opacity(double density, double temperature, double x, double z) {
  return (1 + x) * (0.2 + 4e25 * (z + 1e-3) * density * std::pow(temperature, -3.5));
}

/// The pp chain, the CNO cycle and the triple alpha, without screening, in erg/g/s.
inline double rough_nuclear_heat(double density, double temperature, double x, double z) {
  const double t = temperature / 1e9;
  const double root = std::cbrt(t);
  const double y = std::max(1 - x - z, 0.0);
  return density * x / (root * root) *
             (2.4e4 * x * std::exp(-3.38 / root) + 4.4e25 * z * std::exp(-15.228 / root)) +
         5.1e8 * density * density * std::pow(y / t, 3) * std::exp(-4.4027 / t);
}

}  // namespace stiles
