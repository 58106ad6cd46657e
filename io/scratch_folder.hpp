#pragma once

#include <filesystem>
#include <string>

#include "core/communicator.hpp"

namespace stiles {

/// A new folder that all ranks share for its lifetime. Making and ending it are collective.
class ScratchFolder {
 public:
  /// Without a parent, it goes in the system's temporary folder.
  explicit ScratchFolder(const std::filesystem::path& parent = {});
  ~ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  std::filesystem::path operator/(const std::string& name) const { return path_ + "/" + name; }

 private:
  Communicator ranks_;
  std::string path_;
};

}  // namespace stiles
