#include "io/run/series/series_parser.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <map>
#include <optional>
#include <utility>

#include "core/error.hpp"
#include "io/csv.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

struct SeriesHeader {
  char separator;
  std::vector<std::string> cells;  ///< spelt as stiles spells them
  std::size_t line;
};

std::vector<std::string> as_column_names(std::vector<std::string> cells) {
  for (std::string& cell : cells) cell = replaced(lower_case(cell), " ", "_");
  return cells;
}

/// It may stand below a title, or have been sorted among the rows.
std::optional<SeriesHeader> find_series_header(std::string_view text) {
  for (std::size_t line = 1; !text.empty(); ++line) {
    const std::string_view whole = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(whole.size() + 1, text.size()));
    for (const char separator : {',', ';', '\t', '|'}) {
      std::string_view rest = whole;
      const auto cells = as_column_names(take_csv_record(rest, separator).cells);
      if (std::ranges::count(cells, "time") > 0 && std::ranges::count(cells, "step") > 0) {
        return SeriesHeader{separator, cells, line};
      }
    }
  }
  return {};
}

std::optional<double> number_in_cell(const std::string& cell) {
  const std::string text = replaced(replaced(cell, ",", "."), "\u2212", "-");
  const char* const end = text.data() + text.size();
  double value = 0;
  const auto parsed = std::from_chars(text.data() + (text.starts_with('+') ? 1 : 0), end, value);
  if (parsed.ec != std::errc() || parsed.ptr != end) return {};
  return value;
}

class SeriesParser {
 public:
  SeriesParser(std::string origin, SeriesHeader header, const std::vector<std::string>& known)
      : origin_(std::move(origin)), header_(std::move(header)) {
    for (const std::string& name : known) {
      const auto found = std::ranges::find(header_.cells, lower_case(name));
      if (found == header_.cells.end()) continue;
      if (std::ranges::count(header_.cells, *found) > 1) {
        refuse(header_.line, fmt::format("two columns are called {}; rename one", name));
      }
      table_.names.push_back(name);
      places_.push_back(found - header_.cells.begin());
    }
  }

  SeriesTable parse(std::string_view text, double last_step) {
    bool in_order = true;
    for (std::size_t line = 1; !text.empty();) {
      const CsvRecord record = take_csv_record(text, header_.separator);
      const double step_before = rows_.empty() ? -1 : rows_.back().step();
      try {
        add(record, line);
      } catch (const InputError&) {
        // A crash leaves zeros, or a last line that is cut short.
        const auto has_zero = [](const std::string& cell) { return cell.find('\0') != cell.npos; };
        const bool is_debris = std::ranges::any_of(record.cells, has_zero) ||
                               (record.end == CsvRecord::End::text && is_cut_short(record));
        if (!is_debris && !(in_order && step_before >= last_step)) throw;
        table_.has_other_lines |= !is_debris;
      }
      if (!rows_.empty() && rows_.back().step() < step_before) in_order = false;
      line += record.lines;
    }
    order_rows();
    table_.columns.resize(places_.size());
    for (const Row& row : rows_) {
      for (std::size_t n = 0; n < places_.size(); ++n) table_.columns[n].push_back(row.values[n]);
    }
    return std::move(table_);
  }

 private:
  struct Row {
    std::vector<double> values;
    std::size_t line;

    double time() const { return values[0]; }
    double step() const { return values[1]; }
  };

  [[noreturn]] void refuse(std::size_t line, const std::string& fault) const {
    throw InputError(fmt::format("{}:{}: {}", origin_, line, fault));
  }

  /// Whether it may be the beginning of a row that a run is writing.
  bool is_cut_short(const CsvRecord& record) const {
    const std::size_t cells = record.cells.size();
    return header_.separator == ',' &&
           (cells < header_.cells.size() ||
            (cells == header_.cells.size() && !number_in_cell(record.cells.back())));
  }

  void add(const CsvRecord& record, std::size_t line) {
    if (record.end == CsvRecord::End::open_quote) refuse(line, "a quote is never closed");
    const std::vector<std::string>& cells = record.cells;
    const auto cell = [&](std::size_t place) { return place < cells.size() ? cells[place] : ""; };
    if (line == header_.line || lower_case(cell(places_[1])) == "step") return;
    const auto is_blank = [&](std::size_t place) { return cell(place).empty(); };
    const bool is_title = line < header_.line && !number_in_cell(cell(places_[1]));
    if (is_title || std::ranges::all_of(places_, is_blank)) {
      table_.has_other_lines |= std::ranges::count(cells, "") < std::ssize(cells);
      return;
    }

    std::size_t filled = cells.size();
    while (cells[filled - 1].empty()) --filled;
    if (cells.size() <= std::ranges::max(places_) || filled > header_.cells.size()) {
      refuse(line, fmt::format("expected {} values, but found {}", header_.cells.size(), filled));
    }
    Row row{{}, line};
    for (std::size_t n = 0; n < places_.size(); ++n) {
      row.values.push_back(read_cell(cells[places_[n]], table_.names[n], line));
    }
    if (!std::isfinite(row.time()) || !(row.step() >= 0) || std::fmod(row.step(), 1) != 0) {
      refuse(line, "a row needs a time and a whole step; remove any row that you have added");
    }
    rows_.push_back(std::move(row));
  }

  double read_cell(const std::string& cell, const std::string& name, std::size_t line) {
    if (cell.empty()) return std::numeric_limits<double>::quiet_NaN();
    for (const char mark : {'.', ','}) {
      if (cell.find(mark) != std::string::npos) marked_cells_.try_emplace(mark, cell);
    }
    if (marked_cells_.size() > 1) {
      refuse(line,
             fmt::format("the numbers have both points, as in {}, and commas, as in {}; save the "
                         "file with one decimal mark and no thousands separators",
                         in_quotes(marked_cells_['.']), in_quotes(marked_cells_[','])));
    }
    const std::optional<double> value = number_in_cell(cell);
    if (!value) refuse(line, fmt::format("{} is not a number, but {}", name, in_quotes(cell)));
    return *value;
  }

  void order_rows() {
    std::ranges::sort(rows_, {}, [](const Row& row) { return std::pair(row.step(), row.line); });
    const auto same_value = [](double a, double b) {
      return a == b || (std::isnan(a) && std::isnan(b));
    };
    const auto same_row = [&](const Row& a, const Row& b) {
      return std::ranges::equal(a.values, b.values, same_value);
    };
    rows_.erase(std::unique(rows_.begin(), rows_.end(), same_row), rows_.end());
    for (std::size_t n = 1; n < rows_.size(); ++n) {
      const Row& before = rows_[n - 1];
      const Row& row = rows_[n];
      if (row.step() == before.step()) {
        refuse(row.line, fmt::format("step {} is in line {} too, with other values; were the steps "
                                     "rounded, or two runs joined?",
                                     row.step(), before.line));
      }
      if (row.time() < before.time()) {
        refuse(row.line, fmt::format("it has a later step than line {}, but an earlier time; was a "
                                     "column sorted without the others?",
                                     before.line));
      }
    }
  }

  std::string origin_;
  SeriesHeader header_;
  std::vector<std::size_t> places_;           // of the table's columns, among the cells
  std::map<char, std::string> marked_cells_;  // the first with a point, and with a comma
  std::vector<Row> rows_;
  SeriesTable table_;
};

}  // namespace

SeriesTable parse_series(std::string_view text, const std::string& origin,
                         const std::vector<std::string>& known, std::int64_t last_step) {
  if (trimmed(text).empty()) return {{"time", "step"}, {{}, {}}};
  const std::optional<SeriesHeader> header = find_series_header(text);
  if (!header) {
    throw InputError(fmt::format(
        "{}: no line names the columns time and step; it must be CSV text, with its header",
        origin));
  }
  return SeriesParser(origin, *header, known).parse(text, static_cast<double>(last_step));
}

}  // namespace stiles
