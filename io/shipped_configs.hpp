// The files of configs/, as they were when the program was built.
#pragma once

#include <map>
#include <string>

namespace stiles {

/// YAML text by name, such as "E1".
const std::map<std::string, std::string>& shipped_configs();

}  // namespace stiles
