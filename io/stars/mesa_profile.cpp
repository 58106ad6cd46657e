// MESA's profileN.data: a header, and then the columns that the user chose, surface first.
#include <algorithm>
#include <cctype>

#include "io/stars/formats.hpp"
#include "io/stars/mesa_columns.hpp"

namespace stiles {

bool is_mesa(const Lines& lines) {
  const Words first = words_of(lines[0].text);
  for (std::size_t n = 0; n < first.size(); ++n) {
    if (first[n] != std::to_string(n + 1)) return false;
  }
  return lines.size() == 1 || std::isalpha(static_cast<unsigned char>(lines[1].text[0])) != 0;
}

void read_mesa(const Lines& lines, StellarModel& model) {
  model.format = "MESA profile";
  if (lines.size() < 6)
    model.refuse("it ends within the header of a MESA profile; the file is truncated");
  const Words names = words_of(lines[4].text);
  for (const std::string_view name : {"model_number", "star_age", "log_Teff"}) {
    if (std::ranges::count(names, name) == 0 || std::ranges::count(names, "zone") > 0) continue;
    model.refuse(
        "it is a MESA history, with a row for each time; give a profile, such as "
        "LOGS/profile1.data");
  }
  const WordRows rows(std::span{lines}.subspan(5), std::max<std::size_t>(names.size(), 1), model);
  read_mesa_columns({words_of(lines[1].text), words_of(lines[2].text), names, rows}, model);
}

}  // namespace stiles
