// The files of configs/, as they were when the program was built.
#pragma once

#include <map>
#include <string>

namespace stiles {

/// YAML text by name, such as "E1".
const std::map<std::string, std::string>& shipped_configs();
/// The same for the files of `stiles study`, which are those with a `base`.
const std::map<std::string, std::string>& shipped_studies();

}  // namespace stiles
