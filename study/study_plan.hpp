// The runs that a study asks for.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "io/config/config.hpp"
#include "study/study_file.hpp"

namespace stiles {

inline constexpr std::size_t most_members = 1000;

enum class Role { spin_up, level, twin };

struct Member {
  /// Its name is that of the member's folder. A twin's is a forecast, until twin_config has a fit.
  Config config;
  Role role = Role::level;
  std::string parent;              ///< the member that it starts from, if any
  std::vector<Settings> over_fit;  ///< what a twin changes in its parent's twin.yaml

  const std::string& name() const { return config.name; }
};

struct Plan {
  std::vector<Member> members;  ///< each comes after its parent
  std::vector<std::string> warnings;
};

/// The runs in `folder` keep their names, and stand in for a stellar model that is gone. Throws
/// InputError if the configuration of any member is not valid.
Plan plan_study(const StudyFile& study, const std::filesystem::path& folder);

/// That of the run in this folder, if one has begun there.
std::optional<Config> config_so_far(const std::filesystem::path& folder);

/// Throws InputError.
Config twin_config(const Member& twin, const std::filesystem::path& fitted);

}  // namespace stiles
