#include "iles/tendencies.hpp"

namespace stiles::iles {

template <class Real>
Tendencies<Real>::Tendencies(const Shell& shell, const Medium& medium,
                             const FlowFields<Real>& fields)
    : shell_(shell),
      medium_(medium),
      fields_(fields),
      change_(fields.now.block(), 0, fields.now.components()) {}

template <class Real>
void Tendencies<Real>::record(const StepKernels<Real>& step, int k, int j, Field<Real>& mid_step_w,
                              const Flow* advected) {
  AlignedVector<Flow> forced(padded<Real>(shell_.grid.longitude) / lanes<Real>);
  AlignedVector<mpdata::Node<Real, 3>> flux(forced.size());
  step.explicit_half(k, j, mid_step_w, forced.data(), flux.data());
  for (int c = 0; c < change_.components(); ++c) {
    const Row<Real> out = change_.row(k, j, c);
    for (int p = 0; p < std::ssize(forced); ++p)
      out.set(p * lanes<Real>, advected[p][c] - forced[p][c]);
  }
}

template <class Real>
void Tendencies<Real>::read_total(int component, std::span<double> values) const {
  if (dt_ == 0) return std::fill(values.begin(), values.end(), 0.0);
  const Block& block = fields_.now.block();
  for_each_row(block, [&](int k, int j) {
    const Real* now = fields_.now.row(k, j, component).data;
    std::transform(now, now + block.longitudes, fields_.before.row(k, j, component).data,
                   &values[block.row_offset(k, j)],
                   [&](double end, double start) { return (end - start) / dt_; });
  });
}

template <class Real>
void Tendencies<Real>::read_advection(int component, std::span<double> values) const {
  if (dt_ == 0) return std::fill(values.begin(), values.end(), 0.0);
  const Block& block = fields_.now.block();
  AlignedVector<Real> circle(padded<Real>(block.longitudes));
  for_each_row(block, [&](int k, int j) {
    const Forces<Real> forces(shell_, medium_, k, j, dt_ / 2);
    const VectorRow<const Real> now(fields_.now, k, j);
    const VectorRow<const Real> before(fields_.before, k, j);
    for_each_pack<Real>(block.longitudes, [&](int i) {
      const Vector<Real> metric = forces.metric(now[i]) + forces.metric(before[i]);
      const std::array added{metric.u, metric.v, shell_.is_wall(k) ? splat<Real>(0) : metric.w,
                             splat<Real>(0)};
      Row<Real>{circle.data()}.set(i, change_.row(k, j, component)[i] + added[component]);
    });
    std::transform(circle.begin(), circle.begin() + block.longitudes,
                   &values[block.row_offset(k, j)], [&](double change) { return change / dt_; });
  });
}

template class Tendencies<float>;
template class Tendencies<double>;

}  // namespace stiles::iles
