// The potential comes from a direct solve: Fourier modes in longitude, eigenvectors in radius, and
// tridiagonal systems in latitude. The ranks take turns at the wavenumbers.
#include "iles/magnetic/solenoidal.hpp"

#include "elliptic/tridiagonal_modes.hpp"
#include "iles/magnetic/circle_transform.hpp"
#include "iles/magnetic/edges.hpp"
#include "iles/magnetic/face_values.hpp"

namespace stiles {
namespace {

using Wave = std::complex<double>;
using Meridian = std::vector<Wave>;  // [radius][latitude]

/// Finds the potential of one wavenumber from the flux that its gradient takes out of each cell.
/// The potential is zero on a radial wall.
class MeridianSolver {
 public:
  explicit MeridianSolver(const FaceGrid& faces)
      : faces_(faces),
        planes_{faces.inner_is_radial ? 1 : 0,
                faces.shell.grid.radius - (faces.outer_is_radial ? 1 : 0)},
        rows_(faces.shell.grid.latitude) {
    const auto link = [&](int k) {
      return faces.is_inner_face(k) ? conductance(up, k, 0) / faces.shell.cosine[0] : 0;
    };
    std::vector<double> diagonal, beside;
    for (int k = planes_.begin; k < planes_.end; ++k) {
      diagonal.push_back(-(link(k) + link(k + 1)) / faces.thickness[k]);
      if (k > planes_.begin) beside.push_back(link(k) / (root(k - 1) * root(k)));
    }
    radial_ = tridiagonal_modes(diagonal, beside);
  }

  void solve(int m, Meridian& values) const {
    const int count = planes_.size();
    Meridian result(values.size());
    std::vector<Wave> line(rows_);
    for (int mode = 0; mode < count; ++mode) {
      const auto share = [&](int k) {
        return radial_.vectors[mode * count + k - planes_.begin] / root(k);
      };
      std::ranges::fill(line, 0);
      for (int k = planes_.begin; k < planes_.end; ++k) {
        const double weight = share(k);
        for (int j = 0; j < rows_; ++j) line[j] += weight * values[k * rows_ + j];
      }
      const bool constant = m == 0 && mode == count - 1 && count == faces_.shell.grid.radius;
      solve_line(m, radial_.values[mode], constant, line);
      for (int k = planes_.begin; k < planes_.end; ++k) {
        const double weight = share(k);
        for (int j = 0; j < rows_; ++j) result[k * rows_ + j] += weight * line[j];
      }
    }
    values = result;
  }

 private:
  double root(int k) const { return std::sqrt(faces_.thickness[k]); }
  double conductance(int c, int k, int j) const {
    return faces_.area(c, k, j) / faces_.distance(c, k, j);
  }

  /// A system that leaves a constant free gets zero in its last row.
  void solve_line(int m, double eigenvalue, bool singular, std::vector<Wave>& line) const {
    const auto horizontal = [&](int c, int j) {
      return conductance(c, 0, j) / faces_.thickness[0];
    };
    const double zonal = std::pow(2 * std::sin(m * faces_.d_longitude / 2), 2);
    std::vector<double> ratio(rows_);
    for (int j = 0; j < rows_; ++j) {
      const double south = horizontal(north, j);
      const double northern = horizontal(north, j + 1);
      double pivot =
          eigenvalue * faces_.shell.cosine[j] - zonal * horizontal(east, j) - south - northern;
      if (j > 0) pivot -= south * ratio[j - 1], line[j] -= south * line[j - 1];
      const double inverse = singular && j == rows_ - 1 ? 0 : 1 / pivot;
      ratio[j] = northern * inverse;
      line[j] *= inverse;
    }
    for (int j = rows_ - 2; j >= 0; --j) line[j] -= ratio[j] * line[j + 1];
  }

  const FaceGrid& faces_;
  Range planes_;
  int rows_;
  TridiagonalModes radial_;
};

/// Replaces the fluxes in `waves`, which is [row of the block][wavenumber], by the potential.
void solve_waves(const FaceGrid& faces, const Decomposition& parts, std::vector<Wave>& waves) {
  const Block& block = parts.block;
  const Communicator& ranks = parts.ranks;
  const Block whole = Block::whole(parts.grid);
  const int count = static_cast<int>(waves.size() / block.rows());
  const MeridianSolver solver(faces);
  Meridian passing(whole.rows()), own(whole.rows());
  const auto for_own_rows = [&](int m, auto work) {
    for_each_row(block, [&](int k, int j) {
      work(waves[std::size_t{1} * block.row_index(k, j) * count + m],
           passing[whole.row_index(k, j)]);
    });
  };
  for (int first = 0; first < count; first += ranks.size()) {
    const Range turn{first, std::min(first + ranks.size(), count)};
    for (int m = turn.begin; m < turn.end; ++m) {
      std::ranges::fill(passing, 0);
      for_own_rows(m, [](Wave mine, Wave& shared) { shared = mine; });
      check_mpi(MPI_Reduce(passing.data(), own.data(), 2 * whole.rows(), MPI_DOUBLE, MPI_SUM,
                           m - first, ranks.handle()));
    }
    if (turn.contains(first + ranks.rank())) solver.solve(first + ranks.rank(), own);
    for (int m = turn.begin; m < turn.end; ++m) {
      if (m - first == ranks.rank()) passing = own;
      check_mpi(MPI_Bcast(passing.data(), 2 * whole.rows(), MPI_DOUBLE, m - first, ranks.handle()));
      for_own_rows(m, [](Wave& mine, Wave shared) { mine = shared; });
    }
  }
}

Field<double> find_potential(const FaceGrid& faces, const Decomposition& parts,
                             const Field<double>& field) {
  const int longitudes = parts.grid.longitude;
  const int count = longitudes / 2 + 1;
  CircleTransform<double> transform(longitudes);
  std::vector<Wave> waves;
  std::vector<double> flux(longitudes);
  for_each_row(parts.block, [&](int k, int j) {
    net_flux(faces, field, k, j, flux);
    std::ranges::copy(flux, transform.values.begin());
    transform.forward();
    waves.insert(waves.end(), transform.waves.begin(), transform.waves.begin() + count);
  });
  solve_waves(faces, parts, waves);
  Field<double> potential(parts.block, 1);
  const Wave* wave = waves.data();
  for_each_row(parts.block, [&](int k, int j) {
    for (int m = 0; m < longitudes; ++m) {
      transform.waves[m] = m < count ? wave[m] : std::conj(wave[longitudes - m]);
    }
    wave += count;
    transform.backward();
    const Row<double> row = potential.row(k, j);
    for (int i = 0; i < longitudes; ++i) row.data[i] = transform.values[i].real() / longitudes;
    row.wrap(longitudes);
  });
  HaloExchange<double>(parts, {}, {Kind::scalar}, 1)(potential);
  return potential;
}

}  // namespace

void make_solenoidal(const FaceGrid& faces, const Decomposition& parts, Field<double>& field) {
  FaceHalo<double> halo(faces, parts);
  halo(field);
  // The second round removes the round-off of the first.
  for (int round = 0; round < 2; ++round) {
    const Field<double> potential = find_potential(faces, parts, field);
    for (int c = 0; c < 3; ++c) {
      field.fill(c, [&, back = along(c, -1)](int k, int j, int i) {
        if (!faces.is_free(c, k, j)) return 0.0;
        const double rise =
            potential.row(k, j).data[i] - potential.row(k + back.k, j + back.j).data[i + back.i];
        return field.row(k, j, c).data[i] - rise / faces.distance(c, k, j);
      });
    }
    halo(field);
  }
}

}  // namespace stiles
