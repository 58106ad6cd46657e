// The potential comes from a direct solve: Fourier modes in longitude, eigenvectors in radius, and
// tridiagonal systems in latitude. The ranks take turns at the wavenumbers.
#include "iles/magnetic/solenoidal.hpp"

#include "elliptic/tridiagonal_modes.hpp"
#include "fourier/circle_transform.hpp"
#include "iles/magnetic/edges.hpp"
#include "iles/magnetic/face_values.hpp"

namespace stiles::iles {
namespace {

using Meridian = std::vector<double>;  // [radius][latitude]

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
    std::vector<double> line(rows_);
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
  void solve_line(int m, double eigenvalue, bool singular, std::vector<double>& line) const {
    const auto horizontal = [&](int c, int j) {
      return conductance(c, 0, j) / faces_.thickness[0];
    };
    const double zonal =
        std::pow(2 * std::sin(m * faces_.shell.symmetry * faces_.d_longitude / 2), 2);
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

/// Replaces the zonal spectra of the fluxes by those of the potential.
void solve_waves(const FaceGrid& faces, const Decomposition& parts, Field<double>& spectra) {
  const Block& block = parts.block;
  const Communicator& ranks = parts.ranks;
  const Block whole = Block::whole(parts.grid);
  const int count = block.longitudes;
  const MeridianSolver solver(faces);
  Meridian passing(whole.rows()), own(whole.rows());
  const auto for_own_rows = [&](int column, auto work) {
    for_each_row(block, [&](int k, int j) {
      work(spectra.row(k, j).data[column], passing[whole.row_index(k, j)]);
    });
  };
  for (int first = 0; first < count; first += ranks.size()) {
    const Range turn{first, std::min(first + ranks.size(), count)};
    for (int column = turn.begin; column < turn.end; ++column) {
      std::ranges::fill(passing, 0);
      for_own_rows(column, [](double mine, double& shared) { shared = mine; });
      check_mpi(MPI_Reduce(passing.data(), own.data(), whole.rows(), MPI_DOUBLE, MPI_SUM,
                           column - first, ranks.handle()));
    }
    if (turn.contains(first + ranks.rank())) {
      solver.solve(CircleTransform<double>::wavenumber(first + ranks.rank(), count), own);
    }
    for (int column = turn.begin; column < turn.end; ++column) {
      if (column - first == ranks.rank()) passing = own;
      check_mpi(
          MPI_Bcast(passing.data(), whole.rows(), MPI_DOUBLE, column - first, ranks.handle()));
      for_own_rows(column, [](double& mine, double shared) { mine = shared; });
    }
  }
}

Field<double> find_potential(const FaceGrid& faces, const Decomposition& parts,
                             const Field<double>& field) {
  const Block& block = parts.block;
  const int longitudes = block.longitudes;
  Field<double> potential(block, 1);
  for_each_row(block, [&](int k, int j) {
    const Row<double> row = potential.row(k, j);
    net_flux(faces, field, k, j, std::span(row.data, longitudes));
    row.wrap(longitudes);
  });
  using Transform = CircleTransform<double>;
  Transform transform(longitudes);
  const auto for_each_batch = [&](auto work) {
    for (int first = 0; first < block.rows(); first += lanes<double>) {
      work(Transform::batch(first, block.rows(), [&](int n) {
        return potential.row(block.plane_of(n), block.latitude_of(n)).data;
      }));
    }
  };
  for_each_batch([&](const Transform::Rows& rows) {
    transform.analyze(rows);
    transform.store({0, longitudes}, rows);
  });
  solve_waves(faces, parts, potential);
  for_each_batch([&](const Transform::Rows& rows) {
    transform.load({0, longitudes}, rows);
    transform.synthesize(rows);
  });
  HaloExchange<double>(parts, {}, {Kind::scalar}, 1)(potential);
  return potential;
}

}  // namespace

void make_solenoidal(const FaceGrid& faces, const Decomposition& parts, Field<double>& field) {
  HaloExchange<double> halo = make_face_halo<double>(parts);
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

}  // namespace stiles::iles
