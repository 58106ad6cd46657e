#include "io/config/shipped_configs.hpp"

namespace stiles {
namespace {

std::map<std::string, std::string> shipped_files(bool studies) {
  std::map<std::string, std::string> files{
#include "shipped_configs.inc"
  };
  std::erase_if(files, [&](const auto& file) {
    return (file.second.find("\nbase:") != std::string::npos) != studies;
  });
  return files;
}

}  // namespace

const std::map<std::string, std::string>& shipped_configs() {
  static const auto configs = shipped_files(false);
  return configs;
}

const std::map<std::string, std::string>& shipped_studies() {
  static const auto studies = shipped_files(true);
  return studies;
}

}  // namespace stiles
