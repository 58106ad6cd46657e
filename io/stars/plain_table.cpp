// Columns of numbers beneath a line that names them, such as "r/R  rho (g/cm^3)  T [K]".
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "io/stars/formats.hpp"
#include "io/stars/headings.hpp"
#include "io/stars/mesa_columns.hpp"
#include "io/units.hpp"
#include "io/words.hpp"
#include "physics/model.hpp"

namespace stiles {
namespace {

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
    stamp(rows);
    if (is_from_mesa(rows)) return read_as_mesa(rows);
    // Those of the fingerprint's set come first.
    for (const bool stamped : {true, false}) {
      for (std::size_t place = 0; place < headings_.size(); ++place) {
        const std::optional<ColumnMeaning> meaning = meaning_at(place);
        if (meaning && meaning->is_stamped == stamped && (model_.*meaning->member).empty())
          take(*meaning, headings_[place].name, rows.column(place));
      }
    }
    // Who writes Deltaad for ∇_ad, writes Delta for ∇.
    if (has_key("deltaad") && model_.nabla.empty()) std::swap(model_.nabla, model_.delta);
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
      for (const Heading& word : headings_in(cell, true))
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
      return model_unit_factor(word.name + word.units, "g cm-3") && lower_case(word.name) != "cgs";
    });
  }

  template <class Test>
  bool has_meaning(const Test& test) const {
    return std::ranges::any_of(headings_, [&](const Heading& heading) {
      const std::optional<ColumnMeaning> meaning = meaning_of(heading);
      return meaning && test(*meaning);
    });
  }
  bool has_key(std::string_view key) const {
    return has_meaning([&](const ColumnMeaning& meaning) { return meaning.key == key; });
  }

  /// In a table that has a radius already, X is the share of hydrogen.
  std::optional<ColumnMeaning> meaning_at(std::size_t place) const {
    std::optional<ColumnMeaning> meaning = meaning_of(headings_[place]);
    const auto is_other_radius = [](const ColumnMeaning& other) {
      return other.member == &StellarModel::radius && other.key != "x" && other.key != "rad";
    };
    if (!meaning || meaning->key != "x" || !has_meaning(is_other_radius)) return meaning;
    return ColumnMeaning{&StellarModel::hydrogen, "", "x", "", meaning->log_base, false};
  }

  static bool is_fraction(const ColumnMeaning& meaning) {
    const std::string& key = meaning.key;
    return meaning.member == &StellarModel::radius &&
           (key == "x" || key.starts_with("r/") || key == "rdivr" || key == "rfrac" ||
            std::ranges::count(std::array{"R", "R*", "Rstar"}, replaced(meaning.units, "_", "")) >
                0);
  }
  static bool needs_factor(const ColumnMeaning& meaning) {
    return !meaning.units.empty() && !meaning.cgs_units.empty() && !is_fraction(meaning);
  }
  static StellarModel::Column plain_values(const ColumnMeaning& meaning,
                                           StellarModel::Column values) {
    if (meaning.log_base == 0) return values;
    for (double& value : values) value = std::pow(meaning.log_base, value);
    return values;
  }
  /// No star's radius or mass is so small a number in cgs units.
  static bool is_scaled(const ColumnMeaning& meaning, const StellarModel::Column& values,
                        double least = 1e4) {
    return meaning.units.empty() &&
           std::ranges::none_of(values, [&](double value) { return value >= least; });
  }

  /// The fingerprint's set of numbers, in its order. Neither may change, or no run would resume.
  /// So each factor is stamped as it comes out with the letters "rad" read as a 1.
  void stamp(const WordRows& rows) {
    std::vector<StellarModel::Member> done;
    for (std::size_t place = 0; place < headings_.size(); ++place) {
      const std::optional<ColumnMeaning> meaning = meaning_at(place);
      if (!meaning || !meaning->is_stamped || std::ranges::count(done, meaning->member) > 0)
        continue;
      const StellarModel::Column typed = model_.stamped(rows.column(place));
      const std::string units = replaced(replaced(meaning->units, "rad^2", "1"), "rad", "1");
      model_.stamped(needs_factor(*meaning) ? unit_factor(units, meaning->cgs_units).value_or(0)
                                            : 1);
      if (meaning->member != &StellarModel::mass ||
          !is_scaled(*meaning, plain_values(*meaning, typed)))
        done.push_back(meaning->member);
    }
  }

  /// Whether it is a MESA profile that another program wrote out again, without its header. Its
  /// names are then MESA's to the letter, and so are its units and the order of its rows.
  bool is_from_mesa(const WordRows& rows) const {
    const auto place_of = [&](std::string_view name) {
      return static_cast<std::size_t>(std::ranges::find(headings_, name, &Heading::name) -
                                      headings_.begin());
    };
    const auto has = [&](std::string_view name) { return place_of(name) < headings_.size(); };
    if (!has("zone") && !(has("logRho") && has("logT"))) return false;
    for (const auto& [name, most] :
         {std::pair{"radius_cm", never}, {"radius", 1e4}, {"logR", 4.0}}) {
      if (!has(name) || !headings_[place_of(name)].units.empty()) continue;
      const StellarModel::Column radius = rows.column(place_of(name));
      return radius.front() > radius.back() && radius.front() < most &&
             (has("logRho") || has("logT") || has("grada") || has("gradT"));
    }
    return false;
  }

  void read_as_mesa(const WordRows& rows) {
    Words names;
    for (const Heading& heading : headings_) names.push_back(heading.name);
    StellarModel profile{model_.origin, "MESA profile without its header"};
    read_mesa_columns({{}, {}, names, rows}, profile);
    profile.further(static_cast<double>(profile.fingerprint));
    profile.fingerprint = model_.fingerprint;
    profile.surface_radius = 0;
    model_ = profile;
  }

  void take(const ColumnMeaning& meaning, const std::string& name, StellarModel::Column typed) {
    using M = StellarModel;
    const std::optional<double> factor =
        needs_factor(meaning) ? model_unit_factor(meaning.units, meaning.cgs_units) : 1;
    if (!factor) {
      const std::string fault =
          fmt::format("column {} has the units {}, which stiles cannot convert to {}", name,
                      in_quotes(meaning.units), meaning.cgs_units);
      if (meaning.is_stamped) model_.refuse("the " + fault);
      model_.notes.push_back("Warning: the " + fault + ", and is left aside");
      return;
    }
    if (!meaning.is_stamped) {
      typed = model_.further(typed);
    } else if (meaning.member != &M::rotation) {
      typed = model_.if_computed(typed, name);
    }
    if (!is_computed(typed)) return;
    StellarModel::Column values = plain_values(meaning, typed);
    for (double& value : values) value *= *factor;

    if (meaning.member == &M::mass && is_scaled(meaning, values)) return;
    if (meaning.member == &M::marker) model_.marker_name = name;
    if (meaning.cgs_units == "erg s-1" && is_scaled(meaning, values, 1e12)) {
      for (double& value : values) value *= solar_luminosity;
      model_.notes.push_back(
          fmt::format("The column {} has no units, and is taken to be in Lsun", name));
    }
    if (is_fraction(meaning)) {
      model_.radius_unit = M::RadiusUnit::surface;
    } else if (meaning.member == &M::radius && is_scaled(meaning, values)) {
      const bool ends_at_1 = std::abs(std::fmax(values.front(), values.back()) - 1) <= 0.01;
      model_.radius_unit = ends_at_1 ? M::RadiusUnit::surface : M::RadiusUnit::unknown;
    }
    model_.*meaning.member = values;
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

bool is_data_row(const Line& line) {
  const std::string_view text = without_comment(line.text);
  const std::string row = plain_row(text, delimiter_of(text));
  const Words words = words_of(row);
  const auto numbers = std::ranges::count_if(
      words, [](std::string_view word) { return std::isfinite(number_in(word)); });
  return numbers >= 2 && 2 * numbers > std::ssize(words);
}

void read_plain_table(const Lines& lines, StellarModel& model) {
  model.format = "plain table";
  PlainTable(lines, model).read();
}

}  // namespace stiles
