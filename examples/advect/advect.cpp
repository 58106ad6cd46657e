// Carries a step a quarter of the way around a periodic box, on any number of ranks.
#include <cstdio>
#include <mpdata/advection.hpp>

int main() {
  using namespace stiles;
  const MpiSession mpi;
  const Decomposition parts({.radius = 8, .latitude = 8, .longitude = 64});
  mpdata::Advection<double> advection(parts, {Ends::periodic, Ends::periodic}, {Kind::scalar}, {},
                                      [](int, int) { return 1.0; });
  auto psi = advection.make_tracers(), next = psi, flux = advection.make_flux();
  psi.fill(0, [](int, int, int i) { return i < 32 ? 2 : 1; });
  for (int axis : {0, 1, 2}) flux.fill(axis, [&](int, int, int) { return axis == 0 ? 0.5 : 0; });
  for (int n = 0; n < 32; ++n, std::swap(psi, next)) advection.advect(psi, flux, next);
  const double* circle = psi.row(parts.block.radius.begin, parts.block.latitude.begin).data;
  std::printf("%.3f %.3f\n", circle[0], circle[32]);
}
