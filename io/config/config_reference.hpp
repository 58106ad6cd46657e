#pragma once

#include <string>

namespace stiles {

/// The manual of configuration files, in Markdown: docs/configuration.md.
std::string config_reference();

}  // namespace stiles
