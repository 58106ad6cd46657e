#include "io/config/closure_keys.hpp"

#include <fmt/format.h>

#include "io/config/dissipation_keys.hpp"

namespace stiles {

std::vector<Key> closure_keys(const std::string& section, ClosureTable& table) {
  std::vector<Key> keys;
  const auto add = [&](const char* part, std::vector<double>& list, const char* text) {
    value::Binding binding =
        value::list(list, [](double& item) { return value::number(item, value::at_least(0)); });
    if (&list != &table.radii && &list != &table.degrees) binding = binding.in_rows(table.degrees);
    keys.push_back({.name = section + ".closure." + part,
                    .value = binding,
                    .text = text,
                    .solver = SolverKind::spectral,
                    .written = !list.empty()});
  };
  add("radii", table.radii,
      "The radii of [a closure](closure.md), ascending, as fractions of the top of the shell.");
  add("degrees", table.degrees, "Its degrees, ascending.");
  add("values", table.values,
      "Its rates over U/R: all degrees of the first radius, then the other radii, and then all "
      "that for each of the four other bands.");
  if (!section.ends_with("diffusivity")) {
    add("toroidal", table.toroidal, "The same for the toroidal part, if that differs.");
  }
  if (section.ends_with("viscosity")) {
    keys.push_back({.name = section + ".closure.zonal",
                    .value = value::number(table.zonal, value::above(0)),
                    .text = "A factor on the plain viscosity, for the zonal flow alone.",
                    .solver = SolverKind::spectral,
                    .written = table.zonal != 1});
  }
  return keys;
}

std::optional<Conflict> find_closure_conflict(const Config& config, const std::string& section,
                                              const ClosureTable& table) {
  if (config.solver != SolverKind::spectral) return {};
  const auto key = [&](const char* part) { return section + ".closure." + part; };
  const std::vector keys{key("values"), key("toroidal"), key("radii"), key("degrees")};
  for (const auto& [part, nodes] :
       {std::pair{"radii", &table.radii}, {"degrees", &table.degrees}}) {
    if (std::ranges::adjacent_find(*nodes, std::greater_equal()) == nodes->end()) continue;
    return Conflict{{key(part)}, "must ascend, and name no value twice"};
  }
  if (table.radii.empty() && table.degrees.empty() && table.is_empty() && table.toroidal.empty()) {
    return {};
  }
  if (table.size() == 0 || table.radii.back() > 1) {
    return Conflict{keys, "a closure needs degrees, and radii as fractions r/R up to 1"};
  }
  if (2 * table.size() > most_table_values) {
    return Conflict{keys, fmt::format("a closure holds at most {} values, and this one needs {}",
                                      most_table_values / 2, table.size())};
  }
  for (const std::vector<double>* list : {&table.values, &table.toroidal}) {
    if (list->size() == table.size() || (list == &table.toroidal && list->empty())) continue;
    return Conflict{keys,
                    fmt::format("the closure has {} bands, {} radii and {} degrees, so {} "
                                "needs {} items, and not {}",
                                order_bands, table.radii.size(), table.degrees.size(),
                                keys[list == &table.values ? 0 : 1], table.size(), list->size())};
  }
  return {};
}

}  // namespace stiles
