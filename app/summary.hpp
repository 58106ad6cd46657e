// A command's results, to be printed as a table or as JSON.
#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

namespace stiles {

class Summary {
 public:
  using Value = std::variant<double, std::int64_t, std::string, bool>;

  /// Slashes in `key` nest it in JSON. A number that is not finite becomes null. Only the table
  /// shows `note`, which is the place for units.
  void add(std::string key, Value value, std::string note = {});
  /// A time in seconds, which the table also gives in a unit that suits it.
  void add_time(std::string key, double seconds);
  /// Sentences for standard error. If there are any, JSON lists them as "warnings".
  void warn(const std::vector<std::string>& sentences);
  const std::vector<std::string>& warnings() const { return warnings_; }

  std::string table() const;
  std::string json() const;
  /// To standard output, and the warnings to standard error.
  void print(bool as_json) const;

 private:
  struct Entry {
    std::string key;
    Value value;
    std::string note;
  };
  std::vector<Entry> entries_;
  std::vector<std::string> warnings_;
};

/// Such as "1.2 GB".
std::string format_bytes(double bytes);
/// Such as "3 min 20 s".
std::string format_wall_time(double seconds);

}  // namespace stiles
