#include "io/scratch_folder.hpp"

#include <cerrno>
#include <cstdlib>

#include "io/files.hpp"

namespace stiles {

ScratchFolder::ScratchFolder(const std::filesystem::path& parent) {
  ranks_.on_root([&] {
    const std::filesystem::path base =
        parent.empty() ? std::filesystem::temp_directory_path() : parent;
    path_ = base / "stiles-XXXXXX";
    if (mkdtemp(path_.data()) == nullptr) throw_file_error("create a folder in", base, errno);
  });
  ranks_.broadcast(path_);
}

ScratchFolder::~ScratchFolder() {
  MPI_Barrier(ranks_.handle());
  std::error_code ignored;
  if (ranks_.is_root()) std::filesystem::remove_all(path_, ignored);
}

}  // namespace stiles
