#include "io/config/sphere_keys.hpp"

#include <fmt/format.h>

#include <cmath>

namespace stiles {
namespace {

/// Whether none of the `others` was given in a later layer, which would set this setting aside.
bool is_latest(const Setting& setting, const Settings& settings,
               std::initializer_list<const char*> others) {
  return std::ranges::none_of(others, [&](const char* other) {
    return settings.contains(other) && settings.at(other).layer > setting.layer;
  });
}

void settle_inner_density(Star& star, const Settings& settings) {
  const double density = Structure::of(star)->density(star.inner_radius());
  if (!std::isnormal(density)) return;  // and the polytrope is refused
  const auto given = settings.find("star.inner_density");
  if (given != settings.end() && std::abs(star.inner_density / density - 1) > 1e-3 &&
      is_latest(given->second, settings,
                {"star.aspect_ratio", "star.gravity", "star.boussinesq", "star.mass", "star.radius",
                 "star.density_scale_heights", "star.polytropic_index"})) {
    given->second.refuse(
        given->first,
        fmt::format("a Lane–Emden polytrope holds its own mass, so its density follows "
                    "from the other keys of star, and is {:.5g} g/cm3; leave this key out, or set "
                    "star.mass to {:.5g} g for your density",
                    density, star.mass * star.inner_density / density));
  }
  star.inner_density = density;
}

}  // namespace

bool is_for_missing_wall(const std::string& key, const Config& config) {
  return config.star.aspect_ratio == 0 &&
         (key.starts_with("walls.inner.") || key == "magnetic.inner_wall" ||
          (key.starts_with("scalars.") && key.ends_with(".walls.inner")));
}

void settle_sphere(Config& config, const Settings& settings) {
  if (config.star.is_lane_emden()) settle_inner_density(config.star, settings);
  if (config.star.aspect_ratio > 0 || config.solver != SolverKind::spectral) return;
  const bool has_table = !config.star.table.taken.empty();
  for (const auto& [key, setting] : settings) {
    if (is_for_missing_wall(key, config) &&
        is_latest(setting, settings,
                  {has_table ? "star.table.bottom" : "star.aspect_ratio", "solver"})) {
      setting.refuse(key, "a full sphere has no inner wall; leave this key out");
    }
  }
  const auto repeat_outer = [](auto& walls) { walls.inner = walls.outer; };
  repeat_outer(config.dissipation.velocity_walls);
  repeat_outer(config.dissipation.entropy_walls);
  for (Tracer& tracer : config.tracers) repeat_outer(tracer.walls);
  config.magnetic.inner_wall = config.magnetic.outer_wall;
}

std::optional<Conflict> find_sphere_conflict(const Config& config) {
  const bool is_sphere = config.star.aspect_ratio == 0;
  if (config.initial.kind == InitialKind::marti &&
      !(is_sphere && config.star.boussinesq && config.magnetic.enabled)) {
    return Conflict{{"initial.kind", "star.aspect_ratio", "star.boussinesq", "magnetic.enabled"},
                    "initial.kind: marti needs a full Boussinesq sphere with a magnetic field"};
  }
  if (config.star.gravity != Gravity::automatic &&
      (config.star.boussinesq || !config.star.table.taken.empty())) {
    return Conflict{{"star.gravity", "star.boussinesq", "star.table.path"},
                    "a table and star.boussinesq bring their own gravity; set star.gravity: auto"};
  }
  if (!is_sphere) return {};
  if (config.star.gravity == Gravity::point_mass) {
    return Conflict{{"star.gravity", "star.aspect_ratio"},
                    "a full sphere has no point mass at its centre; set star.gravity: auto"};
  }
  if (config.solver != SolverKind::spectral) {
    return Conflict{{"star.aspect_ratio", "solver"},
                    "the mpdata solver has no full sphere; take solver: spectral, or leave a hole "
                    "at the centre, as with star.aspect_ratio: 0.1"};
  }
  if (config.forcing.stable_layer.edge > 0) {
    return Conflict{
        {"forcing.stable_layer.top", "star.aspect_ratio"},
        "forcing.stable_layer cannot reach the centre, where gravity vanishes and its N "
        "would not; set star.aspect_ratio above 0, or take a star.table"};
  }
  const SeedKind seed = config.magnetic.seed.kind;
  if (config.magnetic.enabled && (seed == SeedKind::christensen || seed == SeedKind::jackson)) {
    return Conflict{
        {"magnetic.seed.kind", "star.aspect_ratio"},
        "the benchmarks' seeds need a shell; set magnetic.seed.kind to noise or dipole"};
  }
  return {};
}

}  // namespace stiles
