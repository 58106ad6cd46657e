#include "io/config/spectral_keys.hpp"

#include <fmt/format.h>

namespace stiles {
namespace {

using namespace value;

/// Beyond what any memory holds: the Legendre functions alone would take a terabyte.
constexpr int highest_degree = 8191;

Key spectral_key(const std::string& name, const Binding& binding, const std::string& text) {
  return {name, binding, text, OnResume::fixed, SolverKind::spectral};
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
          : Truncation{std::min(config.grid.latitude, config.grid.longitude / 2) - 1,
                       config.symmetry};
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

std::optional<Conflict> find_grid_conflict(const twin::SpectralSetup& setup) {
  const twin::SpectralOptions& options = setup.options;
  if (setup.grid.radius < twin::fewest_spectral_radii) {
    return Conflict{
        {"grid.radius"},
        fmt::format("the spectral solver needs at least {} radii", twin::fewest_spectral_radii)};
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

}  // namespace

std::vector<Key> spectral_grid_keys(twin::SpectralOptions& options) {
  return {
      spectral_key("grid.max_degree", integer_or_auto(options.max_degree, 1, highest_degree),
                   "Highest degree; auto is the highest whose products do not alias."),
      {"grid.top_poloidal", choice(options.top_poloidal, {"auto", "keep", "drop"}),
       "Whether the highest degree has [a poloidal flow](twin.md#the-highest-degree).",
       OnResume::may_change, SolverKind::spectral},
      {"time.sharp_courant", boolean(options.sharp_courant),
       "Lengthen the step up to threefold, as far as [the measured "
       "frequencies](twin.md#the-time-step) allow.",
       OnResume::may_change, SolverKind::spectral},
      {"time.scheme", choice(options.scheme, {"auto", "two_step", "three_step"}),
       "The three-step scheme allows longer steps, and takes a stable layer implicitly. auto "
       "chooses it if the step adapts, and with a magnetic field or a stable layer.",
       OnResume::may_change, SolverKind::spectral},
  };
}

std::vector<Key> harmonic_keys(InitialConfig& initial) {
  const auto index = [](int& item) { return integer(item, 0, highest_degree); };
  return {
      {"initial.degrees", list(initial.degrees, index),
       "Degrees of the harmonics. Each adds amplitude × (1 − x²)³ Re Y, with an orthonormal Y and "
       "x from −1 to 1 between the walls. In a full sphere the profile is xˡ (1 − x²), with x = "
       "r/R.",
       OnResume::may_change},
      {"initial.orders", list(initial.orders, index), "Their orders.", OnResume::may_change},
  };
}

std::optional<Conflict> find_spectral_conflict(const Config& config) {
  if (config.solver == SolverKind::spectral) {
    if (auto found = find_grid_conflict(config.spectral_setup())) return found;
    if (config.spectral.sharp_courant &&
        (config.stepping.fixed_step > 0 || config.spectral.scheme == twin::Scheme::two_step)) {
      return Conflict{{"time.sharp_courant", "time.step", "time.scheme"},
                      "time.sharp_courant needs time.step: auto and the three-step scheme"};
    }
  }
  return find_harmonic_conflict(config);
}

}  // namespace stiles
