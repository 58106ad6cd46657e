#include "iles/magnetic/axis.hpp"

#include "core/circle_sum.hpp"

namespace stiles::iles {

template <class Real>
Axis<Real>::Axis(const FaceGrid& faces) : faces_(faces) {
  const bool has_first_wave = faces.shell.symmetry == 1;  // Without it, nothing crosses the axis.
  for (int i = 0; i < padded<Real>(faces.shell.grid.longitude); ++i) {
    cosine_.push_back(has_first_wave ? std::cos(i * faces.d_longitude) : 0);
    sine_.push_back(has_first_wave ? std::sin(i * faces.d_longitude) : 0);
  }
}

template <class Real>
typename Axis<Real>::Moments Axis<Real>::moments(Row<const Real> row) const {
  const int count = faces_.shell.grid.longitude;
  const auto mean = [&](auto weight) {
    return circle_sum<double>(count,
                              [&](int i) { return row.template as<double>(i) * weight(i); }) /
           count;
  };
  return {mean([](int) { return 1.0; }),
          mean([&](int i) { return Row<const double>{cosine_.data()}[i]; }),
          mean([&](int i) { return Row<const double>{sine_.data()}[i]; })};
}

// 2⟨B_λ e_λ⟩, whose faces lie half a cell west of the nodes.
template <class Real>
typename Axis<Real>::Horizontal Axis<Real>::field_on_axis(const Moments& eastward) const {
  const double c = std::cos(faces_.d_longitude / 2);
  const double s = std::sin(faces_.d_longitude / 2);
  return {-2 * (c * eastward.sine - s * eastward.cosine),
          2 * (c * eastward.cosine + s * eastward.sine)};
}

template <class Real>
double Axis<Real>::electromotive_force(const Field<Real>& flow, const Field<Real>& field, int k,
                                       int j) const {
  const Shell& shell = faces_.shell;
  const int side = j == 0 ? -1 : 1;
  const int nearest = j == 0 ? 0 : j - 1;
  const int next = nearest - side;
  const Moments u = moments(flow.row(k, nearest, east));
  const Moments v = moments(flow.row(k, nearest, north));
  const Horizontal wind{-u.sine - shell.sine[nearest] * v.cosine,
                        u.cosine - shell.sine[nearest] * v.sine};
  const Moments ring = moments(field.row(k, nearest, east));
  const Horizontal b = field_on_axis(ring);
  // A smooth ring of field grows with the distance from the axis. Upwinding damps the rest.
  const double kink = ring.mean - moments(field.row(k, next, east)).mean * shell.cosine[nearest] /
                                      shell.cosine[next];
  return side * faces_.thickness[k] *
         (wind.x * b.y - wind.y * b.x - std::hypot(wind.x, wind.y) * kink);
}

// The circulation around the nearest circle, over the area of the cap within it.
template <class Real>
double Axis<Real>::current(const Field<Real>& field, int k, int j) const {
  const Shell& shell = faces_.shell;
  const int row = j == 0 ? 0 : j - 1;
  return (j == 0 ? -1 : 1) * moments(field.row(k, row, east)).mean * shell.cosine[row] /
         (shell.radius[k] * (1 - std::abs(shell.sine[row])));
}

template <class Real>
void Axis<Real>::add_force(const Field<Real>& field, int k, int j, Field<Real>& rates) const {
  const Shell& shell = faces_.shell;
  const int row = j == 0 ? 0 : j - 1;
  const Moments ring = moments(field.row(k, row, east));
  const Horizontal b = field_on_axis(ring);
  const double size = ring.mean * shell.inverse_spacing(north, k, row) / shell.density[k];
  const Horizontal push{-size * b.y, size * b.x};
  Real* const u = rates.row(k, row, east).data;
  Real* const v = rates.row(k, row, north).data;
  for (std::size_t i = 0; i < sine_.size(); ++i) {
    u[i] += static_cast<Real>(push.y * cosine_[i] - push.x * sine_[i]);
    v[i] -= static_cast<Real>(shell.sine[row] * (push.x * cosine_[i] + push.y * sine_[i]));
  }
}

template class Axis<float>;
template class Axis<double>;

}  // namespace stiles::iles
