#include "io/shipped_configs.hpp"

namespace stiles {

const std::map<std::string, std::string>& shipped_configs() {
  static const std::map<std::string, std::string> configs{
#include "shipped_configs.inc"
  };
  return configs;
}

}  // namespace stiles
