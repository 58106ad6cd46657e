#include "io/config/wall_keys.hpp"

#include <fmt/format.h>

namespace stiles {
namespace {

/// The keys that set a field's walls, and one more.
std::vector<std::string> walls_and(const std::string& field, const std::string& other) {
  return {"walls." + field, "walls.inner." + field, "walls.outer." + field, other};
}

}  // namespace

value::Binding scalar_wall(ScalarWall& wall) {
  return value::choice(wall, {"zero_gradient", "fixed"});
}

std::vector<Key> wall_keys(Diffusion& diffusion) {
  std::vector<Key> keys;
  const auto add_wall = [&](const std::string& side, VelocityWall& velocity, ScalarWall& entropy) {
    const auto add = [&](const std::string& field, const value::Binding& binding,
                         const char* text) {
      keys.push_back({.name = fmt::format("walls.{}.{}", side, field),
                      .value = binding,
                      .text = fmt::format("{}. `walls.{}` sets both walls.", text, field),
                      .needs_explicit_dissipation = true,
                      .former_names = {"walls." + field}});
    };
    add("velocity", value::choice(velocity, {"stress_free", "no_slip"}),
        "The horizontal flow at this wall");
    add("entropy", scalar_wall(entropy),
        "The entropy perturbation at this wall: zero_gradient insulates, and fixed holds it at "
        "zero");
  };
  add_wall("inner", diffusion.velocity_walls.inner, diffusion.entropy_walls.inner);
  add_wall("outer", diffusion.velocity_walls.outer, diffusion.entropy_walls.outer);
  return keys;
}

std::optional<Conflict> find_wall_conflict(const Config& config) {
  if (!config.has_explicit_dissipation()) return {};
  const Diffusion& diffusion = config.dissipation;
  const bool no_slip = diffusion.velocity_walls.either_is(VelocityWall::no_slip);
  const bool fixed = diffusion.entropy_walls.either_is(ScalarWall::fixed);
  if (no_slip && config.numerics.conserve_angular_momentum) {
    return Conflict{walls_and("velocity", "numerics.conserve_angular_momentum"),
                    "no-slip walls exert a torque, so angular momentum cannot be conserved"};
  }
  if (no_slip && diffusion.viscosity.is_zero()) {
    return Conflict{walls_and("velocity", "dissipation.viscosity.value"),
                    "no-slip walls need a viscosity above 0"};
  }
  if (fixed && diffusion.diffusivity.is_zero()) {
    return Conflict{walls_and("entropy", "dissipation.diffusivity.value"),
                    "walls of fixed entropy need a diffusivity above 0"};
  }
  if (config.numerics.impose_walls && (no_slip || fixed)) {
    return Conflict{walls_and(no_slip ? "velocity" : "entropy", "numerics.mpdata.impose_walls"),
                    "numerics.mpdata.impose_walls needs stress_free and zero_gradient walls"};
  }
  for (const Tracer& tracer : config.tracers) {
    if (!tracer.walls.either_is(ScalarWall::fixed)) continue;
    if (!tracer.diffusivity.is_zero() && !config.numerics.impose_walls) continue;
    const std::string section = "scalars." + tracer.name;
    return Conflict{
        {section + ".walls.inner", section + ".walls.outer", section + ".diffusivity.value"},
        fmt::format(
            "a wall that holds {} fixed needs a diffusivity above 0, and no "
            "numerics.mpdata.impose_walls; or set {}.walls.inner and outer to zero_gradient",
            tracer.name, section)};
  }
  return {};
}

}  // namespace stiles
