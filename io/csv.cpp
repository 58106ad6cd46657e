#include "io/csv.hpp"

#include "io/words.hpp"

namespace stiles {

CsvRecord take_csv_record(std::string_view& text, char separator) {
  CsvRecord record{.cells = {""}, .end = CsvRecord::End::text};
  bool quoted = false;
  while (!text.empty()) {
    const char letter = text.front();
    text.remove_prefix(1);
    std::string& cell = record.cells.back();
    if (letter == '"' && quoted && text.starts_with('"')) {
      cell += letter;
      text.remove_prefix(1);
    } else if (letter == '"' && (quoted || trimmed(cell).empty())) {
      quoted = !quoted;
    } else if (quoted || (letter != separator && letter != '\n')) {
      cell += letter;
      if (letter == '\n') ++record.lines;
    } else if (letter == separator) {
      record.cells.emplace_back();
    } else {
      record.end = CsvRecord::End::line_feed;
      break;
    }
  }
  if (quoted) record.end = CsvRecord::End::open_quote;
  for (std::string& cell : record.cells) cell = std::string(trimmed(cell));
  return record;
}

}  // namespace stiles
