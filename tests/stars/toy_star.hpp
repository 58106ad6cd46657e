// A star whose every property is known, written in each format that stiles reads.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <vector>

namespace stiles::testing {

/// An ideal gas around a point mass: adiabatic above `base`, and stable beneath it.
struct ToyStar {
  static constexpr double big_g = 6.6743e-8;
  static constexpr double heat_capacity = 3e8;
  double mass = 1.5e33;
  double radius = 5e10;
  double base = 0.7;
  int points = 400;

  struct Point {
    double r, density, temperature, pressure, gravity, n2, nabla;
  };

  /// The height h = GM (1/r − 1/(1.02 R))/c_p is the temperature on the adiabat. Beneath the base,
  /// T = h − (h − h_base)²/(4h).
  Point at(double x) const {
    const auto height = [&](double at) {
      return big_g * mass / (heat_capacity * radius) * (1 / at - 1 / 1.02);
    };
    const double h = height(x);
    const double top = std::min(h, height(base));
    const auto temperature = [&](double y) { return y - (y - top) * (y - top) / (4 * y); };
    // d ln P/dh = 5/(2T), whose integral follows from 4hT = (3h − top)(h + top).
    const double pressure = 1e-3 * std::pow(top, 2.5) *
                            std::pow((3 * h - top) / (2 * top), 2.5 / 3) *
                            std::pow((h + top) / (2 * top), 2.5);
    const double slope = 1 - (h * h - top * top) / (4 * h * h);  // dT/dh
    const double gravity = big_g * mass / std::pow(x * radius, 2);
    const double t = temperature(h);
    const double n2 =
        gravity * gravity / (heat_capacity * t) * (1 - slope - (x >= base ? 1e-6 : 0));
    return {x * radius, pressure / (0.4 * heat_capacity * t), t, pressure, gravity, n2,
            0.4 * slope};
  }

  /// From 0.4 of the radius to the surface.
  double fraction(double n) const { return 0.4 + 0.6 * n / (points - 1); }

  std::string gyre(int version) const {
    std::string text = fmt::format("{} {:.12E} {:.12E} 1.0E+33 {}\n", points, mass * 1.001, radius,
                                   version == 1 ? "" : std::to_string(version));
    for (int n = 0; n < points; ++n) {
      const Point p = at(fraction(n));
      std::vector<double> row{p.r,
                              version < 100 ? 1000 : mass,
                              1e33,
                              p.pressure,
                              p.temperature,
                              p.density,
                              p.nabla,
                              p.n2,
                              5.0 / 3,
                              0.4,
                              1,
                              1,
                              0,
                              0,
                              0,
                              0,
                              0};
      if (version == 1)
        std::ranges::copy(std::array{0.6 * heat_capacity, heat_capacity, 2.0, 2.0},
                          row.begin() + 8);
      if (version == 120) row.push_back(7);
      row.push_back(3e-6);
      text += std::to_string(n + 1);
      for (const double value : row) text += fmt::format(" {:.12E}", value);
      text += "\n";
    }
    return text;
  }

  std::string fgong(bool wide) const {
    std::string text =
        fmt::format("A toy\n\n\n\n{:10}{:10}{:10}{:10}\n", points, 15, 25, wide ? 1300 : 300);
    std::vector<double> values{mass * 2, radius, 1e33,  0,     0, 0, 0,    0,
                               0,        0,      -53.8, -35.6, 0, 0, big_g};
    for (int n = points; n-- > 0;) {
      const Point p = at(fraction(n));
      values.insert(values.end(),
                    {p.r, -std::log(2), p.temperature, p.pressure, p.density, 0.7, 1e33, 1, 0,
                     5.0 / 3, 0.4, 1, heat_capacity, 0, p.n2 * p.r / p.gravity});
      values.insert(values.end(), 10, -1e-9);
    }
    for (std::size_t n = 0; n < values.size(); ++n) {
      text += fmt::format("{:{}.{}E}{}", values[n], wide ? 27 : 16, wide ? 18 : 9,
                          n % 5 == 4 ? "\n" : "");
    }
    return text;
  }

  /// Beyond MESA's default columns it has `extra`, which are among brunt_N2, gradT, grada, gradr,
  /// gamma1 and mixing_type.
  std::string mesa(bool new_header, const std::vector<std::string>& extra) const {
    const double sun_radius = new_header ? 6.957e10 : 6.9598e10;
    const double sun_mass = new_header ? 1.98841e33 : 1.9892e33;
    std::string text =
        new_header
            ? "1 2 3 4 5 6\nversion_number num_zones star_mass photosphere_r msun rsun\n\"r24 a\" "
            : "1 2 3\nnum_zones star_mass photosphere_r\n";
    text += fmt::format("{} {:.12E} {:.12E} {}\n\n1 2 3\nzone mass logR logT logRho logP", points,
                        mass / sun_mass, radius / sun_radius,
                        new_header ? "1.98841E+033 6.957E+010" : "");
    for (const std::string& name : extra) text += " " + name;
    for (int n = points; n-- > 0;) {
      const Point face = at(fraction(n));
      const Point centre =
          at(std::cbrt((std::pow(fraction(n), 3) + std::pow(n > 0 ? fraction(n - 1) : 0, 3)) / 2));
      text +=
          fmt::format("\n{} {:.12E} {:.12E} {:.12E} {:.12E} {:.12E}", points - n, mass / sun_mass,
                      std::log10(face.r / sun_radius), std::log10(centre.temperature),
                      std::log10(centre.density), std::log10(centre.pressure));
      for (const std::string& name : extra) {
        const double convects = face.n2 < 0 ? 1 : 0;
        const double value = name == "brunt_N2" ? face.n2
                             : name == "gradT"  ? face.nabla
                             : name == "grada"  ? 0.4
                             : name == "gradr"  ? face.nabla + convects
                             : name == "gamma1" ? 5.0 / 3
                                                : convects;
        text += fmt::format(" {:.12E}", value);
      }
    }
    return text + "\n";
  }

  std::string plain() const {
    std::string text = "# A toy, in mixed units\n#\n# r [km] rho (kg/m^3) T (K) g_cm/s2 N2 c_p\n";
    for (int n = 0; n < points; ++n) {
      const Point p = at(fraction(n));
      text += fmt::format("{:.12E} {:.12E} {:.12E} {:.12E} {:.12E} {:.12E}\n", p.r / 1e5,
                          p.density * 1e3, p.temperature, p.gravity, p.n2, heat_capacity);
    }
    return text;
  }
};

}  // namespace stiles::testing
