#include "io/netcdf/hdf5_handle.hpp"

#include <fmt/format.h>
#include <hdf5.h>

#include <functional>
#include <numeric>
#include <type_traits>

#include "core/error.hpp"

namespace stiles::hdf5 {
namespace {

bool file_was_abandoned = false;

}  // namespace

static_assert(std::is_same_v<Id, hid_t>, "HDF5 1.10 or later is needed");

std::size_t Slab::size() const {
  return std::accumulate(count.begin(), count.end(), std::size_t{1}, std::multiplies());
}

void throw_last_error() {
  std::string cause;
  const auto keep_first = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first, &cause);
  throw RunError(cause.empty() ? "HDF5 failed" : cause);
}

Handle::~Handle() {
  if (id_ >= 0) H5Idec_ref(id_);
}

void Handle::close() { check(H5Idec_ref(std::exchange(id_, -1))); }

void Handle::abandon() {
  id_ = -1;
  file_was_abandoned = true;
}

bool has_abandoned_a_file() { return file_was_abandoned; }

Handle file_access() {
  check(H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr));
  Handle access(H5Pcreate(H5P_FILE_ACCESS));
  // Without a cache of chunks, a slab goes straight between the file and its array.
  check(H5Pset_cache(*access, 0, 0, 0, 0));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && H5_VERS_MINOR == 10)
  // Files are complete before they get their names, and many cluster file systems have no locks.
  check(H5Pset_file_locking(*access, false, true));
#endif
  return access;
}

Handle make_space(const Shape& shape) {
  if (shape.empty()) return Handle(H5Screate(H5S_SCALAR));
  const std::vector<hsize_t> sizes(shape.begin(), shape.end());
  return Handle(H5Screate_simple(static_cast<int>(sizes.size()), sizes.data(), nullptr));
}

Handle select(const Handle& dataset, const Slab& slab) {
  Handle space(H5Dget_space(*dataset));
  if (check(H5Sget_simple_extent_ndims(*space)) != static_cast<int>(slab.count.size())) {
    throw RunError("an array has an unexpected number of dimensions");
  }
  if (slab.size() == 0) {
    check(H5Sselect_none(*space));
  } else if (!slab.count.empty()) {
    const std::vector<hsize_t> start(slab.start.begin(), slab.start.end());
    const std::vector<hsize_t> count(slab.count.begin(), slab.count.end());
    check(
        H5Sselect_hyperslab(*space, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr));
  }
  return space;
}

std::string version() {
  return fmt::format("HDF5 {}.{}.{}", H5_VERS_MAJOR, H5_VERS_MINOR, H5_VERS_RELEASE);
}

}  // namespace stiles::hdf5
