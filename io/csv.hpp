// Comma-separated values, as spreadsheets save them.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace stiles {

/// One line, or several if a cell in quotes holds line feeds.
struct CsvRecord {
  enum class End { line_feed, text, open_quote };

  std::vector<std::string> cells;  ///< without their quotes, and trimmed
  std::size_t lines = 1;
  End end = End::line_feed;
};

/// Takes the first record off `text`, whose lines end in line feeds.
CsvRecord take_csv_record(std::string_view& text, char separator);

}  // namespace stiles
