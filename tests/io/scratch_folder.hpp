#pragma once

#include <cstdlib>
#include <filesystem>
#include <string>

#include "core/communicator.hpp"
#include "core/error.hpp"

namespace stiles {

/// A new folder that all ranks share for its lifetime.
class ScratchFolder {
 public:
  ScratchFolder() : path_(std::filesystem::temp_directory_path() / "stiles-XXXXXX") {
    ranks_.on_root([&] {
      if (mkdtemp(path_.data()) == nullptr) throw RunError("cannot create " + path_);
    });
    ranks_.broadcast(path_);
  }
  ~ScratchFolder() {
    MPI_Barrier(ranks_.handle());
    std::error_code ignored;
    if (ranks_.is_root()) std::filesystem::remove_all(path_, ignored);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  std::filesystem::path operator/(const std::string& name) const { return path_ + "/" + name; }

 private:
  Communicator ranks_;
  std::string path_;
};

}  // namespace stiles
