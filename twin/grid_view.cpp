#include "twin/grid_view.hpp"

#include <algorithm>
#include <numbers>
#include <stdexcept>

#include "core/threads.hpp"
#include "physics/magnetic_seed.hpp"

namespace stiles::twin {
namespace {

/// What the first values of a Scratch are.
constexpr std::array on_grid{Variable::u_r, Variable::u_theta, Variable::u_phi};
constexpr std::array field_on_grid{Variable::b_r, Variable::b_theta, Variable::b_phi};

}  // namespace

GridView::GridView(const Shares& shares, const Mesh& mesh, const Equations& equations)
    : shares_(shares),
      mesh_(mesh),
      magnetism_(equations.magnetism),
      layout_(Layout::of(equations)),
      scratch_(std::min(thread_count(), shares.batches(shares.ranks.rank())),
               {{shares.truncation, mesh.size().latitude, mesh.longitudes}}) {
  for (const Scalar& scalar : equations.scalars()) scalars_.push_back(scalar.variable);
}

template <class Work>
void GridView::for_each_batch(Work work) {
  const int rank = shares_.ranks.rank();
  const int threads = static_cast<int>(scratch_.size());
  in_parallel(threads, [&](int thread) {
    for (int batch = thread; batch < shares_.batches(rank); batch += threads) {
      const Block part = block_of(shares_.batch(rank, batch));
      work(batch, part, block().row_offset(part.radius.begin, 0), scratch_[thread]);
    }
  });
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

void GridView::write(const FlowSource& source, Exchange& terms) {
  {
    std::vector<double> values(block().points()), southward(values.size());
    source(Variable::u_r, values);
    write_scalar(values, terms, term::radial);
    source(Variable::u_theta, southward);
    source(Variable::u_phi, values);
    write_horizontal(southward, values, terms, term::spheroidal);
    source(Variable::entropy, values);
    write_scalar(values, terms, term::entropy);
    source(Variable::pressure, values);  // It follows from the others.
  }
  if (magnetism_.enabled) {
    const auto [b_r, b_theta, b_phi] =
        first_field(source, magnetism_, mesh_, block(), shares_.ranks);
    write_scalar(b_r, terms, term::emf_radial);
    write_horizontal(b_theta, b_phi, terms, term::emf_spheroidal);
  }
  for (int n = 1; n < layout_.scalars; ++n) {
    std::vector<double> values(block().points());
    source(scalars_[n], values);
    write_scalar(values, terms, layout_.scalar_term(n));
  }
}

void GridView::write_scalar(std::span<const double> values, Exchange& exchange, int field) {
  for_each_batch([&](int batch, const Block& part, std::size_t start, Scratch& own) {
    std::vector<Complex> modes(part.radius.size() * shares_.truncation.modes());
    own.transform.analyze(values.subspan(start, part.points()), modes);
    store(modes, exchange, batch, field);
  });
}

void GridView::write_horizontal(std::span<const double> southward, std::span<const double> eastward,
                                Exchange& exchange, int spheroidal) {
  for_each_batch([&](int batch, const Block& part, std::size_t start, Scratch& own) {
    std::vector<Complex> first(part.radius.size() * shares_.truncation.modes());
    std::vector<Complex> second(first.size());
    own.transform.analyze(southward.subspan(start, part.points()),
                          eastward.subspan(start, part.points()), first, second);
    store(first, exchange, batch, spheroidal);
    store(second, exchange, batch, spheroidal + 1);
  });
}

void GridView::synthesize_vector(Exchange& flow, int radial, int batch, const Block& part,
                                 Scratch& own) const {
  for (std::vector<double>& values : own.values) values.resize(part.points());
  own.transform.synthesize(load(flow, batch, radial), own.values[0]);
  own.transform.synthesize(load(flow, batch, radial + 1), load(flow, batch, radial + 2),
                           own.values[1], own.values[2]);
}

void GridView::read(Variable variable, Exchange& flow, Exchange* head, std::span<double> values) {
  const std::size_t component = std::ranges::find(field_on_grid, variable) - field_on_grid.begin();
  if (component < field_on_grid.size() && !magnetism_.enabled) {
    throw std::logic_error("this solver has no magnetic field");
  }
  const int scalar = static_cast<int>(std::ranges::find(scalars_, variable) - scalars_.begin());
  for_each_batch([&](int batch, const Block& part, std::size_t start, Scratch& own) {
    const std::span<double> out = values.subspan(start, part.points());
    if (scalar < layout_.scalars) {
      return own.transform.synthesize(load(flow, batch, layout_.scalar(scalar)), out);
    }
    if (component < field_on_grid.size()) {
      synthesize_vector(flow, flow::b_radial, batch, part, own);
      std::ranges::copy(own.values[component], out.begin());
      return;
    }
    synthesize_vector(flow, flow::radial, batch, part, own);
    if (variable != Variable::pressure) {
      const std::size_t index = std::ranges::find(on_grid, variable) - on_grid.begin();
      if (index == on_grid.size()) throw std::logic_error("this solver has no such variable");
      std::ranges::copy(own.values[index], out.begin());
      return;
    }
    // Like the head, u²/2 must lose the degrees beyond the truncation.
    const auto& [u_r, u_theta, u_phi, scalar_values] = own.values;
    for (std::size_t n = 0; n < out.size(); ++n) {
      out[n] = (u_r[n] * u_r[n] + u_theta[n] * u_theta[n] + u_phi[n] * u_phi[n]) / 2;
    }
    std::vector<Complex> modes = load(*head, batch, 0);
    std::vector<Complex> kinetic(modes.size());
    own.transform.analyze(out, kinetic);
    for (std::size_t n = 0; n < modes.size(); ++n) modes[n] -= kinetic[n];
    own.transform.synthesize(modes, out);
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
  for_each_batch([&](int batch, const Block& part, std::size_t /*start*/, Scratch& own) {
    const auto circle = [&](int variable, int k, int j) {
      return std::span<const double>(own.values[variable])
          .subspan(part.row_offset(k, j), part.longitudes);
    };
    if (magnetism_.enabled) {
      synthesize_vector(flow, flow::b_radial, batch, part, own);
      for_each_row(part, [&](int k, int j) {
        sums.add_field(k, j, {circle(0, k, j), circle(1, k, j), circle(2, k, j)});
      });
    }
    synthesize_vector(flow, flow::radial, batch, part, own);
    own.transform.synthesize(load(flow, batch, flow::entropy), own.values[3]);
    double vorticity = 0;
    for_each_row(part, [&](int k, int j) {
      sums.add(k, j, {circle(0, k, j), circle(1, k, j), circle(2, k, j), circle(3, k, j)});
      if (!sums.is_near_mid_depth(k)) return;
      if (j == 0) vorticity = mean_squared_vorticity(batch, k - part.radius.begin, mesh_.radius[k]);
      sums.add_squared_vorticity(k, j, vorticity);
    });
    for (int n = 1; n < layout_.scalars; ++n) {
      own.transform.synthesize(load(flow, batch, layout_.scalar(n)), own.values[3]);
      for_each_row(part, [&](int k, int j) {
        sums.add_tracer(n - 1, k, j, circle(0, k, j), circle(3, k, j));
      });
    }
  });
}

}  // namespace stiles::twin
