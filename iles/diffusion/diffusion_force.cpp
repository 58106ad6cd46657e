#include "iles/diffusion/diffusion_force.hpp"

#include "core/timers.hpp"
#include "elliptic/stencils.hpp"

namespace stiles::iles {
namespace {

/// θ. At ½, as in Crank–Nicolson, the shortest waves would ring for ever.
constexpr double implicit_weight = 0.75;

}  // namespace

template <class Real>
DiffusionForce<Real>::DiffusionForce(const Shell& shell, DiffusionTerms terms,
                                     const Decomposition& parts, const Field<Real>& before)
    : shell_(shell),
      before_(before),
      tiles_(parts.block),
      terms_(std::move(terms)),
      radial_(parts, up, terms_.components()),
      meridional_(parts, north, terms_.components()),
      scratch_(tiles_.one_each([&](Block tile) {
        return Scratch{{tile, 1, terms_.components(), {.planes = 3}},
                       CircleTransform<Real>(tile.longitudes)};
      })),
      last_(parts.block, 1, terms_.components()),
      next_(last_) {}

template <class Real>
void DiffusionForce<Real>::start() {
  for (int c = 0; c < components(); ++c) last_.fill(c, [](int, int, int) { return 0; });
}

// B takes the largest coefficient of all planes. It then commutes with A, which keeps their product
// positive.
template <class Real>
void DiffusionForce<Real>::factorize(double dt) {
  if (std::exchange(factorized_step_, dt) == dt) return;
  const auto backward = [](ThreePoints points, double time) {
    const double loss = std::max(-points.own, points.before + points.after);
    return ThreePoints{-time * points.before, 1 + time * loss, -time * points.after};
  };
  const auto nothing = [](int, int) { return 0.0; };
  radial_.factorize(
      [&](int c, int k) { return backward(terms_.radial[c][k], implicit_weight * dt); }, nothing,
      nothing);

  std::vector<double> times(components());
  for (int c = 0; c < components(); ++c) {
    times[c] = implicit_weight * dt * std::ranges::max(terms_.horizontal[c]);
  }
  const int count = shell_.grid.longitude;
  meridional_.factorize([&](int c, int j) { return backward(terms_.meridional[j], times[c]); },
                        [&](int c, int j) { return times[c] / std::pow(shell_.cosine[j], 2); },
                        [&](int c, int column) {
                          const int m = CircleTransform<Real>::wavenumber(column, count);
                          const double seen =
                              2 * std::sin(std::numbers::pi * m / count) * std::sqrt(terms_.zonal);
                          // Beside a pole, the unit vectors turn once around a circle.
                          return std::pow(seen + (terms_.is_horizontal_flow(c) ? 1 : 0), 2);
                        });
}

template <class Real>
template <class Work>
void DiffusionForce<Real>::for_each_batch(const Block& tile, int k, Work work) {
  const int count = components() * tile.latitude.size();
  for (int first = 0; first < count; first += lanes<Real>) {
    work(CircleTransform<Real>::batch(first, count, [&](int n) {
      return next_.row(k, tile.latitude.begin + n / components(), n % components()).data;
    }));
  }
}

template <class Real>
[[gnu::flatten]] void DiffusionForce<Real>::find_change(int part, const Field<Real>& flow,
                                                        double lead) {
  const Block& tile = tiles_[part];
  Scratch& scratch = scratch_[part];
  const auto extrapolate = [&](int k, int j) {
    for (int c = 0; c < components(); ++c) {
      const Row<Real> out = scratch.mid_step.row(k, j, c);
      for_each_pack<Real>(
          tile.longitudes,
          [out, ahead = splat<Real>(lead), now = flow.row(k, j, c), before = before_.row(k, j, c)](
              int i) { out.set(i, now[i] + ahead * (now[i] - before[i])); },
          flow.template after<1>(k, j, c), before_.template after<1>(k, j, c));
      out.wrap(tile.longitudes);
    }
  };
  sweep_with_neighbours(tile.widened(1).within(Block::whole(shell_.grid)), tile, extrapolate,
                        [&](int k, int j) {
                          terms_.evaluate(scratch.mid_step, last_, k, j, next_);
                          if (j + 1 < tile.latitude.end) return;
                          for_each_batch(tile, k, [&](const auto& rows) {
                            scratch.transform.analyze(rows);
                            scratch.transform.store({0, tile.longitudes}, rows);
                          });
                        });
}

template <class Real>
[[gnu::flatten]] void DiffusionForce<Real>::apply_change(int part, Rates<Real> rates) {
  const Block& tile = tiles_[part];
  CircleTransform<Real>& transform = scratch_[part].transform;
  for_each_row(tile, [&](int k, int j) {
    if (j == tile.latitude.begin) {
      for_each_batch(tile, k, [&](const auto& rows) {
        transform.load({0, tile.longitudes}, rows);
        transform.synthesize(rows);
      });
    }
    rates.open(k, j);
    for (int c = 0; c < components(); ++c) {
      for_each_pack<Real>(
          tile.longitudes,
          [last = last_.row(k, j, c), next = next_.row(k, j, c),
           sum = rates.sum.row(k, j, c)](int i) {
            next.set(i, last[i] + next[i]);
            sum.set(i, sum[i] + next[i]);
          },
          last_.template after<1>(k, j, c), rates.sum.template after<1>(k, j, c),
          next_.template above<1>(k, j, c));
    }
  });
}

template <class Real>
double DiffusionForce<Real>::add_rates(const Field<Real>& flow, double dt, double last_dt,
                                       Rates<Real> rates) {
  const TimedPhase timed(Phase::diffusion);
  factorize(dt);
  tiles_.balance();
  tiles_.run([&](int part) { find_change(part, flow, last_dt > 0 ? dt / (2 * last_dt) : 0); });
  meridional_.solve(next_);
  radial_.solve(next_);
  tiles_.run([&](int part) { apply_change(part, rates); });
  return 0;
}

template <class Real>
void DiffusionForce<Real>::add_state(State& state, const std::vector<std::string>& names) {
  for (int c = 0; c < components(); ++c) {
    state.arrays.push_back({names[c], shell_.grid, tiles_.block(),
                            [this, c](std::span<double> to) { last_.copy_to(c, to); },
                            [this, c](std::span<const double> from) { last_.assign(c, from); }});
  }
}

template class DiffusionForce<float>;
template class DiffusionForce<double>;

}  // namespace stiles::iles
