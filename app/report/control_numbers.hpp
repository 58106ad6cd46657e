#pragma once

#include <string>
#include <vector>

#include "io/config/config.hpp"

namespace stiles {

/// A line for each dimensionless number that the configuration has, with its definition.
std::vector<std::string> describe_control_numbers(const Config& config);

}  // namespace stiles
