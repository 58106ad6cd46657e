#include "mpdata/advection.hpp"

#include "mpdata/polar_rows.hpp"

namespace stiles::mpdata {
namespace {

/// The tracers from `first` on, between Fields.
template <class Real, int width>
class FieldStream final : public Stream<Real, width> {
 public:
  FieldStream(const Field<Real>& psi, const Field<Real>& flux, Field<Real>& result, int first)
      : psi_(psi), flux_(flux), result_(result), first_(first), circle_(psi.block().longitudes) {}

  void supply(RowIndex at, Node<Real, width>* psi, Node<Real, 3>* flux) override {
    circle_.load(psi_, at.k, at.j, first_, psi);
    circle_.load_faces(flux_, at.k, at.j, 0, flux);
  }
  void receive(RowIndex at, const Node<Real, width>* psi) override {
    circle_.store(psi, result_, at.k, at.j, first_);
  }
  Wanted<Real> wanted() const override {
    return {
        {{{&psi_, first_}, {&flux_}}}, {&result_, first_}, {&flux_, meridional}, {&flux_, radial}};
  }

 private:
  const Field<Real>& psi_;
  const Field<Real>& flux_;
  Field<Real>& result_;
  int first_;
  Circle<Real> circle_;
};

}  // namespace

template <class Real>
Advection<Real>::Advection(const Decomposition& parts, Topology topology,
                           const std::vector<Kind>& tracers, Options options,
                           const std::function<double(int k, int j)>& g)
    : block_(parts.block),
      symmetry_(parts.symmetry),
      tracers_(static_cast<int>(tracers.size())),
      polar_substeps_(options.polar_substeps),
      tracer_halo_(parts, topology, tracers, halo_width),
      flux_halo_(parts, topology, {Kind::zonal_flux, Kind::meridional_flux, Kind::radial_flux},
                 halo_width) {
  for_each_row(block_, [&](int k, int j) { g_.push_back(static_cast<Real>(g(k, j))); });
  int c = 0;
  for (; c + 4 <= tracers_; c += 4) {
    const std::array four{tracers[c], tracers[c + 1], tracers[c + 2], tracers[c + 3]};
    fours_.emplace_back(parts, topology, four, options, g);
  }
  for (; c < tracers_; ++c)
    others_.emplace_back(parts, topology, std::array{tracers[c]}, options, g);
}

template <class Real>
Field<Real> Advection<Real>::make_tracers() const {
  return {block_, halo_width, tracers_};
}

template <class Real>
Field<Real> Advection<Real>::make_flux() const {
  return {block_, halo_width, 3};
}

template <class Real>
double Advection<Real>::advect(Field<Real>& psi, Field<Real>& flux, Field<Real>& result) {
  tracer_halo_(psi);
  flux_halo_(flux);
  double most = 0;
  int first = 0;
  const auto run = [&]<int width>(Sweep<Real, width>& sweep) {
    FieldStream<Real, width> stream(psi, flux, result, first);
    most = sweep.run(stream);
    first += width;
  };
  std::for_each(fours_.begin(), fours_.end(), run);
  std::for_each(others_.begin(), others_.end(), run);
  return most;
}

template <class Real>
[[gnu::flatten]] double Advection<Real>::courant(const Field<Real>& flux, int k, int j) const {
  const auto east = flux.row(k, j, zonal);
  const auto north = flux.row(k, j, meridional);
  const auto south = flux.row(k, j - 1, meridional);
  const auto top = flux.row(k, j, radial);
  const auto bottom = flux.row(k - 1, j, radial);
  const Real g = g_[block_.row_index(k, j)];
  const auto largest = [&](auto value) {
    Pack<Real> most = splat<Real>(0);
    for_each_pack<Real>(block_.longitudes, [&](int i) { most = max(most, value(i)); });
    return largest_lane(most) / g;
  };
  const double fastest = largest([&](int i) { return abs(east[i]); });
  const bool split = polar_substeps_ && fastest > polar_threshold;
  const double turnover = largest([&, kept = splat<Real>(split ? 0 : 1)](int i) {
    return Donors<Real>({kept * east[i - 1], south[i], bottom[i]},
                        {kept * east[i], north[i], top[i]})
        .turnover(!split);
  });
  return split ? std::max(turnover, turning_courant(fastest, symmetry_ * block_.longitudes))
               : turnover;
}

template class Advection<float>;
template class Advection<double>;

}  // namespace stiles::mpdata
