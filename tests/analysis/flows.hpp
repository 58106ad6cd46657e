// Flows for the tests of the analysis.
#pragma once

#include <numbers>
#include <random>

#include "analysis/budget.hpp"
#include "analysis/projection.hpp"
#include "tests/norm.hpp"

namespace stiles::analysis_test {

using testing::max_norm;

inline const Star star;

inline Mesh shell(GridSize size) { return uniform_mesh(size, star.inner_radius(), star.radius); }

/// Random coefficients below `end_degree`, different on each sphere.
inline HarmonicState random_state(int radii, int max_degree, int end_degree, unsigned seed) {
  std::mt19937 engine(seed);
  std::normal_distribution<double> normal;
  const Truncation truncation{max_degree};
  const auto fill = [&](HarmonicField& field, int first_degree) {
    for (int k = 0; k < radii; ++k) {
      for_each_mode(truncation, [&](int l, int m, int) {
        const Complex value{normal(engine), m == 0 ? 0 : normal(engine)};
        field.push_back(first_degree <= l && l < end_degree ? value : 0);
      });
    }
  };
  HarmonicState state;
  fill(state.flow.radial, 0);
  fill(state.flow.spheroidal, 1);
  fill(state.flow.toroidal, 1);
  fill(state.flow.entropy(), 0);
  fill(state.pressure, 0);
  return state;
}

/// A variable's value from its name, the radius, the colatitude and the longitude.
using Formula = std::function<double(const std::string&, double, double, double)>;

inline HarmonicState project(const Mesh& mesh, const Formula& formula, bool has_field = false) {
  HarmonicState state;
  const auto reader = [&](const std::string& name, Range radii, std::span<double> values) {
    auto value = values.begin();
    for_each_row({radii, {0, mesh.size().latitude}, mesh.longitudes}, [&](int k, int j) {
      for (int i = 0; i < mesh.longitudes; ++i) {
        *value++ = formula(name, mesh.radius[k], std::numbers::pi / 2 - mesh.latitude[j],
                           mesh.longitude(i));
      }
    });
  };
  Projection projection(mesh, resolved_degree(mesh.size()));
  projection.read(reader, 0, state);
  if (has_field) projection.read_field(reader, 0, state);
  return state;
}

inline Equations equations_with(bool has_field) {
  Equations equations;
  equations.magnetism.enabled = has_field;
  return equations;
}

inline Terms terms_of(const Mesh& mesh, const HarmonicState& state) {
  return Budget(mesh.radius, resolved_degree(mesh.size()), equations_with(state.has_field()))
      .evaluate(state);
}

/// Over both sets and all degrees.
inline double total(const Terms& terms, const SpectralMap& map, int k) {
  double sum = 0;
  for (int l = 0; l < terms.shape.degrees; ++l) {
    sum += map[terms.shape.at(0, k, l)] + map[terms.shape.at(1, k, l)];
  }
  return sum;
}

}  // namespace stiles::analysis_test
