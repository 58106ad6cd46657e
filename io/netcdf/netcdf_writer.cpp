#include "io/netcdf/netcdf_writer.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <hdf5.h>
#include <hdf5_hl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "core/error.hpp"
#include "io/abort.hpp"
#include "io/netcdf/checksum.hpp"

namespace stiles {
namespace {

using hdf5::check;
using hdf5::Handle;

// Generous bounds on HDF5's own records.
constexpr std::size_t header_bytes = 32768;
constexpr std::size_t bytes_per_object = 12288;
constexpr std::size_t probe_bytes = 1 << 20;
constexpr double seconds_to_fail_together = 3;
// netCDF readers list things in the order of their creation.
constexpr unsigned in_creation_order = H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED;

Handle creation_properties(hid_t kind) {
  Handle properties(H5Pcreate(kind));
  check(H5Pset_attr_creation_order(*properties, in_creation_order));
  check(H5Pset_obj_track_times(*properties, false));  // Equal content gives equal bytes.
  return properties;
}

void write_attribute(const Handle& object, const Attribute& attribute) {
  const auto put = [&](hid_t type, const hdf5::Shape& shape, const void* value) {
    const Handle created(H5Acreate2(*object, attribute.name.c_str(), type, *hdf5::make_space(shape),
                                    H5P_DEFAULT, H5P_DEFAULT));
    check(H5Awrite(*created, type, value));
  };
  if (const auto* text = std::get_if<std::string>(&attribute.value)) {
    const Handle type(H5Tcopy(H5T_C_S1));  // ParaView reads only strings of fixed length.
    check(H5Tset_size(*type, std::max<std::size_t>(text->size(), 1)));
    put(*type, {}, text->c_str());
  } else if (const auto* number = std::get_if<double>(&attribute.value)) {
    put(H5T_NATIVE_DOUBLE, {}, number);
  } else {
    put(H5T_NATIVE_INT, {}, &std::get<int>(attribute.value));
  }
}

/// HDF5 lets only an array that is stored in chunks grow. A chunk is one whole record, so that it
/// is written like a contiguous array, unless that would come near HDF5's limit of 4 GiB.
hdf5::Shape record_chunk(hdf5::Shape shape) {
  constexpr std::size_t most_values = std::size_t{1} << 28;
  shape[0] = shape.size() > 1 ? 1 : shape[0];
  for (std::size_t& size : shape) size = std::max<std::size_t>(size, 1);
  for (std::size_t& size : shape) {
    while (size > 1 && hdf5::Slab::whole(shape).size() > most_values) size = (size + 1) / 2;
  }
  return shape;
}

/// Chunks at the edges take their full room, and each has an entry in an index.
std::size_t chunked_bytes(const hdf5::Shape& shape, const hdf5::Shape& chunk) {
  constexpr std::size_t bytes_per_entry = 256;
  std::size_t chunks = 1;
  for (std::size_t n = 0; n < shape.size(); ++n) chunks *= (shape[n] + chunk[n] - 1) / chunk[n];
  return chunks * (hdf5::Slab::whole(chunk).size() * sizeof(double) + bytes_per_entry);
}

Handle record_space(const hdf5::Shape& shape) {
  const std::vector<hsize_t> sizes(shape.begin(), shape.end());
  std::vector<hsize_t> limits = sizes;
  limits.front() = H5S_UNLIMITED;
  return Handle(H5Screate_simple(static_cast<int>(sizes.size()), sizes.data(), limits.data()));
}

/// Gives back the reserved space that lies beyond the content.
void trim_file(const std::filesystem::path& path) {
  haddr_t end = 0;
  check(H5Fget_eoa(*Handle(H5Fopen(path.c_str(), H5F_ACC_RDONLY, *hdf5::file_access())), &end));
  std::filesystem::resize_file(path, end);
}

}  // namespace

NetcdfWriter::NetcdfWriter(std::filesystem::path path, Communicator ranks)
    : path_(std::move(path)), ranks_(std::move(ranks)) {
  ranks_.on_root([&] { draft_.emplace(path_); });
  reserve(header_bytes);
  attempt([&] {
    const Handle access = hdf5::file_access();
    // From this format on, HDF5 keeps checksums of its own records.
    check(H5Pset_libver_bounds(*access, H5F_LIBVER_V18, H5F_LIBVER_V18));
    if (ranks_.size() > 1) check(H5Pset_fapl_mpio(*access, ranks_.handle(), MPI_INFO_NULL));
    const Handle creation = creation_properties(H5P_FILE_CREATE);
    check(H5Pset_link_creation_order(*creation, in_creation_order));
    file_ = Handle(H5Fcreate(Draft::name_for(path_).c_str(), H5F_ACC_TRUNC, *creation, *access));
  });
  is_open_ = true;
  reserve(0);  // Creation gave the space back.
}

NetcdfWriter::~NetcdfWriter() {
  if (is_open_ && !has_its_space_) file_.abandon();
}

void NetcdfWriter::attempt(const std::function<void()>& work) {
  std::string failure;
  try {
    work();
  } catch (const RunError& error) {
    file_.abandon();
    failure = explain(error.what());
  }
  // The other ranks may be inside HDF5, waiting for this one.
  if (!all_ranks_arrive(ranks_, failure.empty() ? HUGE_VAL : seconds_to_fail_together)) {
    unlink(Draft::name_for(path_).c_str());
    abort_all_ranks(failure);
  }
  try {
    ranks_.together([&] {
      if (!failure.empty()) throw RunError(failure);
    });
  } catch (const RunError&) {
    file_.abandon();
    throw;
  }
}

// MPI-IO does not say why it failed, but a plain write to the same file is likely to.
std::string NetcdfWriter::explain(const std::string& symptom) const {
  try {
    const File probe(Draft::name_for(path_), O_WRONLY | O_APPEND);
    probe.write(std::string(probe_bytes, 'x'));
    probe.sync();
  } catch (const RunError& cause) {
    return cause.what();
  }
  return fmt::format("cannot write {}: {}", path_.string(), symptom);
}

// MPI-IO can pass over a failed write in silence, and HDF5 cannot close a file after one. So a full
// disk had better show here, before HDF5 needs the space.
void NetcdfWriter::reserve(std::size_t bytes) {
  reserved_ += bytes;
  bool granted = true;
  ranks_.on_root([&] { granted = draft_ && draft_->file().reserve(reserved_); });
  if (!is_open_) has_its_space_ = ranks_.max(granted ? 0 : 1) == 0;
}

Handle NetcdfWriter::open(const std::string& name) const {
  return Handle(H5Oopen(*file_, name.c_str(), H5P_DEFAULT));
}

hdf5::Shape NetcdfWriter::shape_of(const std::vector<std::string>& dimensions) const {
  hdf5::Shape shape;
  for (const std::string& dimension : dimensions) shape.push_back(dimensions_.at(dimension));
  return shape;
}

void NetcdfWriter::create(const std::string& name, const std::vector<std::string>& dimensions,
                          Storage storage) {
  const hdf5::Shape shape = shape_of(dimensions);
  const bool has_records = !dimensions.empty() && dimensions.front() == record_dimension_;
  const hdf5::Shape chunk = has_records ? record_chunk(shape) : hdf5::Shape{};
  reserve(bytes_per_object + (has_records ? chunked_bytes(shape, chunk)
                                          : hdf5::Slab::whole(shape).size() * sizeof(double)));
  attempt([&] {
    const Handle creation = creation_properties(H5P_DATASET_CREATE);
    check(H5Pset_fill_time(*creation, H5D_FILL_TIME_NEVER));
    if (has_records) {
      const std::vector<hsize_t> sizes(chunk.begin(), chunk.end());
      check(H5Pset_chunk(*creation, static_cast<int>(sizes.size()), sizes.data()));
    }
    const Handle space = has_records ? record_space(shape) : hdf5::make_space(shape);
    const hid_t type = storage == Storage::int32 ? H5T_STD_I32LE : H5T_IEEE_F64LE;
    Handle(H5Dcreate2(*file_, name.c_str(), type, *space, H5P_DEFAULT, *creation, H5P_DEFAULT))
        .close();
  });
}

void NetcdfWriter::write(const std::string& name, const hdf5::Shape& shape, const hdf5::Slab& slab,
                         std::span<const double> values) {
  if (values.size() != slab.size()) throw std::logic_error(name + " does not fill its slab");
  attempt([&] {
    Handle dataset = open(name);
    const Handle transfer(H5Pcreate(H5P_DATASET_XFER));
    if (ranks_.size() > 1) check(H5Pset_dxpl_mpio(*transfer, H5FD_MPIO_COLLECTIVE));
    const Handle memory = hdf5::make_space(slab.count);
    const double nothing = 0;  // HDF5 wants an address even for an empty slab.
    check(H5Dwrite(*dataset, H5T_NATIVE_DOUBLE, *memory, *hdf5::select(dataset, slab), *transfer,
                   values.empty() ? &nothing : values.data()));
    dataset.close();
  });
  add_checksum(name, partial_checksum(shape, slab, values));
}

void NetcdfWriter::write_from_root(const std::string& name, const hdf5::Shape& shape,
                                   std::span<const double> values) {
  if (ranks_.is_root() && values.size() != hdf5::Slab::whole(shape).size()) {
    throw std::logic_error(name + " does not fill its dimensions");
  }
  attempt([&] {
    Handle dataset = open(name);
    if (ranks_.is_root() && !values.empty()) {
      check(H5Dwrite(*dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
    }
    dataset.close();
  });
  add_checksum(name,
               ranks_.is_root() ? partial_checksum(shape, hdf5::Slab::whole(shape), values) : 0);
}

void NetcdfWriter::add_checksum(const std::string& name, std::uint64_t part) {
  describe({{checksum_attribute, total_checksum(part, ranks_)}}, name);
}

void NetcdfWriter::describe(const Attributes& attributes, const std::string& variable) {
  std::size_t bytes = 0;
  for (const Attribute& attribute : attributes) {
    const auto* text = std::get_if<std::string>(&attribute.value);
    bytes += 256 + (text != nullptr ? 2 * text->size() : 0);
  }
  reserve(bytes);
  attempt([&] {
    const Handle object = open(variable);
    for (const Attribute& attribute : attributes) write_attribute(object, attribute);
  });
}

void NetcdfWriter::make_scale(const std::string& name, const std::string& label) {
  attempt([&] { check(H5DSset_scale(*open(name), label.c_str())); });
  describe({{"_Netcdf4Dimid", static_cast<int>(dimensions_.size()) - 1}}, name);
}

void NetcdfWriter::attach(const std::string& name, const std::vector<std::string>& dimensions) {
  attempt([&] {
    const Handle dataset = open(name);
    for (unsigned axis = 0; axis < dimensions.size(); ++axis) {
      check(H5DSattach_scale(*dataset, *open(dimensions[axis]), axis));
    }
  });
}

void NetcdfWriter::add_dimension(const std::string& name, std::size_t size) {
  dimensions_[name] = size;
  create(name, {name}, Storage::int32);
  // netCDF knows a bare dimension by these very words.
  make_scale(name, fmt::format("This is a netCDF dimension but not a netCDF variable.{:10}", size));
}

void NetcdfWriter::add_coordinate(const std::string& name, std::span<const double> values,
                                  const Attributes& attributes, Storage storage) {
  dimensions_[name] = values.size();
  create(name, {name}, storage);
  write_from_root(name, {values.size()}, values);
  make_scale(name, name);
  describe(attributes, name);
}

void NetcdfWriter::add_record_coordinate(const std::string& name, std::span<const double> values,
                                         const Attributes& attributes) {
  record_dimension_ = name;
  add_coordinate(name, values, attributes);
}

void NetcdfWriter::add_variable(const std::string& name, const std::vector<std::string>& dimensions,
                                std::span<const double> values, const Attributes& attributes,
                                Storage storage) {
  const hdf5::Shape shape = shape_of(dimensions);
  create(name, dimensions, storage);
  write_from_root(name, shape, values);
  attach(name, dimensions);
  describe(attributes, name);
}

void NetcdfWriter::add_distributed(const std::string& name,
                                   const std::vector<std::string>& dimensions,
                                   const hdf5::Slab& slab, std::span<const double> values,
                                   const Attributes& attributes, Storage storage) {
  const hdf5::Shape shape = shape_of(dimensions);
  create(name, dimensions, storage);
  write(name, shape, slab, values);
  attach(name, dimensions);
  describe(attributes, name);
}

void NetcdfWriter::publish(ReadBack read_back) {
  // Each node has its own cache to empty.
  attempt([&] { check(H5Fflush(*file_, H5F_SCOPE_GLOBAL)); });
  attempt([&] { file_.close(); });
  is_open_ = false;
  attempt([&] {
    if (ranks_.is_root()) trim_file(Draft::name_for(path_));
  });
  if (read_back == ReadBack::always || (!has_its_space_ && ranks_.size() > 1)) {
    try {
      verify_checksums(Draft::name_for(path_), ranks_);
    } catch (const InputError& damage) {
      ranks_.on_root([&] {
        throw RunError(explain(fmt::format("it did not reach the disk whole ({})", damage.what())));
      });
    }
  }
  ranks_.on_root([&] {
    if (draft_) draft_->publish();
  });
}

}  // namespace stiles
