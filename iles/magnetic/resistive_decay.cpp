#include "iles/magnetic/resistive_decay.hpp"

#include <fmt/format.h>

#include "core/error.hpp"

namespace stiles::iles {

template <class Real>
ResistiveDecay<Real>::ResistiveDecay(const FaceGrid& faces, const Decomposition& parts,
                                     const DissipationLaw& eta)
    : faces_(faces),
      tiles_(parts.block),
      halo_(make_face_halo<Real>(parts)),
      axis_(faces),
      rings_(tiles_.one_each([&](Block tile) { return Rings{{faces, tile}, {faces, tile}}; })),
      result_(parts.block, face_halo_width, 3),
      spare_(result_) {
  const Shell& shell = faces.shell;
  for (const double r : shell.radius) on_nodes_.push_back(eta(r, 0) / shell.length);
  for (const double r : faces.face_radius) on_faces_.push_back(eta(r, 0) / shell.length);
  for (int k = 0; k < shell.grid.radius; ++k) {
    // The squared wavenumber of the shortest waves. That in latitude allows for the axis.
    const double horizontal =
        6 / std::pow(faces.d_latitude, 2) + 4 / std::pow(filter_cosine * faces.d_longitude, 2);
    const double squared = 4 / std::pow(std::min(faces.gap[k], faces.gap[k + 1]), 2) +
                           horizontal / std::pow(shell.radius[k], 2);
    const double most = std::max({on_nodes_[k], on_faces_[k], on_faces_[k + 1]});
    fastest_rate_ = std::max(fastest_rate_, most * squared / shell.length);
  }
}

template <class Real>
Field<Real>& ResistiveDecay<Real>::advance(const Field<Real>& field, double interval) {
  constexpr double decay_per_step = 1.8;  // Beyond 2, the shortest waves would grow.
  constexpr double most_steps = 1e5;
  const double needed = interval * fastest_rate_ / decay_per_step;
  if (needed > most_steps) {
    throw RunError(fmt::format(
        "the resistivity would need {:.2g} sub-steps in each step. Try time.step: auto.",
        2 * needed));
  }
  const int steps = 1 + static_cast<int>(needed);
  tiles_.balance();
  for (int step = 0; step < steps; ++step) {
    const Field<Real>& before = step == 0 ? field : result_;
    tiles_.run([&](int part) {
      for_each_band<Real>(tiles_[part], [&](const Block& band) {
        take_step(before, interval / steps, band, rings_[part], spare_);
      });
    });
    std::swap(result_, spare_);
    halo_(result_);
  }
  return result_;
}

// The current is filtered, and so is its force. The two together can only take energy away.
template <class Real>
[[gnu::flatten]] void ResistiveDecay<Real>::take_step(const Field<Real>& before, double interval,
                                                      const Block& band, Rings& rings,
                                                      Field<Real>& after) const {
  for (int k = band.radius.begin; k <= band.radius.end; ++k) {
    rings.currents.make_currents(band, k, before, [&](int c, int j) {
      return -(c == up ? on_nodes_ : on_faces_)[k] * faces_.edge_length(c, k, j) /
             faces_.area_around_edge(c, k, j);
    });
    rings.forces.make(band, k, [&]<int c>(int j, Row<Real> out) {
      std::copy_n(rings.currents.values.row(k, j, c).data, padded<Real>(band.longitudes), out.data);
    });
    rings.forces.set_axis(band, k, [&](int j) {
      return -on_nodes_[k] * faces_.thickness[k] * axis_.current(before, k, j);
    });
    for (int j = band.latitude.begin; j < band.latitude.end && k > band.radius.begin; ++j) {
      rings.forces.circulate(before, interval, k - 1, j, after);
    }
  }
}

template class ResistiveDecay<float>;
template class ResistiveDecay<double>;

}  // namespace stiles::iles
