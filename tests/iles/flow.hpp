// A solver with a flow given by formulas, for the tests of physics.
#pragma once

#include <cmath>

#include "iles/mpdata_solver.hpp"
#include "tests/norm.hpp"

namespace stiles::testing {

struct Place {
  int k;
  double r, latitude, longitude;
};

struct Flow {
  explicit Flow(const iles::MpdataSetup& setup, const Communicator& group = Communicator())
      : ranks(group), solver(iles::make_mpdata_solver(setup, group)) {}

  template <class Visit>
  void visit(Visit look) const {
    const Mesh& mesh = solver->mesh();
    for_each_row(solver->block(), [&](int k, int j) {
      for (int i = 0; i < mesh.longitudes; ++i) {
        look(solver->block().row_offset(k, j) + i,
             Place{k, mesh.radius[k], mesh.latitude[j], mesh.longitude(i)},
             mesh.radius_weight[k] * mesh.latitude_weight[j] / mesh.longitudes);
      }
    });
  }
  void start(const std::function<double(Variable, Place)>& value) const {
    solver->start([&](Variable variable, std::span<double> values) {
      visit([&](std::size_t n, Place place, double) { values[n] = value(variable, place); });
    });
  }
  StepReport run(double duration) const {
    StepReport report;
    while (duration > 0) duration -= (report = solver->advance(duration)).dt;
    return report;
  }
  std::vector<double> read(Variable variable) const {
    std::vector<double> values(solver->block().points());
    solver->read(variable, values);
    return values;
  }
  /// The integral of a variable times a pattern, over radius and solid angle.
  double project(Variable variable, const std::function<double(Place)>& pattern) const {
    const std::vector<double> values = read(variable);
    double sum = 0;
    visit([&](std::size_t n, Place place, double weight) {
      sum += weight * values[n] * pattern(place);
    });
    return ranks.sum(sum);
  }

  Communicator ranks;
  std::unique_ptr<Solver> solver;
};

/// The largest difference from a flow that this rank holds whole, relative to the largest value.
inline double relative_difference(const Flow& part, const Flow& whole, Variable variable) {
  const std::vector<double> mine = part.read(variable);
  const std::vector<double> all = whole.read(variable);
  MaxNorm difference;
  for_each_row(part.solver->block(), [&](int k, int j) {
    for (int i = 0; i < part.solver->block().longitudes; ++i) {
      difference.add(mine[part.solver->block().row_offset(k, j) + i] -
                     all[whole.solver->block().row_offset(k, j) + i]);
    }
  });
  return difference.value() / max_norm(all);
}

}  // namespace stiles::testing
