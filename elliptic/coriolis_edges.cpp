#include "elliptic/coriolis_edges.hpp"

#include "core/decomposition.hpp"
#include "core/threads.hpp"

namespace stiles {

CoriolisEdges::CoriolisEdges(const Shell& shell, Range latitudes, Range wavenumbers, int columns)
    : shell_(shell),
      latitudes_(latitudes),
      wavenumbers_(wavenumbers),
      columns_(columns),
      threads_(thread_count()),
      walls_{{{0, 1}, {shell.grid.radius - 1, shell.grid.radius - 2}}} {
  const double spacing = 2 * std::numbers::pi / shell.whole_circle();
  for (int m = wavenumbers.begin; m < wavenumbers.end; ++m) {
    zonal_.push_back(static_cast<float>(std::sin(m * shell.symmetry * spacing) / spacing));
  }
  for (int j = latitudes.begin; j < latitudes.end; ++j) {
    for (const float zonal : zonal_) {
      horizontal_.push_back(static_cast<float>(-std::pow(zonal / shell.cosine[j], 2) -
                                               std::pow(shell.per_latitude_step / 2, 2)));
    }
  }
}

void CoriolisEdges::adapt(const RadialModes& radial, const std::vector<double>& gain) {
  eigenvalues_ = radial.eigenvalues();
  for (Wall& wall : walls_) {
    const auto entries = [&](int source, double weight) {
      std::vector<float> all = radial.own_response(source, horizontal_);
      for (std::size_t first = 0; first < all.size(); first += zonal_.size()) {
        for (std::size_t m = 0; m < zonal_.size(); ++m) {
          all[first + m] *= static_cast<float>(weight) * zonal_[m];
        }
      }
      return all;
    };
    const double inward = (wall.beside - wall.plane) * gain[wall.beside] *
                          shell_.per_thickness[wall.beside] * shell_.length /
                          shell_.radius[wall.beside];
    wall.on_wall = entries(
        wall.beside, inward * shell_.cell_mass(wall.beside, 0) / shell_.cell_mass(wall.plane, 0));
    wall.on_beside = entries(wall.plane, inward / 2);
  }
}

void CoriolisEdges::at_walls(float* planes, double rotation) const {
  const int count = wavenumbers_.size();
  const auto solve_row = [&, turn = static_cast<float>(rotation)](const Wall& wall, int j) {
    float* const x = row(planes, wall.plane, j);
    float* const y = row(planes, wall.beside, j);
    for (int m = 0, re = 0, im = 1; m < count; ++m, re += 2, im += 2) {
      // The inverse of the matrix (1, i a; i b, 1).
      const float a = turn * wall.on_wall[j * count + m];
      const float b = turn * wall.on_beside[j * count + m];
      const float scale = 1 / (1 + a * b);
      const std::array old{x[re], x[im]};
      x[re] = scale * (x[re] + a * y[im]), x[im] = scale * (x[im] - a * y[re]);
      y[re] = scale * (y[re] + b * old[1]), y[im] = scale * (y[im] - b * old[0]);
    }
  };
  in_parallel(threads_, [&](int part) {
    const Range own = share(latitudes_.size(), threads_, part);
    for (const Wall& wall : walls_) {
      for (int j = own.begin; j < own.end; ++j) solve_row(wall, j);
    }
  });
}

/// A polar row feels its own pressure, in the waves that half a turn leaves as they are.
void CoriolisEdges::at_poles(float* modes, double rotation) const {
  const int count = wavenumbers_.size();
  const int stride = shell_.half_turn() == 0 ? 1 : 2;
  const auto solve_row = [&](int mode, int j) {
    const int own = j - latitudes_.begin;
    const auto weight =
        static_cast<float>(rotation * std::abs(shell_.tangent[j]) * shell_.per_latitude_step);
    float* const x = row(modes, mode, own);
    for (int m = wavenumbers_.begin % stride; m < count; m += stride) {
      const int re = 2 * m, im = re + 1;
      // Divides by 1 + i a.
      const float a = weight * zonal_[m] / (eigenvalues_[mode] + horizontal_[own * count + m]);
      const float scale = 1 / (1 + a * a);
      const float old = x[re];
      x[re] = scale * (old + a * x[im]), x[im] = scale * (x[im] - a * old);
    }
  };
  in_parallel(threads_, [&](int part) {
    const Range own = share(shell_.grid.radius, threads_, part);
    for (const int j : {0, shell_.grid.latitude - 1}) {
      for (int mode = own.begin; mode < own.end && latitudes_.contains(j); ++mode) {
        solve_row(mode, j);
      }
    }
  });
}

}  // namespace stiles
