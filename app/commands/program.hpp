#pragma once

#include <string>
#include <vector>

namespace stiles {

/// The whole program, given the words after its name. Returns the exit status.
int run_program(const std::vector<std::string>& words);

}  // namespace stiles
