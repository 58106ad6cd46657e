#include "twin/grid_view.hpp"

#include <numbers>

#include "twin/products.hpp"

namespace stiles {
namespace {

/// What `values_` holds.
constexpr std::array on_grid{Variable::u_r, Variable::u_theta, Variable::u_phi, Variable::entropy};

}  // namespace

GridView::GridView(const Shares& shares, const Mesh& mesh)
    : shares_(shares),
      mesh_(mesh),
      transform_(shares.truncation, mesh.size().latitude, mesh.longitudes) {}

template <class Work>
void GridView::for_each_batch(Work work) const {
  const int rank = shares_.ranks.rank();
  for (int batch = 0; batch < shares_.batches(rank); ++batch) {
    const Block part = block_of(shares_.batch(rank, batch));
    work(batch, part, block().row_offset(part.radius.begin, 0));
  }
}

std::vector<Complex> GridView::load(Exchange& exchange, int batch, int field) const {
  const Truncation truncation = shares_.truncation;
  const int count = truncation.modes();
  const int levels = shares_.batch(shares_.ranks.rank(), batch).size();
  std::vector<Complex> modes(levels * count);
  for_each_mode(truncation, [&](int l, int m, int index) {
    const Amplitudes& mode = exchange.mode(batch, l, m / truncation.symmetry)[field];
    for (int lane = 0; lane < levels; ++lane) {
      modes[lane * count + index] = {lane_of(mode.re, lane), lane_of(mode.im, lane)};
    }
  });
  return modes;
}

void GridView::store(const std::vector<Complex>& modes, Exchange& exchange, int batch,
                     int field) const {
  const Truncation truncation = shares_.truncation;
  const int count = truncation.modes();
  for_each_mode(truncation, [&](int l, int m, int index) {
    Amplitudes& mode = exchange.mode(batch, l, m / truncation.symmetry)[field];
    for (int lane = 0; lane * count < std::ssize(modes); ++lane) {
      lane_of(mode.re, lane) = modes[lane * count + index].real();
      lane_of(mode.im, lane) = modes[lane * count + index].imag();
    }
  });
}

void GridView::write(const FlowSource& source, Exchange& flow) {
  std::vector<double> values(block().points()), southward(values.size());
  write_scalar(source, Variable::u_r, flow, flow::radial, values);
  source(Variable::u_theta, southward);
  source(Variable::u_phi, values);
  for_each_batch([&](int batch, const Block& part, std::size_t start) {
    std::vector<Complex> spheroidal(part.radius.size() * shares_.truncation.modes());
    std::vector<Complex> toroidal(spheroidal.size());
    transform_.analyze(std::span(southward).subspan(start, part.points()),
                       std::span(values).subspan(start, part.points()), spheroidal, toroidal);
    store(spheroidal, flow, batch, flow::spheroidal);
    store(toroidal, flow, batch, flow::toroidal);
  });
  write_scalar(source, Variable::entropy, flow, flow::entropy, values);
  source(Variable::pressure, values);  // It follows from the others.
}

void GridView::write_scalar(const FlowSource& source, Variable variable, Exchange& exchange,
                            int field, std::span<double> values) {
  source(variable, values);
  for_each_batch([&](int batch, const Block& part, std::size_t start) {
    std::vector<Complex> modes(part.radius.size() * shares_.truncation.modes());
    transform_.analyze(values.subspan(start, part.points()), modes);
    store(modes, exchange, batch, field);
  });
}

void GridView::synthesize(Exchange& flow, int batch, const Block& part) {
  for (std::vector<double>& values : values_) values.resize(part.points());
  auto& [u_r, u_theta, u_phi, entropy] = values_;
  transform_.synthesize(load(flow, batch, flow::radial), u_r);
  transform_.synthesize(load(flow, batch, flow::spheroidal), load(flow, batch, flow::toroidal),
                        u_theta, u_phi);
  transform_.synthesize(load(flow, batch, flow::entropy), entropy);
}

void GridView::read(Variable variable, Exchange& flow, Exchange* head, std::span<double> values) {
  for_each_batch([&](int batch, const Block& part, std::size_t start) {
    synthesize(flow, batch, part);
    const std::span<double> out = values.subspan(start, part.points());
    if (variable != Variable::pressure) {
      std::ranges::copy(values_.at(std::ranges::find(on_grid, variable) - on_grid.begin()),
                        out.begin());
      return;
    }
    // Like the head, u²/2 must lose the degrees beyond the truncation.
    const auto& [u_r, u_theta, u_phi, entropy] = values_;
    for (std::size_t n = 0; n < out.size(); ++n) {
      out[n] = (u_r[n] * u_r[n] + u_theta[n] * u_theta[n] + u_phi[n] * u_phi[n]) / 2;
    }
    std::vector<Complex> modes = load(*head, batch, 0);
    std::vector<Complex> kinetic(modes.size());
    transform_.analyze(out, kinetic);
    for (std::size_t n = 0; n < modes.size(); ++n) modes[n] -= kinetic[n];
    transform_.synthesize(modes, out);
  });
}

void GridView::add_diagnostics(Exchange& flow, DiagnosticSums& sums) {
  const Truncation truncation = shares_.truncation;
  const auto mean_squared_vorticity = [&](int batch, int lane, double r) {
    double sum = 0;
    for_each_mode(truncation, [&](int l, int m, int /*index*/) {
      const auto power = [&](flow::Field field) {
        const Amplitudes& mode = flow.mode(batch, l, m / truncation.symmetry)[field];
        return std::norm(Complex{lane_of(mode.re, lane), lane_of(mode.im, lane)});
      };
      const double laplacian = l * (l + 1.0);
      sum += multiplicity(m) * laplacian *
             (laplacian * power(flow::toroidal) / (r * r) + power(flow::vorticity_spheroidal) +
              power(flow::vorticity_toroidal));
    });
    return sum / (4 * std::numbers::pi);
  };
  for_each_batch([&](int batch, const Block& part, std::size_t /*start*/) {
    synthesize(flow, batch, part);
    double vorticity = 0;
    for_each_row(part, [&](int k, int j) {
      const auto circle = [&](int variable) {
        return std::span<const double>(values_[variable])
            .subspan(part.row_offset(k, j), part.longitudes);
      };
      sums.add(k, j, {circle(0), circle(1), circle(2), circle(3)});
      if (!sums.is_near_mid_depth(k)) return;
      if (j == 0) vorticity = mean_squared_vorticity(batch, k - part.radius.begin, mesh_.radius[k]);
      sums.add_squared_vorticity(k, j, vorticity);
    });
  });
}

}  // namespace stiles
