// Ownership of HDF5's identifiers, and its statuses as exceptions.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace stiles::hdf5 {

using Id = std::int64_t;
using Shape = std::vector<std::size_t>;

/// A box of indices within an array.
struct Slab {
  Shape start;
  Shape count;

  static Slab whole(const Shape& shape) { return {Shape(shape.size(), 0), shape}; }
  std::size_t size() const;
};

/// Such as "HDF5 1.10.8".
std::string version();

/// Throws RunError with the innermost cause on HDF5's error stack.
[[noreturn]] void throw_last_error();

template <class Status>
Status check(Status status) {
  if (status < 0) throw_last_error();
  return status;
}

/// Owns an identifier of any kind.
class Handle {
 public:
  Handle() = default;
  /// Takes what an HDF5 call returned, and throws if that is a failure.
  explicit Handle(Id id) : id_(check(id)) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Handle();

  Id operator*() const { return id_; }
  /// Closes it now, and throws if that fails.
  void close();
  /// Leaves it open for good. After a failed write, HDF5 hangs or crashes when it closes a file.
  void abandon();

 private:
  Id id_ = -1;
};

/// If so, the process must end without MPI_Finalize and exit(), in both of which HDF5 closes it.
bool has_abandoned_a_file();

/// The access properties that all our files share. It also stops HDF5 from printing errors.
Handle file_access();
/// An empty shape gives a scalar.
Handle make_space(const Shape& shape);
/// The space of a dataset, with `slab` selected.
Handle select(const Handle& dataset, const Slab& slab);

}  // namespace stiles::hdf5
