#include "io/initial/regrid.hpp"

#include <cmath>
#include <numbers>
#include <random>

#include "tests/catch.hpp"
#include "tests/norm.hpp"

namespace stiles {
namespace {

/// Smooth through the poles: a flow that crosses them, and a scalar with a slope there.
double smooth_value(Variable variable, const Mesh& mesh, int k, int j, int i) {
  const double height =
      (mesh.radius[k] - mesh.radius.front()) / (mesh.radius.back() - mesh.radius.front());
  const double latitude = mesh.latitude[j];
  const double longitude = mesh.longitude(i) + 0.3;
  const double profile = std::cos(2 * height);
  if (variable == Variable::u_theta) return profile * std::sin(latitude) * std::cos(longitude);
  if (variable == Variable::u_phi) return -profile * std::sin(longitude);
  return profile * (std::sin(latitude) + std::cos(latitude) * std::cos(longitude));
}

void fill_smooth(Variable variable, const Mesh& mesh, const Block& block,
                 std::span<double> values) {
  for (int k = block.radius.begin; k < block.radius.end; ++k) {
    for (int j = block.latitude.begin; j < block.latitude.end; ++j) {
      for (int i = 0; i < block.longitudes; ++i) {
        values[block.row_offset(k, j) + i] = smooth_value(variable, mesh, k, j, i);
      }
    }
  }
}

Block all_of_mesh(const Mesh& mesh) {
  return {{0, mesh.size().radius}, {0, mesh.size().latitude}, mesh.longitudes};
}

std::vector<double> regridded(Variable variable, const Mesh& from, const Mesh& to, Block block,
                              bool from_solver = true) {
  std::vector<double> values(block.points());
  const SphereSource read = [&](int k) {
    const Block sphere{{k, k + 1}, {0, from.size().latitude}, from.longitudes};
    std::vector<double> source(sphere.points());
    fill_smooth(variable, from, sphere, source);
    return source;
  };
  Regrid({from.radius, from.latitude, from.longitudes, 0, from_solver}, to, block)(variable, read,
                                                                                   values);
  return values;
}

double regrid_error(Variable variable, const Mesh& from, const Mesh& to, bool from_solver = true) {
  const std::vector<double> values = regridded(variable, from, to, all_of_mesh(to), from_solver);
  std::vector<double> exact(values.size());
  fill_smooth(variable, to, all_of_mesh(to), exact);
  return testing::max_difference(values, exact);
}

/// Chebyshev radii, and latitudes that are close to Gauss's.
Mesh stretched_mesh(GridSize size) {
  using std::numbers::pi;
  Mesh mesh = uniform_mesh(size, 1, 2);
  for (int k = 0; k < size.radius; ++k)
    mesh.radius[k] = 1.5 - std::cos(pi * k / (size.radius - 1)) / 2;
  for (int j = 0; j < size.latitude; ++j) {
    mesh.latitude[j] = pi * ((j + 0.75) / (size.latitude + 0.5) - 0.5);
  }
  return mesh;
}

}  // namespace

TEST_CASE("Regridding converges at fourth order, poles and walls included", "[regrid]") {
  const Variable variable = GENERATE(Variable::entropy, Variable::u_theta, Variable::u_phi);
  const bool stretched = GENERATE(false, true);
  const auto source = [&](GridSize size) {
    return stretched ? stretched_mesh(size) : uniform_mesh(size, 1, 2);
  };
  const Mesh fine = uniform_mesh({30, 70, 50}, 1, 2);
  const double coarse_error = regrid_error(variable, source({9, 8, 16}), fine);
  // Fourth order gives 16. A wrong sign across a pole would leave an error of order one.
  CHECK(coarse_error / regrid_error(variable, source({17, 16, 32}), fine) > 12);
  // The bound (3/128) h⁴ |f⁗| of each axis, with h = π/8 and room for the ends.
  CHECK(coarse_error < 4e-3);
  CHECK(regrid_error(variable, source({33, 32, 64}), uniform_mesh({5, 7, 10}, 1, 2)) < 4e-3 / 256);
}

TEST_CASE("A solver's field is exact on the sphere, and a file's is of fourth order", "[regrid]") {
  const Variable variable = GENERATE(Variable::entropy, Variable::u_theta);
  Mesh fine = uniform_mesh({5, 70, 50}, 1, 2);
  fine.radius = stretched_mesh({5, 4, 8}).radius;
  CHECK(regrid_error(variable, stretched_mesh({5, 5, 8}), fine) < 1e-13);
  CHECK(regrid_error(variable, stretched_mesh({5, 16, 7}), fine, false) /
            regrid_error(variable, stretched_mesh({5, 32, 7}), fine, false) >
        12);
}

TEST_CASE("Regridding to the same mesh changes nothing", "[regrid]") {
  const Mesh mesh = stretched_mesh({4, 5, 10});
  CHECK(regrid_error(Variable::u_phi, mesh, mesh) < 1e-14);
}

TEST_CASE("Any block of a regridded field is that part of the whole", "[regrid]") {
  std::mt19937 random(3);
  const auto between = [&](int low, int high) {
    return std::uniform_int_distribution(low, high)(random);
  };
  const auto any_size = [&] { return GridSize{between(4, 12), between(4, 12), 2 * between(4, 9)}; };
  for (int trial = 0; trial < 50; ++trial) {
    const Mesh from = stretched_mesh(any_size());
    const Mesh to = uniform_mesh(any_size(), 1, 2);
    const Block all = all_of_mesh(to);
    const std::vector<double> whole = regridded(Variable::u_theta, from, to, all);
    const int k = between(0, all.radius.end - 1);
    const Block block{{k, k + 1}, share(all.latitude.end, 4, between(0, 3)), to.longitudes};
    const std::vector<double> part = regridded(Variable::u_theta, from, to, block);
    CHECK(std::equal(part.begin(), part.end(), &whole[all.row_offset(k, block.latitude.begin)]));
  }
}

}  // namespace stiles
