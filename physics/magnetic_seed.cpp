#include "physics/magnetic_seed.hpp"

#include <cmath>
#include <complex>
#include <numbers>
#include <numeric>

#include "core/mesh_extent.hpp"
#include "core/split_mix.hpp"

namespace stiles {
namespace {

using std::numbers::pi;

constexpr int highest_seed_degree = 8;

/// A function of the height x, from 0 to 1 between the walls, and its slope.
struct SeedProfile {
  double value, slope;
};

/// Adds B = ∇×∇×(g Y r̂) + ∇×(h Y r̂), where Y = P_lm exp(imφ), g = poloidal × shape(x) × depth and
/// h = toroidal × shape(x).
template <class Shape>
void add_harmonic(NodalField& field, const Mesh& mesh, const Block& block, int l, int m,
                  std::complex<double> poloidal, std::complex<double> toroidal, Shape shape) {
  const double bottom = inner_radius(mesh), depth = mesh.radius.back() - bottom;
  std::vector<std::complex<double>> waves;
  waves.reserve(block.longitudes);
  for (int i = 0; i < block.longitudes; ++i)
    waves.push_back(std::polar(1.0, m * mesh.longitude(i)));
  for_each_row(block, [&](int k, int j) {
    const double r = mesh.radius[k];
    const SeedProfile profile = shape((r - bottom) / depth);
    const double theta = pi / 2 - mesh.latitude[j];
    const double y = std::sph_legendre(l, m, theta);
    const double raised = m < l ? std::sph_legendre(l, m + 1, theta) : 0;
    const double southward = m / std::tan(theta) * y + std::sqrt((l - m) * (l + m + 1.0)) * raised;
    const std::complex<double> eastward{0, m * y / std::sin(theta)};
    const std::complex<double> g_slope = poloidal * profile.slope / r;
    const std::complex<double> h = toroidal * profile.value / r;
    const std::array parts{l * (l + 1) * depth * profile.value * y / (r * r) * poloidal,
                           g_slope * southward + h * eastward, g_slope * eastward - h * southward};
    for (std::size_t c = 0; c < parts.size(); ++c) {
      double* circle = &field[c][block.row_offset(k, j)];
      for (int i = 0; i < block.longitudes; ++i) circle[i] += (parts[c] * waves[i]).real();
    }
  });
}

void add_noise(NodalField& field, const Mesh& mesh, const Block& block, std::uint64_t number) {
  const auto bump = [is_sphere = has_centre(mesh)](int l) {
    return [=](double x) {
      if (!is_sphere) return SeedProfile{std::pow(std::sin(pi * x), 2), pi * std::sin(2 * pi * x)};
      const double rise = (l + 1) * (l + 1) * std::pow(x, l), fall = 1 - x * x;
      return SeedProfile{rise * x * fall * fall, rise * fall * ((l + 1) * fall - 4 * x * x)};
    };
  };
  const int highest =
      std::min({highest_seed_degree, mesh.size().latitude / 2, mesh.longitudes / 4});
  const std::uint64_t stream = split_mix(number, 1);
  std::uint64_t drawn = 0;
  const auto draw = [&] {
    const double real = uniform_noise(stream, drawn++);
    return std::complex{real, uniform_noise(stream, drawn++)};
  };
  for (int l = 1; l <= highest; ++l) {
    for (int m = 0; m <= l; ++m) {
      // Each mode then has about the same energy, poloidal as toroidal.
      const std::complex<double> poloidal = draw() / (pi * l);
      const std::complex<double> toroidal = draw() / (1.0 * l);
      if (m * block.longitudes % mesh.longitudes != 0) continue;  // It does not fit a sector.
      add_harmonic(field, mesh, block, l, m, poloidal, toroidal, bump(l));
    }
  }
}

/// No flux passes through a conductor. At the other walls the field is radial.
void add_dipole(NodalField& field, const Mesh& mesh, const Block& block, const Magnetism& walls) {
  if (has_centre(mesh)) {
    const double bend = walls.outer_wall == MagneticWall::conductor ? 1 : 0.5;
    return add_harmonic(field, mesh, block, 1, 0, 1, 0, [=](double x) {
      return SeedProfile{x * x * (1 - bend * x * x), x * (2 - 4 * bend * x * x)};
    });
  }
  const double first = walls.inner_wall == MagneticWall::conductor ? 0 : pi / 2;
  const double last = walls.outer_wall == MagneticWall::conductor ? pi : pi / 2;
  add_harmonic(field, mesh, block, 1, 0, 1, 0, [=](double x) {
    const double phase = std::lerp(first, last, x);
    return SeedProfile{std::sin(phase), (last - first) * std::cos(phase)};
  });
}

/// The starts of Christensen et al. 2001 (case 1) and Jackson et al. 2014, with lengths in depths.
void add_benchmark(NodalField& field, const Mesh& mesh, const Block& block, SeedKind kind) {
  const double depth = mesh.radius.back() - mesh.radius.front();
  const double a = mesh.radius.front() / depth, b = a + 1;
  for_each_row(block, [&](int k, int j) {
    const double r = mesh.radius[k] / depth;
    const double c = std::sin(mesh.latitude[j]), s = std::cos(mesh.latitude[j]);
    const double twist = std::sin(pi * (r - a)) * 2 * s * c;
    const double core = std::pow(a, 4) / std::pow(r, 3);
    const std::array parts =
        kind == SeedKind::christensen
            ? std::array{(8 * b - 6 * r - 2 * core) * c, (9 * r - 8 * b - core) * s, 8 * twist}
            : std::array{(9 * r * r - 4 * (4 + 3 * (a + b)) * r + 6 * (4 * (a + b) + 3 * a * b) -
                          48 * a * b / r) *
                             c,
                         -6 * (r - a) * (r - b) * (3 * r - 4) * s / r, 3 * twist};
    for (std::size_t n = 0; n < parts.size(); ++n) {
      std::fill_n(&field[n][block.row_offset(k, j)], block.longitudes, parts[n]);
    }
  });
}

/// It sums sphere by sphere, so ranks that hold whole spheres get the same bits however many.
double root_mean_square(const NodalField& field, const Mesh& mesh, const Block& block,
                        const Communicator& ranks) {
  std::vector<double> squares(mesh.radius.size()), volumes(squares.size());
  for_each_row(block, [&](int k, int j) {
    const double volume =
        std::pow(mesh.radius[k], 2) * mesh.radius_weight[k] * mesh.latitude_weight[j];
    for (const std::vector<double>& values : field) {
      for (const double value :
           std::span(values).subspan(block.row_offset(k, j), block.longitudes)) {
        squares[k] += volume * value * value;
      }
    }
    volumes[k] += volume * block.longitudes;
  });
  ranks.sum(squares), ranks.sum(volumes);
  return std::sqrt(std::accumulate(squares.begin(), squares.end(), 0.0) /
                   std::accumulate(volumes.begin(), volumes.end(), 0.0));
}

}  // namespace

NodalField first_field(const FlowSource& source, const Magnetism& magnetism, const Mesh& mesh,
                       const Block& block, const Communicator& ranks) {
  NodalField field;
  bool given = false;
  for (std::size_t c = 0; c < field.size(); ++c) {
    field[c].resize(block.points());
    source(magnetic_variables()[c], field[c]);
    given = given || std::ranges::any_of(field[c], [](double value) { return value != 0; });
  }
  if (ranks.max(given ? 1 : 0) > 0) return field;

  if (magnetism.seed.kind == SeedKind::noise) {
    add_noise(field, mesh, block, magnetism.seed.number);
  } else if (magnetism.seed.kind == SeedKind::dipole) {
    add_dipole(field, mesh, block, magnetism);
  } else {
    add_benchmark(field, mesh, block, magnetism.seed.kind);
  }
  const double scale = magnetism.seed.amplitude / root_mean_square(field, mesh, block, ranks);
  for (std::vector<double>& values : field) {
    for (double& value : values) value *= scale;
  }
  return field;
}

}  // namespace stiles
