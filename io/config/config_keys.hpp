// The declaration of every key. Parsing, checking, config.yaml and the reference page follow it.
#pragma once

#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "io/config/config.hpp"
#include "io/config/config_value.hpp"

namespace stiles {

/// PETSc counts the unknowns in 32 bits.
inline constexpr double most_grid_points = std::numeric_limits<int>::max();

enum class OnResume { fixed, may_change };

struct Key {
  std::string name;
  value::Binding value;
  std::string text;
  OnResume on_resume = OnResume::fixed;
  std::optional<SolverKind> solver = {};  ///< the only solver that takes it, if not all do
  bool written = true;                    ///< whether config.yaml shows it
  bool needs_explicit_dissipation = false;
  /// Names under which it is read too. Several keys may share one, which then sets them all, and is
  /// written in their place for as long as they agree.
  std::vector<std::string> former_names = {};

  bool applies_to(const Config& config) const {
    return (!solver || solver == config.solver) &&
           (!needs_explicit_dissipation || config.has_explicit_dissipation());
  }
};

/// All keys, tied to the members of `config`. They are read and written in this order, so the keys
/// of a section stand together, and `star` comes before what depends on it. Those that decide
/// which others apply are read first.
std::vector<Key> config_keys(Config& config);

/// For their names, texts and defaults: those of a configuration with one scalar, named `any_name`.
std::vector<Key> all_keys();

/// A rule between keys that is broken.
struct Conflict {
  std::vector<std::string> keys;
  std::string rule;
};

std::optional<Conflict> find_conflict(const Config& config);

std::string name_of(SolverKind solver);

}  // namespace stiles
