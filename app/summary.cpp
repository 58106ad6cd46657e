#include "app/summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <nlohmann/json.hpp>
#include <utility>

#include "io/config/quantity.hpp"

namespace stiles {
namespace {

std::string table_cell(const Summary::Value& value) {
  if (const auto* number = std::get_if<double>(&value)) {
    return std::isfinite(*number) ? fmt::format("{:.4g}", *number) : "-";
  }
  return std::visit([](const auto& other) { return fmt::format("{}", other); }, value);
}

}  // namespace

void Summary::add(std::string key, Value value, std::string note) {
  entries_.push_back({std::move(key), std::move(value), std::move(note)});
}

void Summary::add_time(std::string key, double seconds) {
  add(std::move(key), seconds, seconds >= 60 ? fmt::format("s ({})", readable_time(seconds)) : "s");
}

void Summary::warn(const std::vector<std::string>& sentences) {
  warnings_.insert(warnings_.end(), sentences.begin(), sentences.end());
}

std::string Summary::table() const {
  std::size_t width = 0;
  for (const Entry& entry : entries_) width = std::max(width, entry.key.size());
  std::string text;
  for (const Entry& entry : entries_) {
    text += fmt::format("{:{}}  {}{}{}\n", entry.key, width, table_cell(entry.value),
                        entry.note.empty() ? "" : " ", entry.note);
  }
  return text;
}

std::string Summary::json() const {
  using Json = nlohmann::ordered_json;
  Json root = Json::object();
  for (const Entry& entry : entries_) {
    std::visit([&](const auto& value) { root[Json::json_pointer("/" + entry.key)] = value; },
               entry.value);
  }
  if (!warnings_.empty()) root["warnings"] = warnings_;
  return root.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

void Summary::print(bool as_json) const {
  fmt::print("{}", as_json ? json() : table());
  std::fflush(stdout);
  for (const std::string& warning : warnings_) fmt::print(stderr, "Warning: {}.\n", warning);
}

std::string format_bytes(double bytes) {
  for (const char* unit : {"B", "kB", "MB", "GB", "TB"}) {
    if (bytes < 999.5) return fmt::format("{:.3g} {}", bytes, unit);
    bytes /= 1000;
  }
  return fmt::format("{:.3g} PB", bytes);
}

std::string format_wall_time(double seconds) {
  if (seconds < 59.5) return fmt::format("{:.{}f} s", seconds, seconds < 10 ? 1 : 0);
  const double whole = std::round(seconds);
  const double minutes = std::floor(whole / 60);
  if (minutes < 60) return fmt::format("{:.0f} min {:.0f} s", minutes, std::fmod(whole, 60));
  return fmt::format("{:.0f} h {:.0f} min", std::floor(minutes / 60), std::fmod(minutes, 60));
}

}  // namespace stiles
