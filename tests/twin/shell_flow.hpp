// A spectral solver that starts from formulas.
#pragma once

#include <numbers>

#include "core/mesh_extent.hpp"
#include "tests/norm.hpp"
#include "twin/spectral_solver.hpp"

namespace stiles::testing {

/// A node, with x from 0 to 1 between the walls.
struct ShellPoint {
  double r, x, latitude, longitude;
};

class ShellFlow {
 public:
  using Formula = std::function<double(Variable, ShellPoint)>;

  ShellFlow(const twin::SpectralSetup& setup, const Formula& formula,
            const Communicator& ranks = Communicator(MPI_COMM_SELF))
      : solver(twin::make_spectral_solver(setup, ranks)) {
    solver->start([&](Variable variable, std::span<double> values) {
      for_each_point(
          [&](ShellPoint at, std::size_t n, double) { values[n] = formula(variable, at); });
    });
  }

  void run(double time) {
    while (time > 0) time -= solver->advance(time).dt;
  }

  std::vector<double> read(Variable variable) const {
    std::vector<double> values(solver->block().points());
    solver->read(variable, values);
    return values;
  }

  /// Of `weight` times a variable, over this rank's part of the shell.
  double integral(Variable variable, const std::function<double(ShellPoint)>& weight) const {
    const std::vector<double> values = read(variable);
    double sum = 0;
    for_each_point([&](ShellPoint at, std::size_t n, double volume) {
      sum += volume * weight(at) * values[n];
    });
    return sum;
  }

  /// The largest difference from a formula, over the formula's largest magnitude.
  double error(Variable variable, const Formula& exact) const {
    const std::vector<double> values = read(variable);
    MaxNorm worst, scale;
    for_each_point([&](ShellPoint at, std::size_t n, double) {
      worst.add(values[n] - exact(variable, at));
      scale.add(exact(variable, at));
    });
    return worst.value() / scale.value();
  }

  std::unique_ptr<Solver> solver;

 private:
  void for_each_point(const std::function<void(ShellPoint, std::size_t, double)>& work) const {
    const Mesh& mesh = solver->mesh();
    const Block block = solver->block();
    for_each_row(block, [&](int k, int j) {
      const double r = mesh.radius[k];
      const double x = (r - inner_radius(mesh)) / (mesh.radius.back() - inner_radius(mesh));
      const double volume = r * r * mesh.radius_weight[k] * mesh.latitude_weight[j] * 2 *
                            std::numbers::pi / mesh.longitudes;
      for (int i = 0; i < mesh.longitudes; ++i) {
        work({r, x, mesh.latitude[j], mesh.longitude(i)}, block.row_offset(k, j) + i, volume);
      }
    });
  }
};

}  // namespace stiles::testing
