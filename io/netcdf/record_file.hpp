// A netCDF file that grows by one record at a time. No MPI here.
//
// It has the classic format with 64-bit offsets, in which a record is appended to the file and then
// counted in four bytes of the header. No number is ever rewritten, so a kill or a full disk
// cannot damage it, and it can be read while it grows. HDF5 promises neither, and the netCDF
// library cannot drop records, as a resume must.
#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "io/files.hpp"

namespace stiles {

/// All of such a file but its records. Every array holds doubles.
struct RecordLayout {
  using Texts = std::vector<std::pair<std::string, std::string>>;
  struct Array {
    std::string name;
    std::vector<std::string> dimensions;  ///< the records hold it if the first is "time"
    Texts attributes;
    std::vector<double> values = {};  ///< unless the records hold it
  };

  Texts attributes;
  std::vector<std::pair<std::string, std::size_t>> dimensions;  ///< apart from "time"
  std::vector<Array> arrays;

  /// Adds a dimension, and the array of the same name.
  void add_coordinate(const std::string& name, std::vector<double> values, Texts texts);
  /// The bytes of a file without records.
  std::string empty_file() const;
};

class RecordFile {
 public:
  /// Throws InputError if it is not such a file.
  explicit RecordFile(const std::filesystem::path& path);

  std::size_t records() const { return records_; }
  bool has(const std::string& name) const { return places_.contains(name); }
  /// Whether it has the arrays of this layout, with the same fixed values. Its attributes may
  /// differ.
  bool has_arrays_of(const RecordLayout& layout) const;
  /// An array, or its part in one record.
  std::vector<double> read(const std::string& name, std::size_t record = 0) const;
  /// Some consecutive values of that.
  void read(const std::string& name, std::size_t record, std::size_t first,
            std::span<double> values) const;

  // No change reaches a hard-linked copy: the file first becomes one of its own.

  /// For a layout whose arrays it has: takes that layout's attributes, if they fill the same room.
  void renew_attributes(const RecordLayout& layout);
  /// Takes the arrays of one record, in the order of the layout.
  void append(std::span<const double> record);
  /// Drops all but the first records.
  void keep(std::size_t count);
  void sync() const { file_->sync(); }

 private:
  struct Place {
    std::size_t begin;  ///< in bytes
    std::size_t values;
  };

  void read_header();
  const Place& place(const std::string& name) const;
  std::string bytes_at(std::size_t offset, std::size_t count) const;
  void open_for_change();
  void write_at(std::size_t offset, const std::string& bytes);
  void set_records(std::size_t count);
  [[noreturn]] void refuse(const std::string& fault) const;

  std::filesystem::path path_;
  std::optional<File> file_;
  bool is_open_for_change_ = false;
  std::size_t size_ = 0;  // in bytes, when it was opened
  std::map<std::string, Place> places_;
  std::size_t records_begin_ = 0;
  std::size_t record_bytes_ = 0;
  std::size_t records_ = 0;
};

}  // namespace stiles
