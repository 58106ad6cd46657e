#include "io/initial/array_file.hpp"

#include <fmt/format.h>
#include <hdf5.h>

#include <algorithm>
#include <fstream>

#include "core/error.hpp"
#include "io/initial/classic_file.hpp"
#include "io/netcdf/netcdf_reader.hpp"

namespace stiles {
namespace {

/// The netCDF library rejects many a plain HDF5 file, and hides h5py's labels and fill values.
class Hdf5Arrays : public ArrayFile {
 public:
  explicit Hdf5Arrays(const std::filesystem::path& path) : ArrayFile(path), reader_(path) {
    file_ = hdf5::Handle(H5Fopen(path.c_str(), H5F_ACC_RDONLY, *hdf5::file_access()));
  }

  std::vector<std::string> arrays() const override {
    std::vector<std::string> names;
    with("/", [&](hdf5::Id root) {
      const auto collect = [](hid_t, const char* name, const H5L_info_t*, void* list) -> herr_t {
        static_cast<std::vector<std::string>*>(list)->emplace_back(name);
        return 0;
      };
      hdf5::check(H5Lvisit(root, H5_INDEX_NAME, H5_ITER_NATIVE, collect, &names));
    });
    std::erase_if(names, [&](const std::string& name) { return !reader_.has(name); });
    std::ranges::sort(names);
    return names;
  }

  hdf5::Shape shape(const std::string& array) const override { return reader_.shape(array); }

  std::vector<std::string> dimensions(const std::string& array) const override {
    return reader_.dimensions(array);
  }

  NumberType storage(const std::string& array) const override {
    NumberType found;
    with(array, [&](hdf5::Id dataset) {
      const hdf5::Handle type(H5Dget_type(dataset));
      if (!holds_numbers(type)) refuse(array + " does not hold real numbers");
      found.bits = 8 * static_cast<int>(H5Tget_size(*type));
      if (H5Tget_class(*type) == H5T_INTEGER) {
        found.kind = H5Tget_sign(*type) == H5T_SGN_NONE ? NumberType::Kind::unsigned_integer
                                                        : NumberType::Kind::signed_integer;
      }
      const hdf5::Handle creation(H5Dget_create_plist(dataset));
      H5D_fill_value_t status{};
      hdf5::check(H5Pfill_value_defined(*creation, &status));
      if (status != H5D_FILL_VALUE_USER_DEFINED) return;
      hdf5::check(H5Pget_fill_value(*creation, H5T_NATIVE_DOUBLE, &found.fill.emplace()));
    });
    return found;
  }

  void read(const std::string& array, const hdf5::Slab& slab,
            std::span<double> values) const override {
    reader_.read(array, slab, values);
  }

  std::string text(const std::string& attribute, const std::string& array) const override {
    return reader_.text(attribute, array).value_or("");
  }

  std::vector<double> numbers(const std::string& attribute,
                              const std::string& array) const override {
    std::vector<double> values;
    with(array, [&](hdf5::Id object) {
      if (hdf5::check(H5Aexists(object, attribute.c_str())) == 0) return;
      const hdf5::Handle stored(H5Aopen(object, attribute.c_str(), H5P_DEFAULT));
      if (!holds_numbers(hdf5::Handle(H5Aget_type(*stored)))) return;
      values.resize(
          hdf5::check(H5Sget_simple_extent_npoints(*hdf5::Handle(H5Aget_space(*stored)))));
      if (!values.empty()) hdf5::check(H5Aread(*stored, H5T_NATIVE_DOUBLE, values.data()));
    });
    return values;
  }

 private:
  static bool holds_numbers(const hdf5::Handle& type) {
    return H5Tget_class(*type) == H5T_FLOAT || H5Tget_class(*type) == H5T_INTEGER;
  }

  template <class Work>
  void with(const std::string& object, const Work& work) const {
    try {
      work(*hdf5::Handle(H5Oopen(*file_, object.c_str(), H5P_DEFAULT)));
    } catch (const RunError& error) {
      refuse(fmt::format("cannot read {} ({})", object, error.what()));
    }
  }

  NetcdfReader reader_;
  hdf5::Handle file_;
};

}  // namespace

std::unique_ptr<ArrayFile> ArrayFile::open(const std::filesystem::path& path) {
  std::string mark(3, ' ');
  std::error_code error;
  if (std::filesystem::is_regular_file(path, error)) {
    std::ifstream(path, std::ios::binary).read(mark.data(), std::ssize(mark));
  }
  if (mark == "CDF") return open_classic_file(path);
  return std::make_unique<Hdf5Arrays>(path);
}

void ArrayFile::refuse(const std::string& fault) const {
  throw InputError(fmt::format("{}: {}", path_.string(), fault));
}

}  // namespace stiles
