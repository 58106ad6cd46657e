#include "iles/stencil_forces.hpp"

#include "mpdata/sweep.hpp"
#include "tests/catch.hpp"
#include "tests/norm.hpp"

namespace stiles::iles {
namespace {

/// The difference of the entropy along the radius, which is one-sided at the bottom.
struct RadialDifference : StencilForce<double> {
  double add_rates(const Field<double>& flow, double, double, Rates<double> rates) override {
    for_each_row(flow.block(), [&](int k, int j) {
      rates.open(k, j);
      for (int i = 0; i < flow.block().longitudes; ++i) {
        rates.sum.row(k, j, north).data[i] +=
            flow.row(k, j, entropy_component).data[i] -
            flow.row(std::max(k - 1, 0), j, entropy_component).data[i];
      }
    });
    return 0;
  }
};

}  // namespace

TEST_CASE("forces with a stencil are summed afresh, and reach the sweep's ghosts", "[mpi]") {
  const GridSize grid{9, 12, 10};
  const Decomposition parts(grid);
  Field<double> flow(parts.block, mpdata::halo_width, flow_components);
  for (int c = 0; c < flow_components; ++c) {
    flow.fill(c, [](int k, int j, int i) { return k * k * (20 * j + i); });
  }
  HaloExchange<double>(parts, {}, {flow_kinds.begin(), flow_kinds.end()}, mpdata::halo_width)(flow);
  StencilForces<double> forces(parts);
  CHECK(forces.rates() == nullptr);
  RadialDifference one, other;
  forces.add(one), forces.add(other);
  for (int repeat = 0; repeat < 2; ++repeat) forces.evaluate(flow, 1, 1);
  testing::MaxNorm error;
  for_each_row(parts.block.widened(mpdata::halo_width).within(Block::whole(grid)),
               [&](int k, int j) {
                 for (int i = 0; i < grid.longitude; ++i) {
                   error.add(forces.rates()->row(k, j, north).data[i] -
                             2 * std::max(2 * k - 1, 0) * (20 * j + i));
                   error.add(forces.rates()->row(k, j, entropy_component).data[i]);
                 }
               });
  CHECK(error.value() == 0);
}

}  // namespace stiles::iles
