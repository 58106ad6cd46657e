// The keys of star.table. A resolved configuration holds what was taken from the file, so that it
// travels to other ranks, jobs and checkpoints as text, and needs the file no more.
#pragma once

#include "core/error.hpp"
#include "io/config/config_keys.hpp"

namespace stiles {

inline const std::string taken_prefix = "star.table.taken.";

std::vector<Key> table_keys(StarTable& table);

/// Reads the table unless `settings` hold it already, and adds what was taken and the keys of star
/// that follow from it. Those that contradict it are dropped if inherited, and refused otherwise.
void settle_table(Settings& settings);

/// Throws InputError if the table's file now holds another model. One that is gone is no fault.
void require_unchanged_table(const Config& config);

/// The table's file is not there. A run that has begun can do without it.
struct MissingTable : InputError {
  MissingTable(const std::string& message, std::filesystem::path file, std::string name)
      : InputError(message), path(std::move(file)), run_name(std::move(name)) {}

  std::filesystem::path path;
  std::string run_name;  ///< empty if the configuration is named after its file
};

/// KEY=VALUE overrides that stand in for the missing file, if `earlier` was made from one of that
/// name. Otherwise it throws `missing` again.
std::vector<std::string> table_overrides(const MissingTable& missing, const Config& earlier);

/// KEY=VALUE overrides with which a run goes on in the background that it began with, although its
/// file is now read otherwise. None if there is no need, or if the file or the shell is another.
std::vector<std::string> kept_table(const Config& fresh, const Config& earlier);

}  // namespace stiles
