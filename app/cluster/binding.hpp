// Keeps a launcher from binding all the threads of a rank to one core.
#pragma once

#include <string>
#include <vector>

#include "app/cluster/subprocess.hpp"

namespace stiles {

/// For ranks of several threads: the variables that the launcher with these words needs. There are
/// none if its words or the environment already say where the ranks go.
std::vector<EnvironmentVariable> variables_for_threads(const std::vector<std::string>& launcher);

}  // namespace stiles
