#include "iles/flow_report.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/tiles.hpp"

namespace stiles::iles {
namespace {

template <class Real>
double mean_squared_vorticity(const Shell& shell, const Field<Real>& flow, int k, int j) {
  const int count = shell.grid.longitude;
  const double per_radius = shell.inverse_radius[k];
  double sum = 0;
  for (int i = 0; i < count; ++i) {
    const auto value = [&](Component c) -> double { return flow.row(k, j, c).data[i]; };
    const auto slope = [&](Component c, Component along) {
      const auto at = [&](int step) -> double {
        return flow.row(k + (along == up ? step : 0), j + (along == north ? step : 0), c)
            .data[along == east ? (i + step + count) % count : i];
      };
      return (at(1) - at(-1)) / 2 * shell.inverse_spacing(along, k, j);
    };
    const double eastward = slope(up, north) - slope(north, up) - value(north) * per_radius;
    const double northward = slope(east, up) + value(east) * per_radius - slope(up, east);
    const double upward =
        slope(north, east) - slope(east, north) + value(east) * per_radius * shell.tangent[j];
    sum += eastward * eastward + northward * northward + upward * upward;
  }
  return sum / count;
}

}  // namespace

template <class Real>
void add_diagnostics(const Shell& shell, const Field<Real>& flow, DiagnosticSums& sums) {
  const Tiles tiles(flow.block());
  tiles.run([&](int part) {
    std::array<std::vector<double>, flow_components> circle;
    for_each_row(tiles[part], [&](int k, int j) {
      for (int c = 0; c < flow_components; ++c) {
        const Real* values = flow.row(k, j, c).data;
        circle[c].assign(values, values + shell.grid.longitude);
      }
      for (double& value : circle[north]) value = -value;
      sums.add(k, j, {circle[up], circle[north], circle[east], circle[entropy_component]});
      if (sums.is_near_mid_depth(k)) {
        sums.add_squared_vorticity(k, j, mean_squared_vorticity(shell, flow, k, j));
      }
    });
  });
}

template <class Real>
void require_finite(const Mesh& mesh, const Field<Real>& flow, std::span<const Variable> variables,
                    const Communicator& ranks) {
  constexpr double degrees = 180 / std::numbers::pi;
  const auto check_row = [&](int k, int j) {
    for (int c = 0; c < flow.components(); ++c) {
      for (int i = 0; i < flow.block().longitudes; ++i) {
        if (std::isfinite(flow.row(k, j, c).data[i])) continue;
        throw RunError(fmt::format(
            "{} is not finite at r = {:.4g} cm, latitude {:.1f}°, longitude {:.1f}°. Try a shorter "
            "time.step, a smaller time.courant or a weaker start.",
            variables[c].name, mesh.radius[k], mesh.latitude[j] * degrees,
            mesh.longitude(i) * degrees));
      }
    }
  };
  ranks.together([&] { for_each_row(flow.block(), check_row); });
}

template void add_diagnostics(const Shell&, const Field<float>&, DiagnosticSums&);
template void add_diagnostics(const Shell&, const Field<double>&, DiagnosticSums&);
template void require_finite(const Mesh&, const Field<float>&, std::span<const Variable>,
                             const Communicator&);
template void require_finite(const Mesh&, const Field<double>&, std::span<const Variable>,
                             const Communicator&);

}  // namespace stiles::iles
