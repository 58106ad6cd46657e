#include "twin/products.hpp"

#include <numbers>

#include "core/threads.hpp"
#include "spectral/fourier.hpp"
#include "spectral/legendre.hpp"
#include "twin/advection.hpp"

namespace stiles::twin {
namespace {

/// How many degrees ahead the modes of an order are fetched, since they lie far apart.
constexpr int fetch_ahead = 4;

template <class Real>
class ProductsIn final : public Products {
  using Wave = ComplexPack<Real>;
  /// An Exchange is in double precision, so a pack of floats takes two of its batches.
  static constexpr int batches_in_pack = lanes<Real> / batch_size;

  /// The spheres in the lanes of one pack, and the batches that hold their modes.
  struct Layer : Spheres<Real> {
    std::vector<Batch> batches = {};
  };

  /// A layer halfway through its transforms. The terms overwrite the first components, and the
  /// first part of each tracer's gradient.
  struct Zonal {
    std::vector<ZonalModes<Real>> components;
    std::vector<std::array<ZonalModes<Real>, 3>> tracers;
  };

  /// What each thread has for itself.
  struct Scratch {
    LegendreTransform<Real> legendre;
    FourierTransform<Real> fourier;
    std::vector<AlignedVector<Wave>> by_degree = {};
    std::array<AlignedVector<Wave>, 3> derived = {};
    GridCircle<Real> circle = {};
    Pack<Real> fastest = splat<Real>(0);
  };

 public:
  ProductsIn(const SpectralSetup& setup, const RadialEquations& equations, const Shares& shares)
      : truncation_(shares.truncation), terms_(equations.terms()), layout_(equations.layout()) {
    const int rank = shares.ranks.rank();
    for (int index = 0; index < shares.batches(rank); ++index) {
      if (index % batches_in_pack == 0) layers_.emplace_back();
      layers_.back().batches.push_back({index, shares.batch(rank, index)});
    }
    for (Layer& layer : layers_) take_background(equations.nodes(), layer);

    Zonal zonal;
    for (int c = 0; c < u_theta_east; ++c) {
      const bool needed = c < b_r || (c < e_rr ? layout_.magnetic : terms_.needs_strain);
      if (needed) transformed_.push_back(static_cast<Component>(c));
      zonal.components.emplace_back(setup.grid.latitude, needed ? truncation_.orders() : 0);
    }
    const ZonalModes<Real>& any = zonal.components.front();
    zonal.tracers.assign(layout_.scalars - 1, {any, any, any});

    const int longitudes = setup.grid.longitude / truncation_.symmetry;
    Scratch one{{truncation_, setup.grid.latitude}, {truncation_.orders(), longitudes}};
    for (const double latitude : one.legendre.gauss().latitude) {
      sine_.push_back(std::sin(latitude));
      cosine_.push_back(std::cos(latitude));
    }
    one.by_degree.assign(layout_.flow_fields(), AlignedVector<Wave>(truncation_.max_degree + 1));
    one.derived.fill(one.by_degree[0]);
    one.circle.values.fill(AlignedVector<Pack<Real>>(longitudes, splat<Real>(0)));
    one.circle.product.fill(one.circle.values[0]);
    scratch_.assign(thread_count(), one);

    const int layers = static_cast<int>(layers_.size());
    const int left_over = layers % thread_count();
    unshared_layers_ = 2 * left_over <= thread_count() ? layers - left_over : layers;
    zonal_.resize(std::clamp(unshared_layers_, 1, thread_count()) - 1, zonal);
    zonal_.push_back(std::move(zonal));
  }

  // A thread takes whole layers, so that the zonal modes stay in its core's cache. If those left
  // over would leave half of the threads idle, all share their orders and circles.
  double operator()(Exchange& flow, Exchange& terms) override {
    for (Scratch& own : scratch_) own.fastest = splat<Real>(0);
    const int owners = static_cast<int>(zonal_.size());
    in_parallel(owners, [&](int part) {
      const Range some = share(unshared_layers_, owners, part);
      for (int n = some.begin; n < some.end; ++n) {
        form(layers_[n], flow, terms, zonal_[part], [&](int count, auto work) {
          for (int item = 0; item < count; ++item) work(item, scratch_[part]);
        });
      }
    });
    const int threads = static_cast<int>(scratch_.size());
    for (const Layer& layer : std::span(layers_).subspan(unshared_layers_)) {
      form(layer, flow, terms, zonal_.front(), [&](int count, auto work) {
        in_parallel(threads, [&](int part) {
          for (int item = part; item < count; item += threads) work(item, scratch_[part]);
        });
      });
    }
    double fastest = 0;
    for (const Scratch& own : scratch_) fastest = std::max(fastest, largest_lane(own.fastest));
    return fastest;
  }

 private:
  static void take_background(const std::vector<RadialNode>& nodes, Layer& layer) {
    layer.nodes = {layer.batches.front().nodes.begin, layer.batches.back().nodes.end};
    for (int lane = 0; lane < lanes<Real>; ++lane) {
      const RadialNode& node = nodes[std::min(layer.nodes.begin + lane, layer.nodes.end - 1)];
      lane_of(layer.per_radius, lane) = 1 / node.radius;
      lane_of(layer.per_spacing, lane) = 1 / node.spacing;
      lane_of(layer.horizontal_wavenumber, lane) = node.horizontal_wavenumber;
      lane_of(layer.density_slope, lane) = node.density_slope;
      lane_of(layer.per_inertia, lane) = 1 / (4 * std::numbers::pi * node.density);
    }
  }

  static Wave scaled(const Wave& mode, Pack<Real> factor) {
    return {mode.re * factor, mode.im * factor};
  }
  static Row<Real> row_of(Pack<Real>& pack) { return {&lane_of(pack, 0)}; }
  static Real laplacian(int degree) { return degree * (degree + 1); }

  /// `for_each(count, work)` calls `work(item, scratch)` for so many items.
  template <class ForEach>
  void form(const Layer& layer, Exchange& flow, Exchange& terms, Zonal& zonal, ForEach for_each) {
    for_each(truncation_.orders(), [&](int column, Scratch& own) {
      fetch(layer, column, flow, own);
      synthesize(layer, column * truncation_.symmetry, zonal, own);
    });
    for_each(static_cast<int>(sine_.size()),
             [&](int j, Scratch& own) { form_on_circle(layer, j, zonal, own); });
    for_each(truncation_.orders(), [&](int column, Scratch& own) {
      analyze(column * truncation_.symmetry, zonal, own);
      deliver(layer, column, terms, own);
    });
    for (const Batch& batch : layer.batches) {
      for (const auto& add_term : terms_.on_modes) add_term(batch, flow, terms);
    }
  }

  /// Spare lanes get zeros.
  [[gnu::flatten]] void fetch(const Layer& layer, int column, Exchange& flow, Scratch& own) const {
    const int order = column * truncation_.symmetry;
    const int fields = layout_.flow_fields();
    for (int l = order; l <= truncation_.max_degree; ++l) {
      if (std::ssize(layer.batches) < batches_in_pack) {
        for (int field = 0; field < fields; ++field) own.by_degree[field][l - order] = {};
      }
      int lane = 0;
      for (const Batch& batch : layer.batches) {
        const Amplitudes* mode = flow.mode(batch.index, l, column);
        const Amplitudes* ahead =
            flow.mode(batch.index, std::min(l + fetch_ahead, truncation_.max_degree), column);
        for (int field = 0; field < fields; ++field) {
          __builtin_prefetch(&ahead[field].re), __builtin_prefetch(&ahead[field].im);
          Wave& target = own.by_degree[field][l - order];
          row_of(target.re).template set_from<double>(lane, mode[field].re);
          row_of(target.im).template set_from<double>(lane, mode[field].im);
        }
        lane += batch_size;
      }
    }
  }

  [[gnu::flatten]] void deliver(const Layer& layer, int column, Exchange& terms,
                                Scratch& own) const {
    const int order = column * truncation_.symmetry;
    const int fields = layout_.term_fields();
    int lane = 0;
    for (const Batch& batch : layer.batches) {
      for (int l = order; l <= truncation_.max_degree; ++l) {
        Amplitudes* mode = terms.mode(batch.index, l, column);
        for (int field = 0; field < fields; ++field) {
          Wave& source = own.by_degree[field][l - order];
          mode[field] = {row_of(source.re).template as<double>(lane),
                         row_of(source.im).template as<double>(lane)};
        }
      }
      lane += batch_size;
    }
  }

  [[gnu::flatten]] void synthesize(const Layer& layer, int order, Zonal& zonal,
                                   Scratch& own) const {
    const auto of = [&](int field) { return own.by_degree[field].data(); };
    const auto vector = [&](const Wave* radial, const Wave* spheroidal, const Wave* toroidal,
                            ZonalModes<Real>* components) {
      own.legendre.synthesize(order, radial, components[0]);
      own.legendre.synthesize(order, spheroidal, toroidal, components[1], components[2]);
    };
    const auto radial_curl = [&](const Wave* toroidal) {
      for (int l = order; l <= truncation_.max_degree; ++l) {
        own.derived[0][l - order] = scaled(toroidal[l - order], laplacian(l) * layer.per_radius);
      }
      return own.derived[0].data();
    };
    ZonalModes<Real>* const to = zonal.components.data();
    vector(of(flow::radial), of(flow::spheroidal), of(flow::toroidal), to + u_r);
    vector(radial_curl(of(flow::toroidal)), of(flow::vorticity_spheroidal),
           of(flow::vorticity_toroidal), to + w_r);
    for (int n = 0; n < layout_.scalars; ++n) {
      vector(of(layout_.scalar(n) + 1), of(layout_.scalar(n)), nullptr,
             n == 0 ? to + s_r : zonal.tracers[n - 1].data());
    }
    if (terms_.needs_strain) {
      derive_strain(layer, order, own);
      vector(own.derived[0].data(), own.derived[1].data(), own.derived[2].data(), to + e_rr);
    }
    if (!layout_.magnetic) return;
    vector(of(flow::b_radial), of(flow::b_spheroidal), of(flow::b_toroidal), to + b_r);
    vector(radial_curl(of(flow::b_toroidal)), of(flow::current_spheroidal),
           of(flow::current_toroidal), to + j_r);
  }

  // Continuity and the vorticity stand in for the radial derivatives.
  void derive_strain(const Layer& layer, int order, Scratch& own) const {
    auto& [stretching, spheroidal_shear, toroidal_shear] = own.derived;
    const Pack<Real> twice_per_radius = Real{2} * layer.per_radius;
    for (int l = order, n = 0; l <= truncation_.max_degree; ++l, ++n) {
      const auto of = [&](flow::Field field) { return own.by_degree[field][n]; };
      stretching[n] = scaled(of(flow::spheroidal), laplacian(l) * layer.per_radius) -
                      scaled(of(flow::radial), layer.density_slope + twice_per_radius);
      spheroidal_shear[n] = scaled(of(flow::radial) - of(flow::spheroidal), twice_per_radius) -
                            of(flow::vorticity_toroidal);
      toroidal_shear[n] =
          of(flow::vorticity_spheroidal) - scaled(of(flow::toroidal), twice_per_radius);
    }
  }

  /// Replaces the zonal modes of circle j by those of the terms.
  void form_on_circle(const Layer& layer, int j, Zonal& zonal, Scratch& own) const {
    std::vector<ZonalModes<Real>>& modes = zonal.components;
    for (std::size_t n = 0; n < transformed_.size(); ++n) {
      const Component c = transformed_[n];
      const bool last = n + 1 == transformed_.size();
      own.fourier.synthesize(
          modes[c].circle(j), own.circle.values[c].data(),
          last ? modes[u_r].circle(j + 1) : modes[transformed_[n + 1]].circle(j));
    }
    if (terms_.needs_strain) synthesize_eastward_slopes(j, zonal, own);
    own.circle.sine = sine_[j];
    own.circle.cosine = cosine_[j];
    Pack<Real> rate = advect<Real>(layer, terms_.rotation_rate, own.circle);
    if (layout_.magnetic) rate += induce<Real>(layer, own.circle);
    own.fastest = xsimd::max(own.fastest, rate);
    for (const CircleTerm& add_term : terms_.on_circles) add_term(layer, own.circle);
    for (int c = 0; c < term::count(layout_.magnetic); ++c) {
      own.fourier.analyze(own.circle.product[c].data(), modes[c].circle(j));
    }
    for (auto& gradient : zonal.tracers) advect_tracer(layer, j, gradient, own);
  }

  [[gnu::flatten]] void synthesize_eastward_slopes(int j, Zonal& zonal, Scratch& own) const {
    for (const auto& [velocity, slope] : {std::pair{u_theta, u_theta_east}, {u_phi, u_phi_east}}) {
      const CircleModes modes = zonal.components[velocity].circle(j);  // not needed again
      for (int n = 0; n < truncation_.orders(); ++n) {
        modes[n] = modes[n].times_i(n * truncation_.symmetry / cosine_[j]);
      }
      own.fourier.synthesize(modes, own.circle.values[slope].data(), modes);
    }
  }

  /// Replaces the zonal modes of the gradient's first part on circle j by those of −u·∇c.
  [[gnu::flatten]] void advect_tracer(const Layer& layer, int j,
                                      std::array<ZonalModes<Real>, 3>& gradient,
                                      Scratch& own) const {
    GridCircle<Real>& circle = own.circle;
    for (int c = 0; c < 3; ++c) {
      own.fourier.synthesize(gradient[c].circle(j), circle.values[s_r + c].data(),
                             c < 2 ? gradient[c + 1].circle(j) : gradient[0].circle(j + 1));
    }
    AlignedVector<Pack<Real>>& product = circle.product[term::entropy];
    for (int i = 0, longitudes = circle.longitudes(); i < longitudes; ++i) {
      product[i] = scalar_advection(circle, i, layer.per_radius);
    }
    own.fourier.analyze(product.data(), gradient[0].circle(j));
  }

  void analyze(int order, const Zonal& zonal, Scratch& own) const {
    const auto to = [&](int field) { return own.by_degree[field].data(); };
    const std::vector<ZonalModes<Real>>& modes = zonal.components;
    const auto vector = [&](term::Field radial) {
      own.legendre.analyze(order, modes[radial], to(radial));
      own.legendre.analyze(order, modes[radial + 1], modes[radial + 2], to(radial + 1),
                           to(radial + 2));
    };
    vector(term::radial);
    if (layout_.magnetic) vector(term::emf_radial);
    for (int n = 0; n < layout_.scalars; ++n) {
      own.legendre.analyze(order, n == 0 ? modes[term::entropy] : zonal.tracers[n - 1][0],
                           to(layout_.scalar_term(n)));
    }
  }

  Truncation truncation_;
  const Terms& terms_;
  Layout layout_;
  std::vector<Component> transformed_;  // those that have zonal modes
  std::vector<Layer> layers_;
  int unshared_layers_ = 0;
  std::vector<double> sine_, cosine_;  // of latitude
  std::vector<Zonal> zonal_;
  std::vector<Scratch> scratch_;
};

}  // namespace

std::unique_ptr<Products> make_products(const SpectralSetup& setup,
                                        const RadialEquations& equations, const Shares& shares) {
  if (setup.options.single_precision) {
    return std::make_unique<ProductsIn<float>>(setup, equations, shares);
  }
  return std::make_unique<ProductsIn<double>>(setup, equations, shares);
}

}  // namespace stiles::twin
