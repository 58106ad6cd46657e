#include "io/config/spectral_keys.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/words.hpp"

namespace stiles {
namespace {

using namespace value;

/// Beyond what any memory holds: the Legendre functions alone would take a terabyte.
constexpr int highest_degree = 8191;

Key spectral_key(const std::string& name, const Binding& binding, const std::string& text) {
  return {name, binding, text, OnResume::fixed, SolverKind::spectral};
}

std::vector<Key> coefficient_keys(const std::string& name, const std::string& symbol,
                                  DissipationLaw& coefficient) {
  const Units units{{"cm2/s", 1}};
  const auto key = [&](const std::string& part, const Binding& binding, const std::string& text) {
    return spectral_key(fmt::format("dissipation.{}.{}", name, part), binding,
                        replaced(text, "{}", symbol));
  };
  const auto centre = [](Blend& blend) {
    return number(blend.degree, above(0)).or_word("none", blend.degree, 0);
  };
  return {
      key("value", number(coefficient.value, above(0), units),
          "{} is this, times the polynomial, times intercept + slope × L."),
      key("polynomial", list(coefficient.polynomial, [](double& term) { return number(term); }),
          "Coefficients of 1, r/R, (r/R)² and so on."),
      key("intercept", number(coefficient.intercept), "The line in L, at L = 0."),
      key("slope", number(coefficient.slope), "Its rise from one degree to the next."),
      key("large_scales.degree", centre(coefficient.large_scales),
          "Below this degree, {} blends into large_scales.value."),
      key("large_scales.value", number(coefficient.large_scales.value, at_least(0), units),
          "{} at large scales."),
      key("small_scales.degree", centre(coefficient.small_scales),
          "Above this degree, {} blends into small_scales.value."),
      key("small_scales.value", number(coefficient.small_scales.value, at_least(0), units),
          "{} at small scales."),
  };
}

/// An integer whose 0 is written `auto`.
Binding integer_or_auto(int& target, int low, int high) {
  const Binding whole = integer(target, low, high);
  const auto read = [&target, whole](const Setting& setting) {
    double meaning = 0;
    target = 0;
    whole.or_word("auto", meaning, 0).read(setting);
  };
  return {whole.rule + ", or auto", read,
          [&target, whole] { return target == 0 ? "auto" : whole.write(); }};
}

std::optional<Conflict> find_harmonic_conflict(const Config& config) {
  const InitialConfig& initial = config.initial;
  if (initial.kind != InitialKind::harmonics) return {};
  if (initial.degrees.empty() || initial.degrees.size() != initial.orders.size()) {
    return Conflict{{"initial.degrees", "initial.orders", "initial.kind"},
                    "initial.kind: harmonics needs as many initial.orders as initial.degrees, and "
                    "at least one"};
  }
  const Truncation held =
      config.solver == SolverKind::spectral
          ? config.spectral_setup().truncation()
          : Truncation{std::min(config.grid.latitude, config.grid.longitude / 2) - 1, 1};
  for (std::size_t n = 0; n < initial.degrees.size(); ++n) {
    const int l = initial.degrees[n];
    const int m = initial.orders[n];
    if (m > l) {
      return Conflict{{"initial.orders", "initial.degrees"},
                      fmt::format("the initial order {} must not exceed its degree {}", m, l)};
    }
    if (m % held.symmetry != 0) {
      return Conflict{{"initial.orders", "grid.symmetry"},
                      fmt::format("the initial order {} must be a multiple of the symmetry {}", m,
                                  held.symmetry)};
    }
    if (l > held.max_degree) {
      return Conflict{{"initial.degrees", "grid.max_degree", "grid.latitude", "grid.longitude"},
                      fmt::format("the initial degree {} must not exceed the grid's highest, {}", l,
                                  held.max_degree)};
    }
  }
  return {};
}

std::optional<Conflict> find_grid_conflict(const SpectralSetup& setup) {
  const SpectralOptions& options = setup.options;
  if (setup.grid.radius < fewest_spectral_radii) {
    return Conflict{
        {"grid.radius"},
        fmt::format("the spectral solver needs at least {} radii", fewest_spectral_radii)};
  }
  if (setup.grid.longitude % options.symmetry != 0) {
    return Conflict{{"grid.symmetry", "grid.longitude"},
                    fmt::format("the {} longitudes must be a multiple of the symmetry {}",
                                setup.grid.longitude, options.symmetry)};
  }
  if (options.max_degree > setup.dealiased_degree()) {
    return Conflict{{"grid.max_degree", "grid.latitude", "grid.longitude", "grid.symmetry"},
                    fmt::format("products of degree {} would alias on this grid, which holds {}",
                                options.max_degree, setup.dealiased_degree())};
  }
  if (setup.truncation().max_degree < options.symmetry) {
    return Conflict{{"grid.symmetry", "grid.max_degree", "grid.latitude", "grid.longitude"},
                    fmt::format("the highest degree, {}, must reach the symmetry {}",
                                setup.truncation().max_degree, options.symmetry)};
  }
  return {};
}

std::optional<Conflict> find_sign_conflict(const SpectralSetup& setup, const std::string& name,
                                           DissipationLaw coefficient) {
  const std::string section = "dissipation." + name;
  for (const auto& [side, blend] : {std::pair{".large_scales", coefficient.large_scales},
                                    {".small_scales", coefficient.small_scales}}) {
    if (blend.degree > 0 && blend.value == 0) {
      return Conflict{{section + side + ".value", section + side + ".degree"},
                      fmt::format("{}{} needs a value above 0 with its degree", section, side)};
    }
  }
  constexpr int samples = 256;
  for (int l = 0; l <= setup.truncation().max_degree; ++l) {
    for (int n = 0; n <= samples; ++n) {
      const double fraction =
          std::lerp(setup.background.star().aspect_ratio, 1.0, 1.0 * n / samples);
      const double value = coefficient(fraction, l);
      if (value > 0 && std::isfinite(value)) continue;
      return Conflict{
          {section + ".polynomial", section + ".slope", section + ".intercept"},
          fmt::format("{} must be positive, but is {:.3g} at r/R = {:.3g} and degree {}", section,
                      value, fraction, l)};
    }
  }
  return {};
}

std::optional<Conflict> find_physics_conflict(const Config& config) {
  const SpectralOptions& options = config.spectral;
  if (config.numerics.precision != Precision::double_precision) {
    return Conflict{{"numerics.precision"}, "the spectral solver has double precision only"};
  }
  if (options.viscous_heating && options.viscosity.depends_on_degree()) {
    return Conflict{{"dissipation.viscous_heating"},
                    "viscous heating needs a viscosity that does not depend on the degree"};
  }
  if (options.viscous_heating && config.star.boussinesq) {
    return Conflict{{"dissipation.viscous_heating", "star.boussinesq"},
                    "the Boussinesq limit has no viscous heating"};
  }
  if (options.ohmic_heating && options.resistivity.depends_on_degree()) {
    return Conflict{{"dissipation.ohmic_heating"},
                    "Ohmic heating needs a resistivity that does not depend on the degree"};
  }
  if (options.ohmic_heating && config.star.boussinesq) {
    return Conflict{{"dissipation.ohmic_heating", "star.boussinesq"},
                    "the Boussinesq limit has no Ohmic heating"};
  }
  if (config.numerics.conserve_angular_momentum && options.velocity_wall == VelocityWall::no_slip) {
    return Conflict{{"numerics.conserve_angular_momentum", "walls.velocity"},
                    "no-slip walls exert a torque, so angular momentum cannot be conserved"};
  }
  return {};
}

}  // namespace

std::vector<Key> dissipation_keys(SpectralOptions& options) {
  std::vector<Key> keys = coefficient_keys("viscosity", "ν", options.viscosity);
  std::ranges::copy(coefficient_keys("diffusivity", "κ", options.diffusivity),
                    std::back_inserter(keys));
  std::ranges::copy(coefficient_keys("resistivity", "η", options.resistivity),
                    std::back_inserter(keys));
  keys.insert(
      keys.end(),
      {spectral_key("dissipation.viscous_heating", boolean(options.viscous_heating),
                    "Add the heat of friction to the entropy."),
       spectral_key("dissipation.ohmic_heating", boolean(options.ohmic_heating),
                    "Add the heat of the electric current to the entropy."),
       spectral_key("walls.velocity", choice(options.velocity_wall, {"stress_free", "no_slip"}),
                    "The horizontal flow at both walls."),
       spectral_key("walls.entropy", choice(options.entropy_wall, {"zero_gradient", "fixed"}),
                    "The entropy perturbation at both walls; fixed holds it at zero.")});
  return keys;
}

std::vector<Key> spectral_grid_keys(SpectralOptions& options) {
  return {
      spectral_key("grid.max_degree", integer_or_auto(options.max_degree, 1, highest_degree),
                   "Highest degree; auto is the highest whose products do not alias."),
      spectral_key("grid.symmetry", integer(options.symmetry, 1, highest_degree),
                   "The flow repeats this many times around a circle."),
      spectral_key("grid.stretch", number(options.stretch, at_least(0).below(1)),
                   "The radial spacing at the walls is 1 − stretch times the even one."),
      {"time.scheme", choice(options.scheme, {"auto", "two_step", "three_step"}),
       "The three-step scheme allows longer steps, and takes a stable layer implicitly. auto "
       "chooses it with a magnetic field or a stable layer.",
       OnResume::may_change, SolverKind::spectral},
  };
}

std::vector<Key> harmonic_keys(InitialConfig& initial) {
  const auto index = [](int& item) { return integer(item, 0, highest_degree); };
  return {
      {"initial.degrees", list(initial.degrees, index),
       "Degrees of the harmonics. Each adds amplitude × (1 − x²)³ Re Y, with an orthonormal Y and "
       "x from −1 to 1 between the walls.",
       OnResume::may_change},
      {"initial.orders", list(initial.orders, index), "Their orders.", OnResume::may_change},
  };
}

std::optional<Conflict> find_spectral_conflict(const Config& config) {
  if (config.solver == SolverKind::spectral) {
    const SpectralSetup setup = config.spectral_setup();
    if (auto found = find_grid_conflict(setup)) return found;
    if (auto found = find_physics_conflict(config)) return found;
    for (const auto& [name, law] : {std::pair{"viscosity", &setup.options.viscosity},
                                    {"diffusivity", &setup.options.diffusivity},
                                    {"resistivity", &setup.options.resistivity}}) {
      if (auto found = find_sign_conflict(setup, name, *law)) return found;
    }
  }
  return find_harmonic_conflict(config);
}

}  // namespace stiles
