#include "io/netcdf/record_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string_view>

#include "core/error.hpp"

namespace stiles {
namespace classic {
namespace {

constexpr std::string_view magic = "CDF\x02";
constexpr std::size_t word = 4;
enum Tag : std::uint8_t { text = 2, real = 6, dimensions = 10, variables = 11, attributes = 12 };

std::size_t in_whole_words(std::size_t bytes) { return (bytes + word - 1) / word * word; }

/// The header's numbers are big-endian, and its texts are counted and padded.
struct Bytes {
  std::string all;

  void number(std::size_t value, std::size_t width = word) {
    while (width-- > 0) all += static_cast<char>(value >> (8 * width));
  }
  void name(const std::string& value) {
    number(value.size());
    all += value;
    all.resize(in_whole_words(all.size()));
  }
  void list(Tag tag, std::size_t length) {
    number(length > 0 ? tag : 0);
    number(length);
  }
  void texts(const RecordLayout::Texts& pairs) {
    list(attributes, pairs.size());
    for (const auto& [key, value] : pairs) {
      name(key);
      number(text);
      name(value);
    }
  }
};

/// Copies doubles from this machine's order of bytes to the big-endian one, or back.
void copy_big_endian(const void* from, void* to, std::size_t count) {
  for (std::size_t n = 0; n < count; ++n) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, static_cast<const char*>(from) + n * sizeof(bits), sizeof(bits));
    if constexpr (std::endian::native == std::endian::little) bits = __builtin_bswap64(bits);
    std::memcpy(static_cast<char*>(to) + n * sizeof(bits), &bits, sizeof(bits));
  }
}

std::string stored(std::span<const double> values) {
  std::string bytes(values.size_bytes(), 0);
  copy_big_endian(values.data(), bytes.data(), values.size());
  return bytes;
}

/// The header, for fixed arrays that start at `fixed` and records that start at `recorded`.
std::string header(const RecordLayout& layout, std::size_t fixed, std::size_t recorded) {
  auto sizes = layout.dimensions;
  sizes.emplace(sizes.begin(), "time", 0);
  Bytes bytes{std::string(magic)};
  bytes.number(0);
  bytes.list(dimensions, sizes.size());
  for (const auto& [name, size] : sizes) {
    bytes.name(name);
    bytes.number(size);
  }
  bytes.texts(layout.attributes);
  bytes.list(variables, layout.arrays.size());
  for (const RecordLayout::Array& array : layout.arrays) {
    bytes.name(array.name);
    bytes.number(array.dimensions.size());
    std::size_t size = sizeof(double);
    for (const std::string& name : array.dimensions) {
      std::size_t index = 0;
      while (sizes.at(index).first != name) ++index;
      bytes.number(index);
      if (index > 0) size *= sizes[index].second;
    }
    if (size > UINT32_MAX) throw InputError(array.name + " would exceed 4 GiB at one time");
    bytes.texts(array.attributes);
    bytes.number(real);
    bytes.number(size);
    std::size_t& begin = array.dimensions.front() == "time" ? recorded : fixed;
    bytes.number(begin, 2 * word);
    begin += size;
  }
  return bytes.all;
}

}  // namespace
}  // namespace classic

void RecordLayout::add_coordinate(const std::string& name, std::vector<double> values,
                                  Texts texts) {
  dimensions.emplace_back(name, values.size());
  arrays.push_back({name, {name}, std::move(texts), std::move(values)});
}

std::string RecordLayout::empty_file() const {
  std::string fixed;
  for (const Array& array : arrays) fixed += classic::stored(array.values);
  const std::size_t length = classic::header(*this, 0, 0).size();
  return classic::header(*this, length, length + fixed.size()) + fixed;
}

RecordFile::RecordFile(const std::filesystem::path& path)
    : path_(path), file_(std::in_place, path, O_RDONLY) {
  const off_t end = lseek(file_->descriptor(), 0, SEEK_END);
  if (end < 0) throw_file_error("read", path_, errno);
  size_ = end;
  read_header();
  if (record_bytes_ == 0 || size_ < records_begin_) refuse("its header is damaged or cut short");
  records_ = std::min(records_, (size_ - records_begin_) / record_bytes_);
}

void RecordFile::read_header() {
  using namespace classic;
  std::size_t at = 0;
  const auto take = [&](std::size_t count) {
    if (at + count > size_) refuse("its header is damaged or cut short");
    return bytes_at(std::exchange(at, in_whole_words(at + count)), count);
  };
  const auto number = [&](std::size_t width = word) {
    std::size_t value = 0;
    for (const unsigned char byte : take(width)) value = value << 8U | byte;
    return value;
  };
  const auto list = [&](Tag tag) {
    if (const std::size_t found = number(); found != tag && found != 0) {
      refuse("its header is damaged");
    }
    return number();
  };
  const auto skip_attributes = [&] {
    for (std::size_t left = list(attributes); left > 0; --left) {
      take(number());
      if (number() != text) refuse("it has an attribute that stiles did not write");
      take(number());
    }
  };

  if (take(word) != magic) refuse("it is not in netCDF's classic format with 64-bit offsets");
  records_ = number();
  for (std::size_t left = list(dimensions); left > 0; --left) {
    take(number());
    number();
  }
  skip_attributes();
  for (std::size_t left = list(variables); left > 0; --left) {
    const std::string name = take(number());
    const bool recorded = take(word * number()).starts_with(std::string(word, 0));
    skip_attributes();
    if (number() != real) refuse("it has an array that stiles did not write");
    const std::size_t bytes = number();
    const std::size_t begin = number(2 * word);
    places_[name] = {begin, bytes / sizeof(double)};
    if (recorded && record_bytes_ == 0) records_begin_ = begin;
    if (recorded) record_bytes_ += bytes;
  }
}

bool RecordFile::has_arrays_of(const RecordLayout& layout) const {
  if (places_.size() != layout.arrays.size()) return false;
  const std::map<std::string, std::size_t> sizes(layout.dimensions.begin(),
                                                 layout.dimensions.end());
  std::size_t next_in_record = records_begin_;
  for (const RecordLayout::Array& array : layout.arrays) {
    std::size_t values = 1;
    for (const std::string& name : array.dimensions) values *= name == "time" ? 1 : sizes.at(name);
    if (!has(array.name) || place(array.name).values != values) return false;
    if (array.dimensions.front() == "time") {
      if (place(array.name).begin != next_in_record) return false;
      next_in_record += values * sizeof(double);
    } else if (read(array.name) != array.values) {
      return false;
    }
  }
  return true;
}

void RecordFile::renew_attributes(const RecordLayout& layout) {
  constexpr std::size_t after_count = 2 * classic::word;
  const std::string bytes = layout.empty_file().substr(after_count);
  if (after_count + bytes.size() != records_begin_) return;
  if (bytes != bytes_at(after_count, bytes.size())) write_at(after_count, bytes);
}

const RecordFile::Place& RecordFile::place(const std::string& name) const {
  if (!has(name)) refuse("it holds no " + name);
  return places_.at(name);
}

std::vector<double> RecordFile::read(const std::string& name, std::size_t record) const {
  if (place(name).values * sizeof(double) > size_ + record_bytes_) refuse("its header is damaged");
  std::vector<double> values(place(name).values);
  read(name, record, 0, values);
  return values;
}

void RecordFile::read(const std::string& name, std::size_t record, std::size_t first,
                      std::span<double> values) const {
  const auto [begin, count] = place(name);
  if (first + values.size() > count) refuse(fmt::format("its {} is too small", name));
  const std::string bytes =
      bytes_at(begin + record * record_bytes_ + first * sizeof(double), values.size_bytes());
  classic::copy_big_endian(bytes.data(), values.data(), values.size());
}

void RecordFile::append(std::span<const double> record) {
  if (record.size_bytes() != record_bytes_) throw std::logic_error("a record has the wrong size");
  write_at(records_begin_ + records_ * record_bytes_, classic::stored(record));
  set_records(records_ + 1);
}

void RecordFile::keep(std::size_t count) {
  set_records(std::min(count, records_));
  const auto end = static_cast<off_t>(records_begin_ + records_ * record_bytes_);
  if (ftruncate(file_->descriptor(), end) != 0) throw_file_error("write", path_, errno);
}

void RecordFile::set_records(std::size_t count) {
  classic::Bytes bytes;
  bytes.number(count);
  write_at(classic::word, bytes.all);
  records_ = count;
}

std::string RecordFile::bytes_at(std::size_t offset, std::size_t count) const {
  std::string bytes(count, 0);
  for (std::size_t done = 0; done < count;) {
    const ssize_t got =
        pread(file_->descriptor(), &bytes[done], count - done, static_cast<off_t>(offset + done));
    if (got == 0) refuse("it is cut short");
    if (got < 0 && errno != EINTR) throw_file_error("read", path_, errno);
    if (got > 0) done += got;
  }
  return bytes;
}

void RecordFile::open_for_change() {
  if (is_open_for_change_ && !file_->is_shared()) return;
  unshare_file(path_);
  file_.emplace(path_, O_RDWR);
  is_open_for_change_ = true;
}

void RecordFile::write_at(std::size_t offset, const std::string& bytes) {
  open_for_change();
  if (lseek(file_->descriptor(), static_cast<off_t>(offset), SEEK_SET) < 0) {
    throw_file_error("write", path_, errno);
  }
  file_->write(bytes);
}

void RecordFile::refuse(const std::string& fault) const {
  throw InputError(fmt::format("{}: {}", path_.string(), fault));
}

}  // namespace stiles
