// The sweep against a plain MPDATA that goes cell by cell, and knows nothing of packs or rings.
#include <numbers>

#include "tests/catch.hpp"
#include "tests/mpdata/tracer.hpp"
#include "tests/threads.hpp"

using namespace stiles;
using namespace stiles::testing;
using mpdata::Variant;

namespace {

using Cell = std::array<int, 3>;  // i, j and k

Cell moved(Cell cell, int direction, int steps) {
  cell[direction] += steps;
  return cell;
}

/// Two passes with the limiter, as in docs/method.md. The fields have their ghosts, so that all
/// that lies beyond poles and walls is computed like the rest.
struct PlainMpdata {
  double stored(const Field<double>& field, Cell cell, int component) const {
    const int count = field.block().longitudes;
    return field.row(cell[2], cell[1], component).data[(cell[0] + count) % count];
  }
  double before(Cell cell) const { return stored(psi, cell, tracer); }
  double velocity(Cell cell, int d) const { return stored(flux, cell, d); }
  double mass(Cell cell) const { return g(cell[2], cell[1]); }

  /// The cell less its net outflow, for a flux on the face after each cell.
  template <class Flux>
  double drained(double value, Cell cell, Flux through) const {
    for (int d = 0; d < 3; ++d) {
      value -= (through(cell, d) - through(moved(cell, d, -1), d)) / mass(cell);
    }
    return value;
  }

  double upwind(Cell cell) const {
    return drained(before(cell), cell, [&](Cell left, int d) {
      const double u = velocity(left, d);
      return u * before(u > 0 ? left : moved(left, d, 1));
    });
  }

  double ratio(std::initializer_list<Cell> high, std::initializer_list<Cell> low) const {
    const auto sum = [&](std::initializer_list<Cell> cells) {
      double total = 0;
      for (const Cell cell : cells) total += gauge ? upwind(cell) : std::abs(upwind(cell));
      return total;
    };
    const double a = sum(high);
    const double b = sum(low);
    return (a - b) / (gauge ? 2.0 * high.size() : a + b + 1e-90);
  }

  double corrective(Cell left, int d) const {
    const Cell right = moved(left, d, 1);
    const double u = velocity(left, d);
    const double mean_g = (mass(left) + mass(right)) / 2;
    double pseudo = (std::abs(u) - u * u / mean_g) * ratio({right}, {left});
    for (const int e : {(d + 1) % 3, (d + 2) % 3}) {
      const Cell low_left = moved(left, e, -1);
      const Cell low_right = moved(right, e, -1);
      const double v = (velocity(left, e) + velocity(right, e) + velocity(low_left, e) +
                        velocity(low_right, e)) /
                       4;
      pseudo -= u * v * ratio({moved(left, e, 1), moved(right, e, 1)}, {low_left, low_right}) /
                (2 * mean_g);
    }
    return gauge ? pseudo : pseudo * upwind(pseudo > 0 ? left : right);
  }

  /// For inflow with `sign` 1, and for outflow with −1.
  double room(Cell cell, double sign) const {
    double extreme = std::max(sign * before(cell), sign * upwind(cell));
    double total = 1e-300;
    for (int d = 0; d < 3; ++d) {
      for (const Cell other : {moved(cell, d, -1), moved(cell, d, 1)}) {
        extreme = std::max({extreme, sign * before(other), sign * upwind(other)});
      }
      total += std::max(0.0, sign * corrective(moved(cell, d, -1), d)) +
               std::max(0.0, -sign * corrective(cell, d));
    }
    return std::min(1.0, (extreme - sign * upwind(cell)) * mass(cell) / total);
  }

  double after(Cell cell) const {
    return drained(upwind(cell), cell, [&](Cell left, int d) {
      const double unlimited = corrective(left, d);
      const double sign = unlimited > 0 ? 1 : -1;
      return unlimited * std::min(room(left, -sign), room(moved(left, d, 1), sign));
    });
  }

  const Field<double>& psi;
  const Field<double>& flux;
  std::function<double(int k, int j)> g;
  int tracer;
  bool gauge;
};

/// Carries one tracer from a Field to another.
struct OneTracer final : mpdata::Stream<double, 1> {
  explicit OneTracer(Tracer<>& carried) : tracer(carried), circle(carried.parts.grid.longitude) {}

  void supply(mpdata::RowIndex at, mpdata::Node<double, 1>* psi,
              mpdata::Node<double, 3>* flux) override {
    circle.load(tracer.psi, at.k, at.j, 0, psi);
    circle.load_faces(tracer.flux, at.k, at.j, 0, flux);
  }
  void receive(mpdata::RowIndex at, const mpdata::Node<double, 1>* psi) override {
    circle.store(psi, tracer.spare, at.k, at.j, 0);
  }
  mpdata::Wanted<double> wanted() const override {
    return {{{{&tracer.psi}, {&tracer.flux}}}, {&tracer.spare}, {&tracer.flux}, {&tracer.flux}};
  }

  Tracer<>& tracer;
  mpdata::Circle<double> circle;
};

}  // namespace

TEST_CASE("a sweep on threads whose cuts move gives the bits of one thread", "[threads]") {
  const GridSize grid{9, 24, 18};
  const auto g = [](int k, int j) { return 1 + 0.05 * k + 0.02 * j; };
  const mpdata::Options options{.passes = GENERATE(2, 3), .polar_substeps = true};
  Tracer<> tracer(grid, {}, options, g);
  tracer.psi.fill(0, [](int k, int j, int i) { return scatter(1, k, j, i); });
  stir(tracer.flux, grid, g, 1, 0.08, 1);
  Field<double> expected = tracer.spare;
  tracer.advection.advect(tracer.psi, tracer.flux, expected);  // It fills the ghosts too.

  const WithThreads threads(GENERATE(2, 6));
  mpdata::Sweep<double, 1> sweep(tracer.parts, {}, {Kind::scalar}, options, g, thread_count());
  OneTracer stream(tracer);
  const auto moved = stress_counts().moved_cuts;
  MaxNorm difference;
  for (int round = 0; round < 6; ++round) {
    tracer.spare.fill(0, [](int, int, int) { return 0; });
    sweep.balance();
    sweep.run(std::vector<mpdata::Stream<double, 1>*>(sweep.tiles().count(), &stream));
    for_each_row(tracer.parts.block, [&](int k, int j) {
      for (int i = 0; i < grid.longitude; ++i) {
        difference.add(tracer.spare.row(k, j).data[i] - expected.row(k, j).data[i]);
      }
    });
  }
  CHECK(difference.value() == 0);
  CHECK(stress_counts().moved_cuts > moved);
}

TEST_CASE("a sweep of five tracers is plain MPDATA on each, up to the poles and walls", "[mpi]") {
  const GridSize grid{5, 6, GENERATE(4, 18)};
  const Decomposition parts(grid);
  const auto g = [&](int k, int j) {
    const int inside = std::min(std::abs(k), 2 * (grid.radius - 1) - k);
    return (1 + 0.05 * inside) * std::abs(std::sin((j + 0.5) * std::numbers::pi / grid.latitude));
  };
  const std::vector kinds{Kind::horizontal, Kind::scalar, Kind::radial, Kind::scalar, Kind::radial};
  const mpdata::Options options{.scalar_variant =
                                    grid.longitude == 4 ? Variant::gauge : Variant::abs};
  mpdata::Advection<double> advection(parts, {}, kinds, options, g);
  Field<double> psi = advection.make_tracers();
  Field<double> result = psi;
  Field<double> flux = advection.make_flux();
  stir(flux, grid, g, grid.longitude, 0.08);
  for (int c = 0; c < std::ssize(kinds); ++c) {
    psi.fill(c, [&](int k, int j, int i) {
      const bool in_wall = k == 0 || k == grid.radius - 1;
      return kinds[c] == Kind::radial && in_wall ? 0 : scatter(c, k, j, i);
    });
  }
  advection.advect(psi, flux, result);
  for (int c = 0; c < std::ssize(kinds); ++c) {
    const PlainMpdata plain{psi, flux, g, c,
                            kinds[c] == Kind::scalar && options.scalar_variant == Variant::gauge};
    for_each_row(parts.block, [&](int k, int j) {
      // Both ends of a circle, and of its first pack.
      for (const int i : {0, std::min(lanes<double>, grid.longitude) - 1, grid.longitude - 1}) {
        REQUIRE_THAT(result.row(k, j, c).data[i], WithinAbs(plain.after({i, j, k}), 1e-13));
      }
    });
  }
}

TEMPLATE_TEST_CASE("a step returns the largest Courant number of its rows", "[mpi]", double,
                   float) {
  const GridSize grid{7, 10, 22};
  const auto g = [](int k, int j) { return 1 + 0.05 * k + 0.02 * j; };
  const bool substeps = GENERATE(false, true);
  Tracer<TestType> tracer(grid, {}, {.polar_substeps = substeps}, g);
  tracer.psi.fill(0, [](int, int, int) { return 1; });
  stir(tracer.flux, grid, g, 1, 0.08, GENERATE(0.0, 0.6, 3.0));
  const double returned = tracer.advection.advect(tracer.psi, tracer.flux, tracer.spare);
  double most = 0;
  for_each_row(tracer.parts.block, [&](int k, int j) {
    most = greater(most, tracer.advection.courant(tracer.flux, k, j));
  });
  CHECK(most > 0.1);
  CHECK_THAT(returned, WithinRel(most, 10.0 * std::numeric_limits<TestType>::epsilon()));
}
