#include "io/config/dissipation_keys.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/config/closure_keys.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

struct NamedLaw {
  std::string section;
  std::string name;
  const DissipationLaw* law;

  std::string key(const std::string& part) const { return section + "." + part; }
};

std::vector<NamedLaw> named_laws(const Config& config) {
  const Diffusion& diffusion = config.dissipation;
  std::vector<NamedLaw> laws{{"dissipation.viscosity", "viscosity", &diffusion.viscosity},
                             {"dissipation.diffusivity", "diffusivity", &diffusion.diffusivity},
                             {"dissipation.resistivity", "resistivity", &diffusion.resistivity}};
  for (const Tracer& tracer : config.tracers) {
    laws.push_back({"scalars." + tracer.name + ".diffusivity", "diffusivity of " + tracer.name,
                    &tracer.diffusivity});
  }
  return laws;
}

constexpr std::array polynomial_parts{"value", "polynomial", "intercept", "slope"};

Key explicit_key(const std::string& name, const value::Binding& binding, const std::string& text) {
  return {.name = name, .value = binding, .text = text, .needs_explicit_dissipation = true};
}

value::Binding table_values(CoefficientTable& table) {
  const auto item = [](double& one) { return value::number(one, value::above(0), {{"cm2/s", 1}}); };
  return value::list(table.values, item).in_rows(table.degrees);
}

std::optional<Conflict> find_coefficient_table_conflict(const NamedLaw& named,
                                                        const CoefficientTable& table) {
  if (table.radii.empty() && table.degrees.empty() && table.values.empty()) return {};
  for (const auto& [part, nodes] :
       {std::pair{"table.radii", &table.radii}, {"table.degrees", &table.degrees}}) {
    if (std::ranges::adjacent_find(*nodes, std::greater_equal()) == nodes->end()) continue;
    return Conflict{{named.key(part)}, "must ascend, and name no value twice"};
  }
  const std::vector keys{named.key("table.values"), named.key("table.radii"),
                         named.key("table.degrees")};
  if (table.radii.empty() || table.radii.back() > 1) {
    return Conflict{{keys[1], keys[0], keys[2]},
                    fmt::format("a table needs {}, as fractions r/R up to 1", keys[1])};
  }
  const std::size_t wanted = table.radii.size() * std::max<std::size_t>(table.degrees.size(), 1);
  if (wanted > most_table_values) {
    return Conflict{keys, fmt::format("a table holds at most {} values, and this one needs {}",
                                      most_table_values, wanted)};
  }
  if (table.values.size() == wanted) return {};
  return Conflict{
      keys, fmt::format("the table has {} radii and {} degrees, so it needs {} values, "
                        "and not {}",
                        table.radii.size(), table.degrees.size(), wanted, table.values.size())};
}

/// The spectral solver's differences would make a flow grow at a step that is much steeper.
std::optional<Conflict> find_roughness_conflict(const Config& config, const NamedLaw& named) {
  constexpr double steepest = 4;
  const twin::SpectralSetup setup = config.spectral_setup();
  const std::vector<double> radius = setup.mesh().radius;
  for (int l = 0; l <= setup.truncation().max_degree; ++l) {
    const auto profile = named.law->at_degree(l);
    for (std::size_t k = 1; k < radius.size(); ++k) {
      const double ratio =
          profile(radius[k] / radius.back()) / profile(radius[k - 1] / radius.back());
      if (std::max(ratio, 1 / ratio) <= steepest) continue;
      return Conflict{{"grid.radius", "grid.stretch", named.key("table.radii")},
                      fmt::format("the table of the {} changes {:.1f}-fold between two radii of "
                                  "the grid, at r/R = {:.3f} and degree {}, and may change {}-fold "
                                  "at most; take more radii, or a smoother table",
                                  named.name, std::max(ratio, 1 / ratio), radius[k] / radius.back(),
                                  l, steepest)};
    }
  }
  return {};
}

std::optional<Conflict> find_law_conflict(const Config& config, const NamedLaw& named) {
  const DissipationLaw& law = *named.law;
  const bool spectral = config.solver == SolverKind::spectral;
  if (auto found = find_coefficient_table_conflict(named, law.table)) return found;
  if (auto found = find_closure_conflict(config, named.section, law.closure)) return found;
  if (!spectral && law.depends_on_degree()) {
    return Conflict{
        {named.key("slope"), named.key("table.degrees"), named.key("large_scales.degree"),
         named.key("small_scales.degree"), "dissipation.explicit"},
        fmt::format("in the mpdata solver the {} may depend on the radius, but not on "
                    "the degree; that needs solver: spectral",
                    named.name)};
  }
  if (!spectral && law.is_zero()) return {};
  if (spectral && !law.table.values.empty()) {
    if (auto found = find_roughness_conflict(config, named)) return found;
  }
  for (const auto& [side, blend] : {std::pair<std::string, Blend>{"large_scales", law.large_scales},
                                    {"small_scales", law.small_scales}}) {
    if (blend.degree > 0 && blend.value == 0) {
      return Conflict{{named.key(side + ".value"), named.key(side + ".degree")},
                      fmt::format("{} needs a value above 0 with its degree", named.key(side))};
    }
  }
  constexpr int samples = 256;
  const int top = spectral ? config.spectral_setup().truncation().max_degree : 0;
  for (int l = 0; l <= top; ++l) {
    const auto profile = law.at_degree(l);
    for (int n = 0; n <= samples; ++n) {
      const double fraction = std::lerp(config.star.aspect_ratio, 1.0, 1.0 * n / samples);
      const double value = profile(fraction);
      if (value > 0 && std::isfinite(value) && !law.is_zero()) continue;
      return Conflict{
          {named.key(law.is_zero() ? "value" : "polynomial"), named.key("slope"),
           named.key("intercept")},
          fmt::format("{} must be positive, but is {:.3g} at r/R = {:.3g} and degree {}",
                      named.section, law.is_zero() ? 0 : value, fraction, l)};
    }
  }
  return {};
}

std::optional<Conflict> find_heating_conflict(const Config& config) {
  const Diffusion& diffusion = config.dissipation;
  struct Heating {
    bool on;
    const char *key, *name, *cause;
    const DissipationLaw& law;
  };
  for (const Heating& heating : {Heating{diffusion.viscous_heating, "dissipation.viscous_heating",
                                         "viscous", "viscosity", diffusion.viscosity},
                                 Heating{diffusion.ohmic_heating, "dissipation.ohmic_heating",
                                         "Ohmic", "resistivity", diffusion.resistivity}}) {
    if (!heating.on) continue;
    if (config.solver == SolverKind::mpdata) {
      return Conflict{{heating.key, "dissipation.explicit"},
                      fmt::format("the mpdata solver has no {} heating; set {} to false, or take "
                                  "solver: spectral",
                                  heating.name, heating.key)};
    }
    if (heating.law.depends_on_degree()) {
      return Conflict{{heating.key},
                      fmt::format("{} heating needs a {} that does not depend on the degree",
                                  heating.name, heating.cause)};
    }
    if (!heating.law.closure.is_empty() || heating.law.closure.zonal != 1) {
      return Conflict{
          {heating.key},
          fmt::format("{} heating needs a {} without a closure", heating.name, heating.cause)};
    }
    if (config.star.boussinesq) {
      return Conflict{{heating.key, "star.boussinesq"},
                      fmt::format("the Boussinesq limit has no {} heating", heating.name)};
    }
  }
  return {};
}

}  // namespace

std::vector<Key> coefficient_keys(const std::string& section, const std::string& symbol,
                                  DissipationLaw& law) {
  std::vector<Key> keys;
  using namespace value;
  const Units units{{"cm2/s", 1}};
  const bool has_table = !law.table.values.empty();
  const auto add = [&](const std::string& part, const Binding& binding, const std::string& text) {
    keys.push_back(explicit_key(section + "." + part, binding, replaced(text, "{}", symbol)));
    if (part.starts_with("table.")) keys.back().written = has_table;
    if (std::ranges::count(polynomial_parts, part) > 0) keys.back().written = !has_table;
  };
  const auto centre = [](Blend& blend) {
    return number(blend.degree, above(0)).or_word("none", blend.degree, 0);
  };
  const auto not_negative = [](double& item) { return number(item, at_least(0)); };
  add("value", number(law.value, at_least(0), units),
      "{} is this, times the polynomial, times intercept + slope × L. Only the MPDATA solver takes "
      "0, which turns {} off.");
  add("polynomial", list(law.polynomial, [](double& term) { return number(term); }),
      "Coefficients of 1, r/R, (r/R)² and so on, where R is star.radius: the top of the shell, "
      "also with a table.");
  add("intercept", number(law.intercept), "The line in L, at L = 0.");
  add("slope", number(law.slope), "Its rise from one degree to the next.");
  add("table.radii", list(law.table.radii, not_negative),
      "The radii of a table of {}, ascending, as fractions of the top of the shell. A table takes "
      "the place of the four keys above.");
  add("table.degrees", list(law.table.degrees, not_negative),
      "The table's degrees, ascending; none if {} is the same at all degrees.");
  add("table.values", table_values(law.table),
      "{} at each of the degrees for the first radius, then for the second, and so on.");
  add("large_scales.degree", centre(law.large_scales),
      "Below this degree, {} blends into large_scales.value.");
  add("large_scales.value", number(law.large_scales.value, at_least(0), units),
      "{} at large scales.");
  add("small_scales.degree", centre(law.small_scales),
      "Above this degree, {} blends into small_scales.value.");
  add("small_scales.value", number(law.small_scales.value, at_least(0), units),
      "{} at small scales.");
  std::ranges::copy(closure_keys(section, law.closure), std::back_inserter(keys));
  return keys;
}

std::vector<Key> dissipation_keys(Config& config) {
  using namespace value;
  Diffusion& diffusion = config.dissipation;
  std::vector<Key> keys{{"dissipation.explicit", boolean(config.explicit_dissipation),
                         "Add ν, κ and η to the dissipation that the scheme supplies.",
                         OnResume::fixed, SolverKind::mpdata}};
  for (const auto& more :
       {coefficient_keys("dissipation.viscosity", "ν", diffusion.viscosity),
        coefficient_keys("dissipation.diffusivity", "κ", diffusion.diffusivity),
        coefficient_keys("dissipation.resistivity", "η", diffusion.resistivity)}) {
    keys.insert(keys.end(), more.begin(), more.end());
  }
  keys.insert(
      keys.end(),
      {explicit_key("dissipation.viscous_heating", boolean(diffusion.viscous_heating),
                    "Add the heat of friction to the entropy. The MPDATA solver refuses it."),
       explicit_key("dissipation.ohmic_heating", boolean(diffusion.ohmic_heating),
                    "Add the heat of the electric current to the entropy. The MPDATA solver "
                    "refuses it.")});
  return keys;
}

void settle_dissipation_settings(Settings& settings) {
  const std::string ending = "table.values";
  for (auto table = settings.begin(); table != settings.end(); ++table) {
    if (!table->first.ends_with(ending) || table->second.items == std::vector<std::string>{})
      continue;
    const std::string section = table->first.substr(0, table->first.size() - ending.size());
    for (const char* part : polynomial_parts) {
      const auto found = settings.find(section + part);
      if (found == settings.end()) continue;
      if (found->second.layer >= table->second.layer) {
        found->second.refuse(found->first,
                             fmt::format("has no effect beside the table of {}; to drop that, set "
                                         "its radii, degrees and values to []",
                                         table->second.place));
      }
      settings.erase(found);
    }
  }
}

bool has_rough_table(const Config& config) {
  return std::ranges::any_of(named_laws(config), [&](const NamedLaw& named) {
    return !named.law->table.values.empty() && find_roughness_conflict(config, named);
  });
}

std::optional<Conflict> find_dissipation_conflict(const Config& config) {
  if (!config.has_explicit_dissipation()) return {};
  if (auto found = find_heating_conflict(config)) return found;
  for (const NamedLaw& named : named_laws(config)) {
    if (auto found = find_law_conflict(config, named)) return found;
  }
  return {};
}

}  // namespace stiles
