#include "iles/diffusion/diffusion_terms.hpp"

namespace stiles::iles {
namespace {

/// [conductance (f/arm)′]′/capacity at plane k, with no flux through the walls.
template <class Conductance, class Arm>
ThreePoints flux_form(const Shell& shell, int k, Conductance conductance, double capacity,
                      Arm arm) {
  const double r = shell.radius[k] * shell.length;
  const double dr = 1 / shell.per_radial_step;
  const double down = dr * shell.gap[k], rise = dr * shell.gap[k + 1];
  const auto scale = [&](double gap) {
    return (shell.is_wall(k) ? 2 : 1) / (capacity * gap * (dr * shell.thickness[k]));
  };
  const double below = k > 0 ? scale(down) * conductance(r - down / 2) : 0;
  const double above = k < shell.grid.radius - 1 ? scale(rise) * conductance(r + rise / 2) : 0;
  return {below / arm(r - down), -(below + above) / arm(r), above / arm(r + rise)};
}

/// The weighted sum of a row of one component and its six neighbours.
template <class Real>
struct SevenPoints {
  Row<const Real> here;
  std::array<Row<const Real>, 4> beside;
  Pack<Real> own, zonal;
  std::array<Pack<Real>, 4> weights;

  Pack<Real> operator[](int i) const {
    const Pack<Real> value = here[i];
    // Beside a pole the zonal weight is huge, so the difference comes first.
    Pack<Real> sum = own * value + zonal * ((here[i + 1] - value) + (here[i - 1] - value));
    unrolled<4>([&](int n) { sum += weights[n] * beside[n][i]; });
    return sum;
  }
  Pack<Real> eastward_difference(int i) const { return here[i + 1] - here[i - 1]; }
};

}  // namespace

DiffusionTerms::DiffusionTerms(const Shell& shell, const Medium& medium, const Equations& equations,
                               Of what)
    : zonal(1 / std::pow(2 * std::sin(std::numbers::pi / shell.whole_circle()), 2)),
      shell_(shell),
      has_velocity_(what == Of::flow),
      per_two_steps_(0.5 / std::sin(2 * std::numbers::pi / shell.whole_circle())) {
  const std::vector<Scalar> scalars = equations.scalars();
  if (has_velocity_) {
    add_velocity(medium, equations);
    add_scalar(scalars.front());
  } else {
    for (const Scalar& scalar : std::span(scalars).subspan(1)) add_scalar(scalar);
  }

  const double step = 1 / shell.per_latitude_step;
  for (int j = 0; j < shell.grid.latitude; ++j) {
    const auto through = [&](int face) {  // The cosine of a face's latitude, which is 0 on a pole.
      return std::sin(std::min(face, shell.grid.latitude - face) * step) /
             (shell.cosine[j] * 2 * std::sin(step / 2) * std::sin(step));
    };
    meridional.push_back({through(j), -through(j) - through(j + 1), through(j + 1)});
  }
}

void DiffusionTerms::add_scalar(const Scalar& scalar) {
  const auto kappa = [&](double r) { return scalar.diffusivity(r / shell_.length, 0); };
  const auto capacity = [&](double r) { return scalar.capacity(r) * r * r; };
  const auto conductance = [&](double r) { return capacity(r) * kappa(r); };
  radial.emplace_back(shell_.grid.radius);
  horizontal.emplace_back(shell_.grid.radius);
  for (int k = 0; k < shell_.grid.radius; ++k) {
    if (scalar.walls.is_at(k, shell_.grid.radius, ScalarWall::fixed)) continue;
    const double r = shell_.radius[k] * shell_.length;
    radial.back()[k] = flux_form(shell_, k, conductance, capacity(r), [](double) { return 1.0; });
    horizontal.back()[k] = kappa(r) / (r * r);
  }
}

void DiffusionTerms::add_velocity(const Medium& medium, const Equations& equations) {
  const Shell& shell = shell_;
  const Background& background = equations.background;
  const auto nu = [&](double r) { return equations.diffusion.viscosity(r / shell.length, 0); };
  const auto mu = [&](double r) { return background.density(r) * nu(r); };
  const auto beta = [&](double r) { return background.density_slope(r); };
  const auto weight_of_w = [&](double r) {
    return std::pow(mu(r) * r * r, 2) / std::cbrt(background.density(r));
  };
  const auto one = [](double) { return 1.0; };

  radial.resize(3), horizontal.resize(3);
  for (int k = 0; k < shell.grid.radius; ++k) {
    const double r = shell.radius[k] * shell.length;
    const double rho = medium.density[k];
    ThreePoints sideways, upward;
    if (!medium.holds(east, k)) {
      sideways = flux_form(
          shell, k, [&](double x) { return mu(x) * std::pow(x, 4); }, rho * r * r * r,
          std::identity());
    }
    double coupling = 0;  // On a wall it would multiply zero.
    if (!shell.is_wall(k) && nu(r) > 0) {
      const auto slope = [&, dr = 1 / shell.per_thickness[k]](auto f) {
        return (f(r + dr / 2) - f(r - dr / 2)) / dr;
      };
      upward = flux_form(shell, k, weight_of_w, weight_of_w(r) / nu(r), one);
      upward.own += nu(r) * (2 / (r * r) + 2 * beta(r) / r - slope(beta) / 3) +
                    2 * beta(r) * slope(mu) / (3 * rho);
      coupling = nu(r) * (2 / r - beta(r) / 3) + slope(mu) / rho;
    }
    coupling_.push_back(coupling);
    for (const Component c : {east, north, up}) {
      radial[c].push_back(c == up ? upward : sideways);
      horizontal[c].push_back(medium.holds(c, k) ? 0 : nu(r) / (r * r));
    }
  }
}

template <class Real>
[[gnu::flatten]] void DiffusionTerms::evaluate(const Field<Real>& flow, const Field<Real>& known,
                                               int k, int j, Field<Real>& out) const {
  const GridSize grid = shell_.grid;
  const int south = std::max(j - 1, 0), northern = std::min(j + 1, grid.latitude - 1);
  const int below = std::max(k - 1, 0), above = std::min(k + 1, grid.radius - 1);
  const double per_cosine_squared = 1 / (shell_.cosine[j] * shell_.cosine[j]);
  const auto stencil = [&](int c) {
    const double h = horizontal[c][k];
    const double curvature = is_horizontal_flow(c) ? 2 - per_cosine_squared : 0;
    return SevenPoints<Real>{
        flow.row(k, j, c),
        {flow.row(k, south, c), flow.row(k, northern, c), flow.row(below, j, c),
         flow.row(above, j, c)},
        splat<Real>(radial[c][k].own + h * (meridional[j].own + curvature)),
        splat<Real>(h * zonal * per_cosine_squared),
        {splat<Real>(h * meridional[j].before), splat<Real>(h * meridional[j].after),
         splat<Real>(radial[c][k].before), splat<Real>(radial[c][k].after)}};
  };
  const auto write = [&](int c, auto more) {
    for_each_pack<Real>(
        grid.longitude,
        [more, terms = stencil(c), less = known.row(k, j, c), to = out.row(k, j, c)](int i) {
          to.set(i, terms[i] + more(i) - less[i]);
        },
        known.template after<1>(k, j, c), out.template after<1>(k, j, c));
  };
  for (int c = has_velocity_ ? up : 0; c < components(); ++c) {
    write(c, [](int) { return splat<Real>(0); });
  }
  if (!has_velocity_) return;

  const Pack<Real> turning =
      splat<Real>(horizontal[east][k] * 2 * shell_.sine[j] * per_cosine_squared * per_two_steps_);
  const double lift = coupling_[k] * shell_.inverse_radius[k];
  const SevenPoints<Real> u = stencil(east), v = stencil(north), w = stencil(up);
  write(east, [&, lifting = splat<Real>(lift * per_two_steps_ / shell_.cosine[j])](int i) {
    return lifting * w.eastward_difference(i) - turning * v.eastward_difference(i);
  });
  write(north,
        [&, lifting = splat<Real>(lift * shell_.per_latitude_step / (northern - south))](int i) {
          return lifting * (w.beside[1][i] - w.beside[0][i]) + turning * u.eastward_difference(i);
        });
}

template void DiffusionTerms::evaluate(const Field<float>&, const Field<float>&, int, int,
                                       Field<float>&) const;
template void DiffusionTerms::evaluate(const Field<double>&, const Field<double>&, int, int,
                                       Field<double>&) const;

}  // namespace stiles::iles
