// The types that a configuration key can have. Each function ties a type and its rule to a
// variable, which must outlive the result.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "io/config/quantity.hpp"
#include "io/config/setting.hpp"
#include "physics/model.hpp"

namespace stiles::value {

struct Binding {
  /// What is allowed, as it follows "must be": type, range and units.
  std::string rule;
  /// Sets the variable, or throws InputError with the broken rule.
  std::function<void(const Setting&)> read;
  /// The variable as YAML, from which `read` gives the same bits back.
  std::function<std::string()> write;
  bool is_list = false;

  /// Also takes `word`, which stands for `meaning` in `target`.
  Binding or_word(const std::string& word, double& target, double meaning) const;
  /// A list that is written with as many items on a line as there are `columns`, if several.
  Binding in_rows(const std::vector<double>& columns) const;
};

/// Sets the variable of `binding`, or throws InputError with place, key and rule.
void read_setting(const std::string& key, const Binding& binding, const Setting& setting);

/// An interval; without arguments, all finite numbers.
struct Bounds {
  double low = -never;
  double high = never;
  bool open_low = false;
  bool open_high = false;

  Bounds below(double limit) const { return {low, limit, open_low, true}; }
  Bounds at_most(double limit) const { return {low, limit, open_low, false}; }
};
inline Bounds above(double limit) { return {limit, never, true, false}; }
inline Bounds at_least(double limit) { return {limit, never, false, false}; }

Binding number(double& target, Bounds bounds = {}, const Units& units = {});
/// Simulated time. The star and its forcing are looked at when the value is read.
Binding duration(double& target, Bounds bounds, const Star& star, const Forcing& forcing);
Binding wall_time(double& target, Bounds bounds);
Binding integer(int& target, int low, int high);
/// One whose 0 is written `auto`.
Binding integer_or_auto(int& target, int low, int high);
Binding even_integer(int& target, int low, int high);
Binding seed(std::uint64_t& target);
Binding boolean(bool& target);
Binding line_of_text(std::string& target);
/// Text that can be the name of a folder.
Binding folder_name(std::string& target);
/// Made absolute, from the folder of the file that gives it.
Binding path(std::filesystem::path& target);

Binding one_of(const std::vector<std::string>& words, const std::function<void(std::size_t)>& set,
               const std::function<std::size_t()>& get);

/// `words` names the enumerators, in their order.
template <class Enum>
Binding choice(Enum& target, const std::vector<std::string>& words) {
  return one_of(
      words, [&target](std::size_t index) { target = static_cast<Enum>(index); },
      [&target] { return static_cast<std::size_t>(target); });
}

/// A list, or a single value for a list of one. `bind` makes the Binding of an item.
template <class Item, class Bind>
Binding list(std::vector<Item>& target, Bind bind) {
  const auto read = [&target, bind](const Setting& setting) {
    target.clear();
    for (const std::string& text : setting.items.value_or(std::vector{setting.text})) {
      bind(target.emplace_back()).read({text, {}, setting.place, setting.folder});
    }
  };
  const auto write = [&target, bind] {
    std::string text;
    for (Item& item : target) text += (text.empty() ? "" : ", ") + bind(item).write();
    return "[" + text + "]";
  };
  Item sample{};
  return {"a list, each item " + bind(sample).rule, read, write, true};
}

}  // namespace stiles::value
