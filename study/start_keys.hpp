// Which keys of a start change a member, given what it starts from.
#pragma once

#include <filesystem>
#include <string>

#include "io/config/config.hpp"

namespace stiles {

/// What a member takes from an earlier run.
struct Start {
  bool is_a_run = false;
  bool has_field = false;
};

/// That of a run's folder or a snapshot, which need not be there.
Start start_from(const std::filesystem::path& source);
/// That of a member which follows this one.
Start start_after(const Config& config, Start own);

/// Such as "has no effect on members that start from a run", if the key shapes only the start and
/// is not used in this one. Otherwise it is empty.
std::string why_unused(const std::string& key, const Config& config, Start start);

}  // namespace stiles
