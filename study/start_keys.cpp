#include "study/start_keys.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "io/initial/initial_file.hpp"
#include "io/run/run_folder.hpp"

namespace stiles {
namespace {

bool brings_a_field(const Config& config, Start start) {
  if (start.is_a_run || config.initial.kind != InitialKind::file) return start.has_field;
  try {
    const Mesh mesh = uniform_mesh(config.grid, config.star.inner_radius(), config.star.radius);
    const InitialFile file(config.initial.path, mesh, config.star, magnetic_variables());
    return std::ranges::any_of(magnetic_variables(), [&](Variable one) { return file.has(one); });
  } catch (const InputError&) {
    return false;  // The member's run will tell what is wrong with the file.
  }
}

std::string why_no_seed_field(const Config& config, Start start) {
  if (!config.magnetic.enabled) return "has no effect on members without a magnetic field";
  return brings_a_field(config, start) ? "has no effect on members whose start brings a field" : "";
}

}  // namespace

Start start_from(const std::filesystem::path& source) {
  try {
    std::error_code error;
    const bool is_file = std::filesystem::is_regular_file(source, error);
    const Config config =
        is_file ? Snapshot(source).config() : RunFolder::existing(source).config();
    return {true, config.magnetic.enabled && config.magnetic.seed.amplitude > 0};
  } catch (const InputError&) {
    return {true, false};
  }
}

Start start_after(const Config& config, Start own) {
  return {true, config.magnetic.enabled &&
                    (config.magnetic.seed.amplitude > 0 || brings_a_field(config, own))};
}

std::string why_unused(const std::string& key, const Config& config, Start start) {
  if (key.starts_with("magnetic.seed.")) return why_no_seed_field(config, start);
  const bool is_amplitude = key.ends_with(".amplitude");  // of the entropy or of a scalar
  if (!is_amplitude && !key.starts_with("initial.")) return "";
  const bool is_seed = key == "initial.seed";
  if (is_seed && config.magnetic.seed.kind == SeedKind::noise &&
      why_no_seed_field(config, start).empty()) {
    return "";
  }
  if (start.is_a_run) return "has no effect on members that start from a run or a spin_up";
  const InitialKind kind = config.initial.kind;
  if (is_seed && kind != InitialKind::noise) return "has no effect on members without noise";
  const bool is_given = is_amplitude && kind == InitialKind::file;
  return is_given ? "has no effect on members that start from a file" : "";
}

}  // namespace stiles
