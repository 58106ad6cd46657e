#include "io/netcdf/netcdf_reader.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <hdf5.h>
#include <hdf5_hl.h>

#include <algorithm>
#include <array>
#include <stdexcept>
#include <utility>

#include "core/error.hpp"
#include "io/files.hpp"

namespace stiles {
namespace {

using hdf5::check;
using hdf5::Handle;

/// The attribute, if it is there and holds one value.
std::optional<Handle> single_attribute(const Handle& object, const std::string& name) {
  if (check(H5Aexists(*object, name.c_str())) == 0) return {};
  Handle attribute(H5Aopen(*object, name.c_str(), H5P_DEFAULT));
  if (H5Sget_simple_extent_npoints(*Handle(H5Aget_space(*attribute))) != 1) return {};
  return attribute;
}

std::string axis_name(const Handle& dataset, unsigned axis) {
  using Name = std::array<char, 256>;
  Name name{};
  if (check(H5DSget_num_scales(*dataset, axis)) == 0) {
    check(H5DSget_label(*dataset, axis, name.data(), name.size()));
    return name.data();
  }
  const auto take_first = [](hid_t, unsigned, hid_t scale, void* result) -> herr_t {
    Name& found = *static_cast<Name*>(result);
    return H5Iget_name(scale, found.data(), found.size()) < 0 ? -1 : 1;
  };
  check(H5DSiterate_scales(*dataset, axis, nullptr, take_first, &name));
  return std::filesystem::path(name.data()).filename();
}

}  // namespace

NetcdfReader::NetcdfReader(std::filesystem::path path) : path_(std::move(path)) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(path_, error)) {
    refuse(error ? error.message() : "it is not a file");
  }
  try {
    const File readable(path_, O_RDONLY);
  } catch (const RunError& failure) {
    throw InputError(failure.what());
  }
  try {
    const Handle access = hdf5::file_access();
    if (H5Fis_hdf5(path_.c_str()) <= 0) refuse("it is not an HDF5 or netCDF-4 file");
    file_ = Handle(H5Fopen(path_.c_str(), H5F_ACC_RDONLY, *access));
  } catch (const RunError& failure) {
    refuse(fmt::format("it is damaged ({})", failure.what()));
  }
}

void NetcdfReader::refuse(const std::string& fault) const {
  throw InputError(fmt::format("{}: {}", path_.string(), fault));
}

void NetcdfReader::with(const std::string& object,
                        const std::function<void(const Handle&)>& work) const {
  try {
    work(Handle(H5Oopen(*file_, object.c_str(), H5P_DEFAULT)));
  } catch (const RunError& error) {
    refuse(fmt::format("cannot read {} ({})", object == "/" ? "its header" : object, error.what()));
  }
}

std::vector<std::string> NetcdfReader::variables() const {
  std::vector<std::string> names;
  with("/", [&](const Handle& root) {
    const auto collect = [](hid_t, const char* name, const H5L_info_t*, void* list) -> herr_t {
      static_cast<std::vector<std::string>*>(list)->emplace_back(name);
      return 0;
    };
    // Asked for an order, HDF5 1.10 crashes on a damaged list.
    check(H5Literate(*root, H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, collect, &names));
  });
  std::erase_if(names, [&](const std::string& name) { return !has(name); });
  std::ranges::sort(names);
  return names;
}

bool NetcdfReader::has(const std::string& variable) const {
  bool found = false;
  with("/", [&](const Handle& root) {
    found = check(H5Lexists(*root, variable.c_str(), H5P_DEFAULT)) > 0;
  });
  if (!found) return false;
  with(variable, [&](const Handle& object) { found = H5Iget_type(*object) == H5I_DATASET; });
  return found && !text("NAME", variable).value_or("").starts_with("This is a netCDF dimension");
}

hdf5::Shape NetcdfReader::shape(const std::string& variable) const {
  std::vector<hsize_t> sizes;
  with(variable, [&](const Handle& dataset) {
    const Handle space(H5Dget_space(*dataset));
    sizes.resize(check(H5Sget_simple_extent_ndims(*space)));
    check(H5Sget_simple_extent_dims(*space, sizes.data(), nullptr));
  });
  return {sizes.begin(), sizes.end()};
}

std::vector<std::string> NetcdfReader::dimensions(const std::string& variable) const {
  std::vector<std::string> names(shape(variable).size());
  with(variable, [&](const Handle& dataset) {
    for (unsigned axis = 0; axis < names.size(); ++axis) names[axis] = axis_name(dataset, axis);
  });
  return names;
}

std::vector<double> NetcdfReader::read(const std::string& variable) const {
  const hdf5::Slab slab = hdf5::Slab::whole(shape(variable));
  std::vector<double> values(slab.size());
  read(variable, slab, values);
  return values;
}

void NetcdfReader::read(const std::string& variable, const hdf5::Slab& slab,
                        std::span<double> values) const {
  if (values.size() != slab.size()) throw std::logic_error(variable + " does not fill its slab");
  if (values.empty()) return;
  with(variable, [&](const Handle& dataset) {
    const H5T_class_t kind = H5Tget_class(*Handle(H5Dget_type(*dataset)));
    if (kind != H5T_FLOAT && kind != H5T_INTEGER) refuse(variable + " does not hold real numbers");
    check(H5Dread(*dataset, H5T_NATIVE_DOUBLE, *hdf5::make_space(slab.count),
                  *hdf5::select(dataset, slab), H5P_DEFAULT, values.data()));
  });
}

std::optional<double> NetcdfReader::number(const std::string& name,
                                           const std::string& variable) const {
  std::optional<double> value;
  with(variable, [&](const Handle& object) {
    const std::optional<Handle> attribute = single_attribute(object, name);
    if (!attribute) return;
    const H5T_class_t kind = H5Tget_class(*Handle(H5Aget_type(**attribute)));
    if (kind != H5T_FLOAT && kind != H5T_INTEGER) return;
    check(H5Aread(**attribute, H5T_NATIVE_DOUBLE, &value.emplace()));
  });
  return value;
}

std::optional<std::string> NetcdfReader::text(const std::string& name,
                                              const std::string& variable) const {
  std::optional<std::string> value;
  with(variable, [&](const Handle& object) {
    const std::optional<Handle> attribute = single_attribute(object, name);
    if (!attribute) return;
    const Handle type(H5Aget_type(**attribute));
    if (H5Tget_class(*type) != H5T_STRING) return;
    if (check(H5Tis_variable_str(*type)) > 0) {
      char* characters = nullptr;
      check(H5Aread(**attribute, *type, static_cast<void*>(&characters)));
      value = characters != nullptr ? characters : "";
      check(H5free_memory(characters));
    } else {
      std::vector<char> characters(H5Tget_size(*type) + 1, '\0');
      check(H5Aread(**attribute, *type, characters.data()));
      value = characters.data();
    }
  });
  return value;
}

void NetcdfReader::verify_header() const {
  with("/", [](const Handle& root) {
    const auto accept = [](hid_t, const char*, const H5A_info_t*, void*) -> herr_t { return 0; };
    check(H5Aiterate2(*root, H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, accept, nullptr));
  });
}

}  // namespace stiles
