// series.csv: a header line, then rows of numbers.
#pragma once

#include <filesystem>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "io/run/snapshot.hpp"

namespace stiles {

struct SeriesRow {
  Clock clock;
  StepReport last_step;
  double pressure_iterations = 0;  ///< the mean since the row before
  Diagnostics diagnostics;
};

/// Both end in a newline. Numbers have the digits that give their bits back.
std::string series_header(bool magnetic = false);
std::string series_line(const SeriesRow& row);

/// The complete rows of a series.csv, which may still be growing. Faults throw InputError.
class Series {
 public:
  /// Reads no further than the row of `last_step`, since a crash may have left anything after it.
  explicit Series(std::filesystem::path path,
                  std::int64_t last_step = std::numeric_limits<std::int64_t>::max());

  std::size_t rows() const { return columns_.empty() ? 0 : columns_.front().size(); }
  const std::vector<std::string>& names() const { return names_; }
  const std::vector<double>& column(std::string_view name) const;
  /// The rows as a run writes them, with NaN in any column that the file lacks.
  std::string text(bool magnetic = false) const;

 private:
  void add_row(const std::vector<std::string_view>& cells, std::size_t line);

  std::filesystem::path path_;
  std::vector<std::string> names_;
  std::vector<std::vector<double>> columns_;
};

}  // namespace stiles
