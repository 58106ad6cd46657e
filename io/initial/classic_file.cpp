#include "io/initial/classic_file.hpp"

#include <fmt/format.h>
#include <netcdf.h>

#include <array>
#include <cmath>

namespace stiles {
namespace {

class ClassicArrays : public ArrayFile {
 public:
  explicit ClassicArrays(const std::filesystem::path& path) : ArrayFile(path) {
    // The library would take a relative path that looks like a URL for one.
    check(nc_open(std::filesystem::absolute(path).c_str(), NC_NOWRITE, &id_));
  }
  ~ClassicArrays() override { nc_close(id_); }
  ClassicArrays(const ClassicArrays&) = delete;
  ClassicArrays& operator=(const ClassicArrays&) = delete;

  std::vector<std::string> arrays() const override {
    std::vector<std::string> names(count(nc_inq_nvars));
    for (int n = 0; n < std::ssize(names); ++n) names[n] = name_from(nc_inq_varname, n);
    return names;
  }

  hdf5::Shape shape(const std::string& array) const override {
    hdf5::Shape sizes;
    for (const int axis : axes(array)) check(nc_inq_dimlen(id_, axis, &sizes.emplace_back()));
    return sizes;
  }

  std::vector<std::string> dimensions(const std::string& array) const override {
    std::vector<std::string> names;
    for (const int axis : axes(array)) names.push_back(name_from(nc_inq_dimname, axis));
    return names;
  }

  NumberType storage(const std::string& array) const override {
    using enum NumberType::Kind;
    nc_type type = NC_NAT;
    check(nc_inq_vartype(id_, variable(array), &type));
    const int bits = 8 * static_cast<int>(bytes_of(type));
    if (type == NC_FLOAT || type == NC_DOUBLE) return {real, bits};
    const bool has_sign = type == NC_BYTE || type == NC_SHORT || type == NC_INT || type == NC_INT64;
    return {has_sign ? signed_integer : unsigned_integer, bits};
  }

  void read(const std::string& array, const hdf5::Slab& slab,
            std::span<double> values) const override {
    const int status = nc_get_vara_double(id_, variable(array), slab.start.data(),
                                          slab.count.data(), values.data());
    if (status == NC_ECHAR) refuse(array + " does not hold real numbers");
    check(status);
  }

  std::string text(const std::string& attribute, const std::string& array) const override {
    const auto [type, length] = inquire(attribute, array);
    if (type != NC_CHAR) return "";
    std::vector<char> characters(length + 1, '\0');
    check(nc_get_att_text(id_, variable(array), attribute.c_str(), characters.data()));
    return characters.data();
  }

  std::vector<double> numbers(const std::string& attribute,
                              const std::string& array) const override {
    const auto [type, length] = inquire(attribute, array);
    if (type == NC_CHAR || length == 0) return {};
    std::vector<double> values(length);
    check(nc_get_att_double(id_, variable(array), attribute.c_str(), values.data()));
    return values;
  }

  /// The size of the header and the data, by the format's grammar. The library reads zeros beyond
  /// the end of a file that was cut short, and says nothing.
  double least_bytes() const {
    const int format = count(nc_inq_format);
    const double word = format == NC_FORMAT_CDF5 ? 8 : 4;
    const double offset = format == NC_FORMAT_CLASSIC ? 4 : 8;
    const auto padded = [](double bytes) { return 4 * std::ceil(bytes / 4); };
    const auto named = [&](const std::string& name) { return word + padded(name.size()); };
    const auto attributes = [&](const std::string& array) {
      int number = 0;
      check(nc_inq_varnatts(id_, variable(array), &number));
      double bytes = 4 + word;
      for (int n = 0; n < number; ++n) {
        const std::string name = name_from(nc_inq_attname, variable(array), n);
        const auto [type, length] = inquire(name, array);
        bytes += named(name) + 4 + word + padded(length * bytes_of(type));
      }
      return bytes;
    };
    double bytes = 4 + word + 2 * (4 + word) + attributes("/");
    for (int n = 0; n < count(nc_inq_ndims); ++n) {
      bytes += named(name_from(nc_inq_dimname, n)) + word;
    }
    for (const std::string& array : arrays()) {
      double data = storage(array).bits / 8.0;
      for (const std::size_t size : shape(array)) data *= size;
      bytes +=
          named(array) + word * (2 + axes(array).size()) + attributes(array) + 4 + offset + data;
    }
    return bytes;
  }

 private:
  void check(int status) const {
    if (status != NC_NOERR) refuse(fmt::format("it is damaged ({})", nc_strerror(status)));
  }

  int count(int (*inquiry)(int, int*)) const {
    int number = 0;
    check(inquiry(id_, &number));
    return number;
  }

  template <class Inquiry, class... Ids>
  std::string name_from(Inquiry inquiry, Ids... ids) const {
    std::array<char, NC_MAX_NAME + 1> name{};
    check(inquiry(id_, ids..., name.data()));
    return name.data();
  }

  int variable(const std::string& array) const {
    int number = NC_GLOBAL;
    if (array != "/") check(nc_inq_varid(id_, array.c_str(), &number));
    return number;
  }

  std::vector<int> axes(const std::string& array) const {
    int rank = 0;
    check(nc_inq_varndims(id_, variable(array), &rank));
    std::vector<int> ids(rank);
    check(nc_inq_vardimid(id_, variable(array), ids.data()));
    return ids;
  }

  std::size_t bytes_of(nc_type type) const {
    std::size_t bytes = 0;
    check(nc_inq_type(id_, type, nullptr, &bytes));
    return bytes;
  }

  /// An attribute's type and length, which is 0 if it is absent.
  std::pair<nc_type, std::size_t> inquire(const std::string& attribute,
                                          const std::string& array) const {
    std::pair<nc_type, std::size_t> found{NC_NAT, 0};
    const int status =
        nc_inq_att(id_, variable(array), attribute.c_str(), &found.first, &found.second);
    if (status != NC_ENOTATT) check(status);
    return found;
  }

  int id_ = -1;
};

}  // namespace

std::unique_ptr<ArrayFile> open_classic_file(const std::filesystem::path& path) {
  auto file = std::make_unique<ClassicArrays>(path);
  const auto size = static_cast<double>(std::filesystem::file_size(path));
  if (const double needed = file->least_bytes(); size < needed) {
    file->refuse(fmt::format("it is cut short: it has {:.0f} of {:.0f} bytes", size, needed));
  }
  return file;
}

}  // namespace stiles
