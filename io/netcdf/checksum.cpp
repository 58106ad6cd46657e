#include "io/netcdf/checksum.hpp"

#include <fmt/format.h>

#include <bit>
#include <memory>
#include <vector>

#include "core/error.hpp"
#include "core/split_mix.hpp"

namespace stiles {
namespace {

/// The place in the whole array of the slab's value number `index`.
std::uint64_t flat_index(const hdf5::Shape& shape, const hdf5::Slab& slab, std::size_t index) {
  std::uint64_t place = 0;
  std::uint64_t stride = 1;
  for (std::size_t axis = shape.size(); axis-- > 0;) {
    place += stride * (slab.start[axis] + index % slab.count[axis]);
    index /= slab.count[axis];
    stride *= shape[axis];
  }
  return place;
}

/// The ranks take turns at the planes of a field, and the root reads a small variable whole.
std::uint64_t read_checksum_part(const NetcdfReader& file, const std::string& variable,
                                 const Communicator& ranks) {
  const hdf5::Shape shape = file.shape(variable);
  hdf5::Slab slab = hdf5::Slab::whole(shape);
  if (shape.size() < 3) {
    return ranks.is_root() ? partial_checksum(shape, slab, file.read(variable)) : 0;
  }
  const std::size_t axis = shape.size() - 3;
  slab.count[axis] = 1;
  std::vector<double> values(slab.size());
  std::uint64_t sum = 0;
  for (std::size_t plane = ranks.rank(); plane < shape[axis]; plane += ranks.size()) {
    slab.start[axis] = plane;
    file.read(variable, slab, values);
    sum += partial_checksum(shape, slab, values);
  }
  return sum;
}

}  // namespace

std::uint64_t partial_checksum(const hdf5::Shape& shape, const hdf5::Slab& slab,
                               std::span<const double> values) {
  const std::size_t row_length = shape.empty() ? 1 : slab.count.back();
  std::uint64_t sum = 0;
  for (std::size_t row = 0; row < values.size(); row += row_length) {
    std::uint64_t place = flat_index(shape, slab, row);
    for (const double value : values.subspan(row, row_length)) {
      sum += split_mix(std::bit_cast<std::uint64_t>(value), place++);
    }
  }
  return sum;
}

std::string total_checksum(std::uint64_t part, const Communicator& ranks) {
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &part, 1, MPI_UINT64_T, MPI_SUM, ranks.handle()));
  return fmt::format("{:016x}", part);
}

void verify_checksums(const std::filesystem::path& path, const Communicator& ranks) {
  std::unique_ptr<NetcdfReader> file;
  std::vector<std::string> variables;
  ranks.together([&] {
    file = std::make_unique<NetcdfReader>(path);
    file->verify_header();
    variables = file->variables();
    if (variables.empty()) file->refuse("it holds no variables");
  });
  for (const std::string& variable : variables) {
    std::uint64_t part = 0;
    ranks.together([&] { part = read_checksum_part(*file, variable, ranks); });
    const std::string total = total_checksum(part, ranks);
    ranks.on_root([&] {
      if (file->text(checksum_attribute, variable) != total) {
        file->refuse(variable + " does not match its checksum");
      }
    });
  }
}

}  // namespace stiles
