// The runs that a study asks for.
#pragma once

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

/// Each comes after its parent. Throws InputError if the configuration of any is not valid.
std::vector<Member> plan_members(const StudyFile& study);

/// Throws InputError.
Config twin_config(const Member& twin, const std::filesystem::path& fitted);

}  // namespace stiles
