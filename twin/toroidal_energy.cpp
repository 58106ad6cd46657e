#include "twin/toroidal_energy.hpp"

#include <numeric>

#include "spectral/transform.hpp"

namespace stiles::twin {

double toroidal_energy(Solver& solver, const SpectralSetup& setup, const Communicator& ranks) {
  const Mesh& mesh = solver.mesh();
  const Block block = solver.block();
  std::vector<double> southward(block.points()), eastward(block.points());
  solver.read(Variable::u_theta, southward);
  solver.read(Variable::u_phi, eastward);
  const Truncation truncation = setup.truncation();
  std::vector<Complex> spheroidal(block.radius.size() * truncation.modes()), toroidal = spheroidal;
  SphericalTransform(truncation, mesh.size().latitude, mesh.longitudes)
      .analyze(southward, eastward, spheroidal, toroidal);
  std::vector<double> by_radius(mesh.radius.size());
  for (int k = block.radius.begin; k < block.radius.end; ++k) {
    const double r = mesh.radius[k];
    const double mass = setup.equations.background.density(r) * r * r * mesh.radius_weight[k];
    const Complex* const modes = &toroidal[(k - block.radius.begin) * truncation.modes()];
    for_each_mode(truncation, [&](int l, int m, int index) {
      by_radius[k] += mass / 2 * multiplicity(m) * l * (l + 1) * std::norm(modes[index]);
    });
  }
  ranks.sum(by_radius);
  return std::accumulate(by_radius.begin(), by_radius.end(), 0.0);
}

}  // namespace stiles::twin
