#include "twin/terms.hpp"

#include <numbers>

namespace stiles::twin {
namespace {

std::vector<double> at_nodes(const Mesh& mesh, const Profile& profile) {
  std::vector<double> values(mesh.radius.size());
  std::ranges::transform(mesh.radius, values.begin(), profile);
  return values;
}

template <class Real>
Pack<Real> square(Pack<Real> value) {
  return value * value;
}

void set_ambient(LinearTerms& terms, const Scalar& scalar, const Mesh& mesh, bool implicit_waves) {
  for (std::size_t k = 0; k < mesh.radius.size(); ++k) {
    const double gradient = scalar.ambient_gradient(mesh.radius[k]);
    const bool is_stable = gradient * scalar.buoyancy(mesh.radius[k]) > 0;
    (implicit_waves && is_stable ? terms.stable_gradient : terms.explicit_gradient)[k] = gradient;
  }
}

struct Lorentz {
  template <class Real>
  [[gnu::flatten]] void operator()(const Spheres<Real>& spheres, GridCircle<Real>& circle) const {
    const Pack<Real> per_inertia = spheres.per_inertia;
    for (int i = 0, longitudes = circle.longitudes(); i < longitudes; ++i) {
      const auto at = [&](Component c) { return circle.values[c][i]; };
      const Pack<Real> up = at(b_r), south = at(b_theta), east = at(b_phi);
      const Pack<Real> j_up = at(j_r), j_south = at(j_theta), j_east = at(j_phi);
      circle.product[term::radial][i] += (j_south * east - j_east * south) * per_inertia;
      circle.product[term::spheroidal][i] += (j_east * up - j_up * east) * per_inertia;
      circle.product[term::toroidal][i] += (j_up * south - j_south * up) * per_inertia;
    }
  }
};

struct OhmicHeat {
  std::vector<double> factor;  // η/(4πρ̄T̄)

  template <class Real>
  [[gnu::flatten]] void operator()(const Spheres<Real>& spheres, GridCircle<Real>& circle) const {
    const Pack<Real> heating = on_spheres<Real>(spheres.nodes, factor);
    for (int i = 0, longitudes = circle.longitudes(); i < longitudes; ++i) {
      const auto at = [&](Component c) { return circle.values[c][i]; };
      circle.product[term::entropy][i] +=
          (square(at(j_r)) + square(at(j_theta)) + square(at(j_phi))) * heating;
    }
  }
};

/// 2ν (e:e − (∇·u)²/3)/T̄. Continuity and the vorticity stand in for the derivatives along θ.
struct ViscousHeat {
  std::vector<double> factor;  // ν/T̄

  template <class Real>
  [[gnu::flatten]] void operator()(const Spheres<Real>& spheres, GridCircle<Real>& circle) const {
    const Pack<Real> heating = on_spheres<Real>(spheres.nodes, factor);
    const Real cotangent = circle.sine / circle.cosine;
    for (int i = 0, longitudes = circle.longitudes(); i < longitudes; ++i) {
      const auto at = [&](Component c) { return circle.values[c][i]; };
      const Pack<Real> divergence = -spheres.density_slope * at(u_r);
      const Pack<Real> e_phi =
          (at(u_phi_east) + at(u_r) + cotangent * at(u_theta)) * spheres.per_radius;
      const Pack<Real> e_theta = divergence - at(e_rr) - e_phi;
      const Pack<Real> shear_r =
          at(w_r) + Real{2} * (at(u_theta_east) - cotangent * at(u_phi)) * spheres.per_radius;
      const Pack<Real> normal =
          square(at(e_rr)) + square(e_theta) + square(e_phi) - square(divergence) * (Real{1} / 3);
      circle.product[term::entropy][i] +=
          heating *
          (Real{2} * normal + square(shear_r) + square(at(shear_theta)) + square(at(shear_phi)));
    }
  }
};

void add_to_mean_heating(const Batch& batch, SphereValues rate, Exchange& terms) {
  terms.mode(batch.index, 0, 0)[term::entropy].re += mode_of_unit_mean * rate;
}

/// The rate at which the luminosity's heating changes the entropy. On the mesh's weights its sum is
/// exactly what leaves at the top. The cooling takes the correction, since its layer is thin.
std::vector<double> source_at_nodes(const Luminosity& luminosity, const Profile& capacity,
                                    const Mesh& mesh) {
  std::vector<double> source = at_nodes(mesh, [&](double r) { return luminosity.heating(r); });
  double heating = 0, cooling = 0;
  for (std::size_t k = 0; k < source.size(); ++k) {
    const double volume =
        4 * std::numbers::pi * std::pow(mesh.radius[k], 2) * mesh.radius_weight[k];
    (source[k] > 0 ? heating : cooling) += volume * source[k];
  }
  const double excess = heating + cooling - luminosity.outflow();
  const bool by_cooling = -cooling > luminosity.outflow();
  for (std::size_t k = 0; k < source.size(); ++k) {
    if (by_cooling ? source[k] < 0 : source[k] > 0) {
      source[k] *= 1 - excess / (by_cooling ? cooling : heating);
    }
    source[k] /= capacity(mesh.radius[k]);
  }
  return source;
}

struct Source {
  std::vector<double> rate;

  void operator()(const Batch& batch, Exchange& /*flow*/, Exchange& terms) const {
    add_to_mean_heating(batch, on_spheres(batch.nodes, rate), terms);
  }
};

struct ReturnedHeat {
  Truncation truncation;
  std::vector<double> temperature_slope;

  void operator()(const Batch& batch, Exchange& flow, Exchange& terms) const {
    SphereValues flux(0.0);  // ∮ u_r S dΩ
    for (int l = 1; l <= truncation.max_degree; ++l) {
      for (int column = 0; column < truncation.orders(l); ++column) {
        const Amplitudes* const mode = flow.mode(batch.index, l, column);
        const Amplitudes &rise = mode[flow::radial], &entropy = mode[flow::entropy];
        flux += multiplicity(column) * (rise.re * entropy.re + rise.im * entropy.im);
      }
    }
    add_to_mean_heating(
        batch, -flux / (4 * std::numbers::pi) * on_spheres(batch.nodes, temperature_slope), terms);
  }
};

}  // namespace

Terms::Terms(const SpectralSetup& setup, const Mesh& mesh) {
  const Background& background = setup.equations.background;
  const Diffusion& diffusion = setup.equations.diffusion;
  const std::vector<Scalar> given = setup.equations.scalars();
  const int count = static_cast<int>(given.size());
  const std::vector<double> zeros(mesh.radius.size());
  scalars.assign(count, {zeros, zeros, zeros});
  const bool implicit_waves = setup.has_implicit_waves();
  const auto over_temperature = [&](const DissipationLaw& law, double r) {
    return law(r / background.star().radius, 0) / background.temperature(r);
  };

  for (const Term term : setup.equations.active_terms()) {
    switch (term) {
      case Term::coriolis:
        rotation_rate = background.star().rotation_rate;
        break;
      case Term::buoyancy:
        for (int n = 0; n < count; ++n) scalars[n].buoyancy = at_nodes(mesh, given[n].buoyancy);
        break;
      case Term::ambient:
        for (int n = 0; n < count; ++n) set_ambient(scalars[n], given[n], mesh, implicit_waves);
        break;
      case Term::relaxation:
        for (int n = 0; n < count; ++n) {
          scalars[n].relaxation_rate = given[n].relaxation_rate;
          if (!setup.equations.has(Term::source))
            scalars[n].mean_relaxation_rate = given[n].relaxation_rate;
        }
        break;
      case Term::source:
        on_modes.emplace_back(
            Source{source_at_nodes(background.luminosity(), given[0].capacity, mesh)});
        break;
      case Term::returned_heat:
        on_modes.emplace_back(ReturnedHeat{setup.truncation(), at_nodes(mesh, [&](double r) {
                                             return background.temperature_slope(r);
                                           })});
        break;
      case Term::lorentz:
        on_circles.emplace_back(Lorentz{});
        break;
      case Term::viscous_heat:
        needs_strain = true;
        on_circles.emplace_back(ViscousHeat{
            at_nodes(mesh, [&](double r) { return over_temperature(diffusion.viscosity, r); })});
        break;
      case Term::ohmic_heat:
        on_circles.emplace_back(OhmicHeat{at_nodes(mesh, [&](double r) {
          return over_temperature(diffusion.resistivity, r) /
                 (4 * std::numbers::pi * background.density(r));
        })});
        break;
    }
  }
}

double Terms::fastest_frequency() const {
  double frequency = 2 * rotation_rate;
  for (std::size_t k = 0; k < scalars.front().buoyancy.size(); ++k) {
    double n2 = 0;
    for (const LinearTerms& scalar : scalars) {
      n2 += std::abs(scalar.buoyancy[k] * scalar.explicit_gradient[k]);
    }
    frequency = std::max(frequency, std::sqrt(n2));
  }
  return frequency;
}

}  // namespace stiles::twin
