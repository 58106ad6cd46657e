#include "iles/magnetic/magnetic_field.hpp"

#include "core/timers.hpp"
#include "iles/magnetic/face_recovery.hpp"
#include "iles/magnetic/face_values.hpp"
#include "iles/magnetic/solenoidal.hpp"
#include "physics/magnetic_seed.hpp"

namespace stiles::iles {
namespace {

/// Leapfrog holds an Alfvén wave up to Δt × rate = 2, and the induction a flow up to about 1. These
/// turn both into Courant numbers, so that the usual limit of 0.8 allows 1.5 and 1.
constexpr double courant_per_alfven_crossing = 0.8 / 1.5;
constexpr double courant_per_flow_crossing = 0.8;

/// The stored components of b_r, b_theta and b_phi, and their signs.
constexpr std::array stored_as{up, north, east};
constexpr std::array stored_sign{1, -1, 1};

}  // namespace

template <class Real>
MagneticField<Real>::MagneticField(const Shell& shell, const Decomposition& parts,
                                   double unit_density, const Magnetism& magnetism,
                                   MagneticNumerics numerics, const DissipationLaw* resistivity)
    : parts_(parts),
      tiles_(parts.block),
      magnetism_(magnetism),
      gauss_(std::sqrt(4 * std::numbers::pi * unit_density)),
      faces_(shell, magnetism),
      halo_(make_face_halo<Real>(parts)),
      induction_(faces_, parts, numerics),
      lorentz_(faces_, parts.block),
      now_(parts.block, face_halo_width, 3),
      next_(now_) {
  if (resistivity != nullptr) decay_.emplace(faces_, parts, *resistivity);
}

template <class Real>
double MagneticField<Real>::add_rates(const Field<Real>& flow, double dt, double last_dt,
                                      Rates<Real> rates) {
  const TimedPhase timed(Phase::magnetic);
  refresh_ghosts();
  // Half of the resistive decay comes before the induction and half after, for second order.
  const double interval = (last_dt + dt) / 2;
  const Field<Real>& before = decay_ ? decay_->advance(now_, interval / 2) : now_;
  const double flow_rate = induction_.advance(flow, before, interval, next_);
  if (decay_) std::swap(next_, decay_->advance(next_, interval / 2));
  const double alfven_rate = lorentz_.add(next_, rates);
  return dt *
         std::max(courant_per_flow_crossing * flow_rate, courant_per_alfven_crossing * alfven_rate);
}

template <class Real>
void MagneticField<Real>::refresh_ghosts() {
  if (std::exchange(ghosts_are_stale_, false)) halo_(now_);
}

template <class Real>
void MagneticField<Real>::start(const FlowSource& source, const Mesh& mesh) {
  Field<double> field(parts_.block, face_halo_width, 3);
  bool is_given = false;
  const auto watched = [&](Variable variable, std::span<double> values) {
    source(variable, values);
    is_given = is_given || std::ranges::any_of(values, [](double value) { return value != 0; });
  };
  NodalField nodes = first_field(watched, magnetism_, mesh, parts_.block, parts_.ranks);
  NodeArrays stored;
  for (int n = 0; n < 3; ++n) {
    nodes_to_faces(faces_, parts_, stored_as[n], nodes[n], stored_sign[n] / gauss_, field);
    for (double& value : nodes[n]) value *= stored_sign[n] / gauss_;
    stored[stored_as[n]] = std::move(nodes[n]);
  }
  make_solenoidal(faces_, parts_, field);
  if (parts_.ranks.max(is_given ? 1 : 0) > 0) recover_faces(faces_, parts_, stored, field);
  for (int c = 0; c < 3; ++c) {
    now_.fill(c, [&](int k, int j, int i) { return field.row(k, j, c).data[i]; });
  }
  ghosts_are_stale_ = true;
}

template <class Real>
void MagneticField<Real>::read(Variable variable, std::span<double> values) {
  refresh_ghosts();
  const Variables all = magnetic_variables();
  const auto n = std::ranges::find(all, variable) - all.begin();
  const Block& block = parts_.block;
  for_each_row(block, [&](int k, int j) {
    faces_to_nodes(faces_, now_, stored_as.at(n), k, j, stored_sign.at(n) * gauss_,
                   values.subspan(block.row_offset(k, j), block.longitudes));
  });
}

template <class Real>
MagneticDiagnostics MagneticField<Real>::diagnose(DiagnosticSums& sums) {
  refresh_ghosts();
  const Shell& shell = faces_.shell;
  double most = tiles_.largest([&](int part) {
    std::array<std::vector<double>, 3> circle;
    circle.fill(std::vector<double>(parts_.block.longitudes));
    double worst = 0;
    for_each_row(tiles_[part], [&](int k, int j) {
      for (int n = 0; n < 3; ++n) {
        faces_to_nodes(faces_, now_, stored_as[n], k, j, stored_sign[n] * gauss_, circle[n]);
      }
      sums.add_field(k, j, {circle[0], circle[1], circle[2]});
      net_flux(faces_, now_, k, j, circle[0]);
      const auto [low, high] = std::ranges::minmax(circle[0]);
      worst = std::max(worst, std::max(high, -low) * shell.density[k] / faces_.node_mass(k, j));
    });
    return worst;
  });
  MagneticDiagnostics total = sums.magnetic_total(parts_.ranks);
  const double inner = shell.radius.front();
  const double mean_square =
      6 * total.energy / ((1 - inner * inner * inner) * std::pow(shell.length, 3));
  most = parts_.ranks.max(most);
  total.divergence =
      mean_square == 0 ? 0 : most * gauss_ * faces_.d_radius / std::sqrt(mean_square);
  return total;
}

template <class Real>
void MagneticField<Real>::add_state(State& state) {
  constexpr std::array names{"field_east", "field_north", "field_up"};
  for (int c = 0; c < 3; ++c) {
    state.arrays.push_back({names[c], parts_.grid, parts_.block,
                            [this, c](std::span<double> to) { now_.copy_to(c, to); },
                            [this, c](std::span<const double> from) {
                              now_.assign(c, from);
                              ghosts_are_stale_ = true;
                            }});
  }
}

template class MagneticField<float>;
template class MagneticField<double>;

}  // namespace stiles::iles
