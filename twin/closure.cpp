#include "twin/closure.hpp"

#include <numeric>

#include "core/threads.hpp"
#include "twin/spheres.hpp"

namespace stiles::twin {
namespace {

/// An explicit damping is stable while its rate times the step is below 2/3.
constexpr double courant_per_decay = 1.5;

}  // namespace

Closure::Closure(const Equations& equations, const Mesh& mesh, const Shares& shares)
    : shares_(shares),
      degrees_(shares.truncation.max_degree + 1),
      mean_squares_(cell(order_bands, 0)),
      strongest_(mean_squares_) {
  const std::vector<double>& r = mesh.radius;
  for (int k = 0; k < shares.radii; ++k) {
    mass_share_.push_back(equations.background.density(r[k]) * r[k] * r[k] * mesh.radius_weight[k]);
  }
  const double mass = std::accumulate(mass_share_.begin(), mass_share_.end(), 0.0);
  for (double& share : mass_share_) share /= 4 * std::numbers::pi * mass;

  const double top = equations.background.star().radius;
  const auto rates_of = [&](const ClosureTable& table, VectorPart part, int first_degree) {
    return [&, part, first_degree](int band, int k, int degree) {
      const double rate = degree < first_degree ? 0 : table(part, band, r[k] / top, degree) / top;
      strongest_[cell(band, degree)] = std::max(strongest_[cell(band, degree)], rate);
      return rate;
    };
  };
  if (const ClosureTable& table = equations.diffusion.viscosity.closure; !table.is_empty()) {
    add_damping(flow::radial, term::radial, rates_of(table, VectorPart::poloidal, 1));
    add_damping(flow::spheroidal, term::spheroidal, rates_of(table, VectorPart::poloidal, 1));
    // Degree 1 holds the angular momentum.
    add_damping(flow::toroidal, term::toroidal, rates_of(table, VectorPart::toroidal, 2));
  }
  const Layout layout = Layout::of(equations);
  const std::vector<Scalar> scalars = equations.scalars();
  for (int n = 0; n < layout.scalars; ++n) {
    const ClosureTable& table = scalars[n].diffusivity.closure;
    if (table.is_empty()) continue;
    // Degree 0 holds the scalar's sum.
    add_damping(layout.scalar(n), layout.scalar_term(n), rates_of(table, VectorPart::poloidal, 1));
  }
  const ClosureTable& table = equations.diffusion.resistivity.closure;
  if (!layout.magnetic || table.is_empty()) return;
  // These parts of the emf damp h and g. A rate that varied with the radius could feed g.
  const auto toroidal = rates_of(table, VectorPart::toroidal, 1);
  add_damping(flow::b_toroidal, term::emf_radial,
              [&](int band, int k, int degree) { return r[k] * toroidal(band, k, degree); });
  const auto poloidal = rates_of(table, VectorPart::poloidal, 1);
  add_damping(flow::b_radial, term::emf_toroidal, [&](int band, int k, int degree) {
    double sum = 0;
    for (int j = 0; j < shares.radii; ++j) sum += poloidal(band, j, degree);
    return r[k] * sum / shares.radii / std::max(degree * (degree + 1), 1);
  });
}

void Closure::add_damping(int field, int term,
                          const std::function<double(int, int, int)>& per_speed) {
  const int rank = shares_.ranks.rank();
  const int cells = cell(order_bands, 0);
  Damping& damping = dampings_.emplace_back(Damping{field, term});
  damping.per_speed.resize(std::size_t{1} * shares_.batches(rank) * cells);
  std::vector<double> profile(shares_.radii);
  for (int n = 0; n < cells; ++n) {
    for (int k = 0; k < shares_.radii; ++k) profile[k] = per_speed(n / degrees_, k, n % degrees_);
    for (int batch = 0; batch < shares_.batches(rank); ++batch) {
      damping.per_speed[batch * cells + n] = on_spheres(shares_.batch(rank, batch), profile);
    }
  }
}

[[gnu::flatten]] void Closure::measure(int degree, const Workspace& work) {
  if (dampings_.empty()) return;
  for (int band = 0; band < order_bands; ++band) mean_squares_[cell(band, degree)] = 0;
  const int columns = 2 * shares_.truncation.orders(degree);
  for (int first = 0; first < columns; first += lanes<double>) {
    Pack<double> sum(0.0);
    for (int k = 0; k < shares_.radii; ++k) {
      const auto square = [&](flow::Field field) {
        const Pack<double> value = work.flow[field](k, first / lanes<double>);
        return value * value;
      };
      const Pack<double> horizontal = square(flow::spheroidal) + square(flow::toroidal);
      sum += mass_share_[k] * (square(flow::radial) + degree * (degree + 1.0) * horizontal);
    }
    const auto by_column = lanes_of(sum);
    for (int n = first; n < std::min(first + lanes<double>, columns); ++n) {
      const int order = n / 2 * shares_.truncation.symmetry;
      mean_squares_[cell(band_of(degree, order), degree)] +=
          multiplicity(order) * by_column[n - first];
    }
  }
}

[[gnu::flatten]] void Closure::damp(int batch, const std::vector<double>& speeds, Exchange& flow,
                                    Exchange& terms) const {
  const Truncation truncation = shares_.truncation;
  for (int l = 1; l < degrees_; ++l) {
    for (int column = 0; column < truncation.orders(l); ++column) {
      const int n = cell(band_of(l, column * truncation.symmetry), l);
      const Amplitudes* const mode = flow.mode(batch, l, column);
      Amplitudes* const sums = terms.mode(batch, l, column);
      for (const auto& [field, term, per_speed] : dampings_) {
        const SphereValues rate = speeds[n] * per_speed[batch * speeds.size() + n];
        sums[term].re -= rate * mode[field].re;
        sums[term].im -= rate * mode[field].im;
      }
    }
  }
}

double Closure::operator()(Exchange& flow, Exchange& terms) const {
  if (dampings_.empty()) return 0;
  std::vector<double> squares = mean_squares_;
  shares_.ranks.sum(squares);
  const std::vector<double> speeds = band_speeds(squares);
  const int batches = shares_.batches(shares_.ranks.rank());
  const int parts = std::min(thread_count(), batches);
  in_parallel(parts, [&](int part) {
    const Range some = share(batches, parts, part);
    for (int batch = some.begin; batch < some.end; ++batch) damp(batch, speeds, flow, terms);
  });
  double fastest = 0;
  for (std::size_t n = 0; n < speeds.size(); ++n) {
    fastest = std::max(fastest, speeds[n] * strongest_[n]);
  }
  return courant_per_decay * fastest;
}

}  // namespace stiles::twin
