// series.csv: a header line, then rows of numbers.
#pragma once

#include <filesystem>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "io/run/series/series_parser.hpp"
#include "io/run/snapshot.hpp"

namespace stiles {

struct SeriesRow {
  Clock clock;
  StepReport last_step;
  double pressure_iterations = 0;  ///< the mean since the row before
  Diagnostics diagnostics;
  double acceleration = 1;  ///< the factor on the mean entropy's change
};

/// What decides a run's columns.
struct SeriesLayout {
  bool magnetic = false;
  bool driven = false;
  std::vector<std::string> tracers = {};

  static SeriesLayout of(const Config& config);
  std::vector<std::string> columns() const;
};

/// Both end in a newline. Numbers have the digits that give their bits back.
std::string series_header(const SeriesLayout& layout = {});
std::string series_line(const SeriesRow& row, const SeriesLayout& layout = {});

/// The complete rows of a series.csv in order of time, though it may still be growing, or have been
/// saved by a spreadsheet. Columns that stiles does not write are left out, and so are those of
/// scalars that the layout lacks. Faults throw InputError.
class Series {
 public:
  /// Leaves out the rows after `last_step`, and whatever else a crash has left there.
  explicit Series(std::filesystem::path path, SeriesLayout layout = {},
                  std::int64_t last_step = std::numeric_limits<std::int64_t>::max());

  std::size_t rows() const { return table_.columns.front().size(); }
  const std::vector<std::string>& names() const { return table_.names; }
  const std::vector<double>& column(std::string_view name) const;
  /// The rows as a run of that layout writes them, with NaN in any column that the file lacks. A
  /// time that has been rounded up beyond `latest` becomes that.
  std::string text(double latest = never) const;
  /// Whether replacing the file by text() loses nothing but later rows.
  bool is_as_written() const;
  bool has_later_rows() const { return has_later_rows_; }

 private:
  std::filesystem::path path_;
  SeriesLayout layout_;
  SeriesTable table_;
  bool has_later_rows_ = false;
};

}  // namespace stiles
