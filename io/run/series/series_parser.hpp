// Reads series.csv as a run wrote it, or as a spreadsheet or an editor has saved it since.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace stiles {

struct SeriesTable {
  std::vector<std::string> names;  ///< time and step first
  std::vector<std::vector<double>> columns;
  bool has_other_lines = false;  ///< that are neither the header, nor rows, nor left by a crash
};

/// Those of the columns `known` that the text has, with the rows in order of their step. `known`
/// starts with time and step. Once rows in order have reached `last_step`, faulty lines are passed
/// over; before that they throw InputError, which names `origin` and the line.
SeriesTable parse_series(std::string_view text, const std::string& origin,
                         const std::vector<std::string>& known, std::int64_t last_step);

}  // namespace stiles
