// Columns of numbers beneath a line that names them, such as "r/R  rho (g/cm^3)  T [K]".
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "io/stars/formats.hpp"
#include "io/units.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

struct PlainQuantity {
  StellarModel::Member member;
  std::string units;               ///< empty for a pure number
  std::vector<std::string> names;  ///< in lower case, and without underscores
};

const std::vector<PlainQuantity>& plain_quantities() {
  using M = StellarModel;
  static const std::vector<PlainQuantity> all{
      {&M::radius, "cm", {"r", "radius", "r/r", "r/rstar", "x"}},
      {&M::density, "g cm-3", {"rho", "density", "dens", "ρ"}},
      {&M::temperature, "K", {"t", "temperature", "temp"}},
      {&M::pressure, "dyn cm-2", {"p", "pressure", "pres"}},
      {&M::mass, "g", {"m", "mass", "mr"}},
      {&M::gravity, "cm s-2", {"g", "gravity", "grav"}},
      {&M::n2, "s-2", {"n2", "n^2", "n²", "bruntn2", "nsq"}},
      {&M::gamma_1, "", {"gamma1", "gamma", "Γ1", "Γ₁"}},
      {&M::nabla_ad, "", {"nablaad", "grada", "gradad"}},
      {&M::heat_capacity, "erg g-1 K-1", {"cp", "heatcapacity"}},
      {&M::delta, "", {"delta", "δ"}},
      {&M::rotation, "s-1", {"omega", "omegarot", "rotationrate"}}};
  return all;
}

struct Heading {
  std::string name;  ///< as typed
  std::string units = {};
};

struct ColumnMeaning {
  const PlainQuantity* quantity;
  std::string key;  ///< the name that was recognised
  std::string units;
  double log_base;  ///< 0 for plain values
};

/// Units may also follow a name after a slash or an underscore: "r/Rsun", "r_cm".
std::optional<ColumnMeaning> meaning_of(const Heading& heading) {
  for (std::size_t end = heading.name.size(); end > 0 && end != std::string::npos;
       end = heading.name.find_last_of("/_", end - 1)) {
    const std::string key = replaced(lower_case(heading.name.substr(0, end)), "_", "");
    const std::string units =
        end < heading.name.size() ? heading.name.substr(end + 1) : heading.units;
    for (const PlainQuantity& quantity : plain_quantities()) {
      if (end < heading.name.size() &&
          (quantity.units.empty() || !unit_factor(units, quantity.units)))
        continue;
      for (const std::string& name : quantity.names) {
        if (key == name) return ColumnMeaning{&quantity, name, units, 0};
        if (key == "log" + name || key == "log10" + name)
          return ColumnMeaning{&quantity, name, units, 10};
        if (key == "ln" + name) return ColumnMeaning{&quantity, name, units, std::exp(1.0)};
      }
    }
  }
  return {};
}

std::vector<Heading> headings_in(std::string_view text) {
  constexpr std::string_view marks = " \t,;\"#!%";
  std::vector<Heading> headings;
  for (std::size_t at = 0; (at = text.find_first_not_of(marks, at)) != std::string_view::npos;) {
    std::size_t end = at;
    if (text[at] == '(' || text[at] == '[') {
      for (int depth = 0; end < text.size() && (end == at || depth > 0); ++end) {
        depth += text[end] == '(' || text[end] == '['   ? 1
                 : text[end] == ')' || text[end] == ']' ? -1
                                                        : 0;
      }
      const std::string units(text.substr(at + 1, end - at - 2));
      if (headings.empty() || !headings.back().units.empty()) headings.emplace_back();
      headings.back().units = units;
    } else {
      end = std::min(text.find_first_of(std::string(marks) + "([", at), text.size());
      headings.push_back({std::string(text.substr(at, end - at))});
    }
    at = end;
  }
  return headings;
}

std::string_view without_comment(std::string_view text) {
  return text.substr(0, text.find_first_of("#!%"));
}

/// The cells of a spreadsheet's row, empty ones too, without their quotes.
std::vector<std::string> cells_of(std::string_view text, char delimiter) {
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (const char mark : text) {
    if (mark == '"') {
      quoted = !quoted;
    } else if (mark == delimiter && !quoted) {
      cells.emplace_back();
    } else {
      cells.back() += mark;
    }
  }
  return cells;
}

/// A semicolon, a comma, or else a blank. Beside a tab, a comma is a decimal one.
char delimiter_of(std::string_view row) {
  if (row.find(';') != std::string_view::npos) return ';';
  return row.find(',') != std::string_view::npos && row.find('\t') == std::string_view::npos ? ','
                                                                                             : ' ';
}

/// With blanks between the values, decimal points, and "nan" for an empty cell.
std::string plain_row(std::string_view row, char delimiter) {
  if (delimiter == ' ') return replaced(row, ",", ".");
  std::string plain;
  for (const std::string& cell : cells_of(row, delimiter)) {
    plain += (trimmed(cell).empty() ? "nan" : replaced(replaced(cell, " ", ""), ",", ".")) + " ";
  }
  return plain;
}

bool is_data_row(const Line& line) {
  const std::string_view text = without_comment(line.text);
  const std::string row = plain_row(text, delimiter_of(text));
  const Words words = words_of(row);
  const auto numbers = std::ranges::count_if(
      words, [](std::string_view word) { return std::isfinite(number_in(word)); });
  return numbers >= 2 && 2 * numbers > std::ssize(words);
}

class PlainTable {
 public:
  PlainTable(const Lines& lines, StellarModel& model) : model_(model) {
    const auto first = std::ranges::find_if(lines, is_data_row);
    if (first == lines.end()) refuse_format();
    delimiter_ = delimiter_of(without_comment(first->text));
    texts_.reserve(lines.end() - first);
    for (const Line& line : std::span(first, lines.end())) {
      const std::string_view text = without_comment(line.text);
      if (text.find_first_not_of(" \t,;\"") == std::string_view::npos) continue;
      data_.push_back({line.number, texts_.emplace_back(plain_row(text, delimiter_))});
    }
    find_headings(std::span(lines.begin(), first), words_of(data_[0].text).size());
  }

  void read() {
    const WordRows rows(data_, headings_.size(), model_);
    for (std::size_t place = 0; place < headings_.size(); ++place) {
      const std::optional<ColumnMeaning> meaning = meaning_of(headings_[place]);
      // In a table that has a radius already, X is the share of hydrogen.
      if (!meaning || (meaning->key == "x" && has_other_radius())) continue;
      if ((model_.*meaning->quantity->member).empty())
        take(*meaning, headings_[place].name, rows.column(place));
    }
    require(model_.radius, "r or r/R");
    require(model_.density, "rho, the density");
    require(model_.temperature, "T, the temperature");
  }

 private:
  /// A cell that is empty, like that above the index of pandas, still heads a column.
  std::vector<Heading> headings_of(std::string_view text) const {
    if (delimiter_ == ' ' || text.find(delimiter_) == std::string_view::npos)
      return headings_in(text);
    std::vector<Heading> headings;
    for (const std::string& cell : cells_of(text, delimiter_)) {
      Heading& heading = headings.emplace_back();
      for (const Heading& word : headings_in(cell))
        heading = {heading.name + word.name, word.units};
    }
    return headings;
  }

  [[noreturn]] void refuse_format() const {
    model_.refuse(
        "it is no MESA profile, GYRE or FGONG model, nor a table beneath a line that names "
        "each of its columns, such as \"# r/R rho P Gamma_1 T\"");
  }

  /// Of the lines with a heading for each column, that with the most known names. A line of units
  /// may follow it.
  void find_headings(std::span<const Line> above, std::size_t width) {
    constexpr std::size_t nearest = 200;
    std::ptrdiff_t most = 1;
    std::string misfit;
    for (const Line& line : above.last(std::min(above.size(), nearest))) {
      const std::vector<Heading> headings = headings_of(line.text);
      const auto known = std::ranges::count_if(
          headings, [](const Heading& one) { return meaning_of(one).has_value(); });
      if (headings.size() != width && known > 2) {
        misfit = fmt::format("line {} names {} columns, but line {} has {} values", line.number,
                             headings.size(), data_[0].number, width);
      }
      if (headings.size() == width && known > most) {
        most = known;
        headings_ = headings;
      } else if (!headings_.empty() && are_units(headings)) {
        if (headings.size() != width)
          model_.refuse(fmt::format(
              "line {} must give one unit for each column, in brackets if it holds a blank",
              line.number));
        for (std::size_t n = 0; n < width; ++n)
          headings_[n].units = headings[n].name + headings[n].units;
      }
    }
    if (headings_.empty() && !misfit.empty()) model_.refuse(misfit);
    if (headings_.empty()) refuse_format();
  }

  static bool are_units(const std::vector<Heading>& words) {
    return std::ranges::any_of(words, [](const Heading& word) {
      return unit_factor(word.name + word.units, "g cm-3") && lower_case(word.name) != "cgs";
    });
  }

  bool has_other_radius() const {
    return std::ranges::any_of(headings_, [](const Heading& heading) {
      const std::optional<ColumnMeaning> meaning = meaning_of(heading);
      return meaning && meaning->quantity->member == &StellarModel::radius && meaning->key != "x";
    });
  }

  void take(const ColumnMeaning& meaning, const std::string& name,
            const StellarModel::Column& typed) {
    const PlainQuantity& quantity = *meaning.quantity;
    const bool is_radius = quantity.member == &StellarModel::radius;
    const bool is_fraction =
        is_radius && (meaning.key == "x" || meaning.key.starts_with("r/") || meaning.units == "R");
    std::optional<double> factor = 1;
    if (!meaning.units.empty() && !quantity.units.empty() && !is_fraction) {
      factor =
          unit_factor(replaced(replaced(meaning.units, "rad^2", "1"), "rad", "1"), quantity.units);
    }
    if (!factor) {
      model_.refuse(fmt::format("the column {} has the units {}, which stiles cannot convert to {}",
                                name, in_quotes(meaning.units), quantity.units));
    }
    StellarModel::Column values = model_.stamped(typed);
    model_.stamped(*factor);
    double largest = 0;
    for (double& value : values) {
      value = *factor * (meaning.log_base > 0 ? std::pow(meaning.log_base, value) : value);
      largest = std::max(largest, value);
    }
    // No star's radius or mass is so small a number in cgs units.
    const bool is_scaled = meaning.units.empty() && largest < 1e4;
    if (is_scaled && quantity.member == &StellarModel::mass) return;
    if (is_radius && is_scaled && !is_fraction && std::abs(largest - 1) > 0.01) {
      model_.refuse(
          fmt::format("the column {} ends at {:g}, so it is not in cm; name it r/R, or give its "
                      "unit as in r [Rsun]",
                      name, largest));
    }
    if (is_radius) model_.radius_is_fraction = is_fraction || is_scaled;
    model_.*quantity.member = values;
  }

  void require(const StellarModel::Column& column, const char* what) const {
    if (!column.empty()) return;
    std::vector<std::string> names;
    names.reserve(headings_.size());
    for (const Heading& heading : headings_) names.push_back(heading.name);
    model_.refuse(fmt::format("it lacks the column {}; it has {}", what, fmt::join(names, ", ")));
  }

  StellarModel& model_;
  char delimiter_ = ' ';
  std::vector<std::string> texts_;  // into which data_ points
  Lines data_;
  std::vector<Heading> headings_;
};

}  // namespace

void read_plain_table(const Lines& lines, StellarModel& model) {
  model.format = "plain table";
  PlainTable(lines, model).read();
}

}  // namespace stiles
