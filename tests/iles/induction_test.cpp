// The magnetic field in flows that are given. "The trial" is an independent implementation of this
// scheme; the tests allow twice its errors.
#include "iles/magnetic/induction.hpp"

#include "core/radial_map.hpp"
#include "iles/magnetic/edges.hpp"
#include "iles/magnetic/face_values.hpp"
#include "iles/magnetic/lorentz.hpp"
#include "iles/magnetic/solenoidal.hpp"
#include "tests/catch.hpp"
#include "tests/norm.hpp"
#include "tests/random.hpp"

namespace stiles::iles::induction_test {

using std::cos;
using std::sin;
using std::numbers::pi;
using Triple = std::array<double, 3>;  // east, north and up
using Formula = std::function<Triple(double r, double latitude, double longitude)>;

constexpr Magnetism conductors{.outer_wall = MagneticWall::conductor};

/// A shell from r = 0.7 to 1, whose density falls fourfold.
struct Kinematic {
  explicit Kinematic(GridSize grid, Magnetism walls = conductors, MagneticNumerics numerics = {},
                     double stretch = 0)
      : parts(grid),
        mesh(mesh_on_radii(grid, RadialMap(stretch, {0.3}).radii(grid.radius, 0.7, 1))),
        shell(mesh, densities()),
        faces(shell, walls),
        induction(faces, parts, numerics),
        flow(parts.block, 3, 3),
        field(parts.block, face_halo_width, 3),
        next(field) {}

  std::vector<double> densities() const {
    std::vector<double> all = mesh.radius;
    for (double& value : all) value = std::pow(value, -4);
    return all;
  }

  void set_flow(const Formula& formula) {
    for (int c = 0; c < 3; ++c) {
      flow.fill(c, [&](int k, int j, int i) {
        if (c == up && shell.is_wall(k)) return 0.0;
        return formula(mesh.radius[k], mesh.latitude[j], mesh.longitude(i))[c];
      });
    }
    HaloExchange<double>(parts, {}, std::vector(3, Kind::scalar), 3)(flow);
  }

  double on_face(const Formula& formula, int c, int k, int j, int i) const {
    if (!faces.is_free(c, k, j)) return 0;
    return formula(c == up ? faces.face_radius[k] : mesh.radius[k],
                   mesh.latitude[j] - (c == north ? faces.d_latitude / 2 : 0),
                   mesh.longitude(i) - (c == east ? faces.d_longitude / 2 : 0))[c];
  }
  void set_field(const Formula& formula) {
    for (int c = 0; c < 3; ++c) {
      field.fill(c, [&](int k, int j, int i) { return on_face(formula, c, k, j, i); });
    }
    make_face_halo<double>(parts)(field);
  }

  /// In even steps, in each of which the flow crosses at most 0.8 cells.
  void run(double duration) {
    double rate = 0;
    for_each_row(parts.block, [&](int k, int j) {
      for (int i = 0; i < mesh.longitudes; ++i) {
        const auto crossing = [&](Component c) {
          return std::abs(flow.row(k, j, c).data[i]) * shell.inverse_spacing(c, k, j);
        };
        rate = std::max(rate, crossing(east) * std::min(1.0, shell.cosine[j] / filter_cosine) +
                                  crossing(north) + crossing(up));
      }
    });
    const int steps = static_cast<int>(std::ceil(duration * parts.ranks.max(rate) / 0.8));
    for (int step = 0; step < steps; ++step) {
      induction.advance(flow, field, duration / steps, next);
      std::swap(field, next);
    }
  }

  /// The volume integral of `term(value, c, k, j, i)` over the faces.
  template <class Term>
  double integral(Term term) const {
    double sum = 0;
    for_each_row(parts.block, [&](int k, int j) {
      for (int c = 0; c < 3; ++c) {
        const double volume = faces.area(c, k, j) * faces.distance(c, k, j);
        for (int i = 0; i < mesh.longitudes; ++i) {
          sum += volume * term(field.row(k, j, c).data[i], c, k, j, i);
        }
      }
    });
    return parts.ranks.sum(sum);
  }
  double energy() const {
    return integral([](double b, int, int, int, int) { return b * b / 2; });
  }
  /// The relative rms error between the walls. Without radial flow those planes do not feel them.
  double error(const Formula& exact) const {
    const auto square = [&](double weight) {
      return integral([&](double b, int c, int k, int j, int i) {
        return shell.is_wall(k) ? 0 : std::pow(weight * b - on_face(exact, c, k, j, i), 2);
      });
    };
    return std::sqrt(square(1) / square(0));
  }
  /// The largest flux out of a cell, over that of a unit field through its eastern face.
  double divergence() const {
    testing::MaxNorm norm;
    std::vector<double> flux(mesh.longitudes);
    for_each_row(parts.block, [&](int k, int j) {
      net_flux(faces, field, k, j, flux);
      norm.add(testing::max_norm(flux) / faces.area(east, k, j));
    });
    return norm.value();
  }

  Decomposition parts;
  Mesh mesh;
  Shell shell;
  FaceGrid faces;
  Induction<double> induction;
  Field<double> flow, field, next;
};

Triple about_x(double r, double latitude, double longitude) {
  return {-r * sin(latitude) * cos(longitude), r * sin(longitude), 0};
}
Triple along_z(double, double latitude, double) { return {0, cos(latitude), sin(latitude)}; }

Formula rough(int seed) {
  return [seed](double r, double latitude, double longitude) {
    const auto value = [&](int c) {
      return testing::scatter(seed + c, static_cast<int>(997 * r), static_cast<int>(991 * latitude),
                              static_cast<int>(983 * longitude));
    };
    return Triple{value(0), value(10), value(20)};
  };
}

TEST_CASE("a uniform field returns from a turn over the poles, to second order") {
  const auto error = [](int latitudes, SlopeLimiter limiter) {
    Kinematic shell({5, latitudes, 2 * latitudes}, conductors, {.limiter = limiter});
    shell.set_flow(about_x);
    shell.set_field(along_z);
    shell.run(2 * pi);
    return shell.error(along_z);
  };
  const double coarse = error(32, SlopeLimiter::van_leer);
  const double fine = error(64, SlopeLimiter::van_leer);
  CHECK(coarse < 2 * 0.016);
  CHECK(fine < 2 * 0.0042);
  CHECK(std::log2(coarse / fine) > 1.8);
  CHECK(error(32, SlopeLimiter::minmod) < 2 * 0.026);
}

TEST_CASE("a ring of field returns from a turn over the poles", "[mpi]") {
  const Formula ring = [](double r, double latitude, double) {
    return Triple{r * cos(latitude), 0, 0};
  };
  Kinematic shell({5, 32, 64});
  shell.set_flow(about_x);
  shell.set_field(ring);
  shell.run(2 * pi);
  CHECK(shell.error(ring) < 2 * 0.011);
  CHECK(shell.divergence() < 1e-13);
}

TEST_CASE("shear winds a field up at the exact rate") {
  const auto [latitudes, trial] = GENERATE(table<int, double>({{32, 0.0086}, {64, 0.0036}}));
  Kinematic shell({25, latitudes, 8});
  shell.set_flow([](double r, double latitude, double) {
    return Triple{r * cos(latitude) * std::pow(r * sin(latitude), 2), 0, 0};
  });
  shell.set_field(along_z);
  shell.run(10);
  CHECK(shell.error([](double r, double latitude, double) {
    return Triple{20 * r * sin(latitude) * r * cos(latitude), cos(latitude), sin(latitude)};
  }) < 2 * trial);
}

TEST_CASE("a rough field loses its divergence, and the force's work is the field's loss", "[mpi]") {
  const auto inner = GENERATE(MagneticWall::conductor, MagneticWall::radial);
  const auto outer = GENERATE(MagneticWall::conductor, MagneticWall::radial);
  const int longitudes = GENERATE(10, 16);
  Kinematic shell({7, 12, longitudes}, {true, inner, outer}, {.slope = 0}, GENERATE(0.0, 0.6));
  shell.set_field(rough(longitudes));
  const double given = shell.energy();
  make_solenoidal(shell.faces, shell.parts, shell.field);
  CHECK(shell.divergence() < 1e-14);
  // A gradient is one of three parts of white noise.
  CHECK(shell.energy() < given);
  CHECK(shell.energy() > given / 2);

  // Upwinding is even in the flow, and the centred induction odd.
  const Field<double> start = shell.field;
  constexpr double instant = 1e-9;
  double gain = 0;
  for (const double sign : {-1, 1}) {
    shell.set_flow([sign, u = rough(3)](double r, double latitude, double longitude) {
      const Triple value = u(r, latitude, longitude);
      return Triple{sign * value[0], sign * value[1], sign * value[2]};
    });
    shell.induction.advance(shell.flow, start, instant, shell.field);
    CHECK(shell.divergence() < 1e-14);
    gain += sign / (2 * instant) * shell.integral([&](double b, int c, int k, int j, int i) {
      return b * (b - start.row(k, j, c).data[i]);
    });
  }
  Field<double> rates(shell.parts.block, 1, 3);
  LorentzForce<double>(shell.faces, shell.parts.block).add(start, {rates});
  double work = 0;
  for_each_row(shell.parts.block, [&](int k, int j) {
    for (int n = 0; n < 3 * longitudes; ++n) {
      work += shell.faces.node_mass(k, j) * shell.flow.row(k, j, n % 3).data[n / 3] *
              rates.row(k, j, n % 3).data[n / 3];
    }
  });
  // Each is about 0.1, and the difference in time errs by 1e-8.
  CHECK_THAT(shell.parts.ranks.sum(work), WithinAbs(-gain, 1e-7));
}

/// On spheres, from a random stream function of degree 4, with an rms speed of r.
Formula eddies(int seed) {
  constexpr int l = 4;
  return [seed](double r, double latitude, double longitude) {
    double norm = 0;
    Triple u{};
    for (int m = 0; m <= l; ++m) {
      const double size = testing::scatter(seed, m, 0, 0);
      const double phase = m == 0 ? 0 : m * longitude + pi * testing::scatter(seed, m, 1, 0);
      const auto y = [&](double shift) {
        return std::sph_legendre(l, m, pi / 2 - latitude - shift);
      };
      u[east] += size * (y(1e-6) - y(-1e-6)) / 2e-6 * cos(phase);
      u[north] += size * y(0) * m * sin(phase) / cos(latitude);
      norm += size * size * l * (l + 1) / (m == 0 ? 4 * pi : 8 * pi);
    }
    return Triple{r * u[east] / std::sqrt(norm), r * u[north] / std::sqrt(norm), 0};
  };
}

Triple smooth_field(double r, double latitude, double longitude) {
  const double bump = sin(pi * (r - 0.7) / 0.3);
  return {cos(latitude) + sin(longitude), sin(latitude) * cos(longitude),
          bump * (sin(latitude) + cos(latitude) * sin(longitude))};
}

TEST_CASE("Zeldovich: a flow on spheres is no dynamo") {
  const bool alternating = GENERATE(false, true);
  Kinematic shell({5, 32, 64});
  shell.set_field(smooth_field);
  make_solenoidal(shell.faces, shell.parts, shell.field);
  const double first = shell.energy();
  std::array<Field<double>, 2> flows;
  for (int n = 0; n < 2; ++n) shell.set_flow(eddies(n + 1)), flows.at(n) = shell.flow;
  // Steady eddies wind the field up for 300 eddy times, until the scheme's resistivity takes over.
  double peak = 0;
  for (int turn = 0; turn < (alternating ? 100 : 300); ++turn) {  // of two eddy times
    shell.flow = flows.at(alternating ? turn % 2 : 0);
    shell.run(0.5);
    peak = testing::greater(peak, shell.energy());
  }
  CHECK(peak < 20 * first);  // A scheme that is a dynamo by itself gains a factor of 1e13.
  CHECK(shell.energy() < (alternating ? first : 0.8 * peak));
}

TEST_CASE("Cowling: an axisymmetric field is not kept up") {
  Kinematic shell({17, 32, 8}, {});
  // One cell of circulation in each hemisphere, with ρ̄r² = 1/r², and shear.
  shell.set_flow([](double r, double latitude, double) {
    const double x = pi * (r - 0.7) / 0.3;
    const double s = sin(latitude), c = cos(latitude);
    return Triple{r * c * (s * s + r), -std::pow(r, 3) * cos(x) * s * c,
                  r * r * 0.3 / pi * sin(x) * (1 - 3 * s * s)};
  });
  shell.set_field([](double r, double latitude, double) { return smooth_field(r, latitude, 0); });
  make_solenoidal(shell.faces, shell.parts, shell.field);
  const auto poloidal = [&] {
    return shell.integral([](double b, int c, int, int, int) { return c == east ? 0 : b * b; });
  };
  const double first = poloidal();
  shell.run(200);
  const double halfway = shell.energy();  // The shear has wound up a toroidal field by now.
  shell.run(200);
  CHECK(shell.energy() < 0.8 * halfway);
  CHECK(poloidal() < first);
}

}  // namespace stiles::iles::induction_test
