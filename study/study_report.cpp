#include "study/study_report.hpp"

#include <fmt/format.h>

#include "io/config/config_keys.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

std::string as_html(const std::string& text) {
  return replaced(replaced(replaced(text, "&", "&amp;"), "<", "&lt;"), ">", "&gt;");
}

/// Empty if either mark is missing.
std::string text_between(const std::string& text, const std::string& open,
                         const std::string& close) {
  const std::size_t begin = text.find(open);
  const std::size_t end = text.find(close, begin);
  if (end == std::string::npos) return "";
  return text.substr(begin + open.size(), end - begin - open.size());
}

std::string member_row(const Study& study, const Member& member, const std::string& outcome) {
  const Config& config = member.config;
  return fmt::format(
      "<tr><td>{}<td>{}<td>{}<td>{}<td>{}<td style=\"white-space: normal\">{}</tr>\n",
      as_html(member.name()), name_of(config.solver), format_grid(config.grid),
      readable_time(config.end_time), as_html(study.origin_of(member)), as_html(outcome));
}

}  // namespace

std::string study_page(const Study& study, const std::vector<std::string>& outcomes,
                       const std::string& figures) {
  std::string rows;
  for (std::size_t n = 0; n < outcomes.size(); ++n) {
    rows += member_row(study, study.members[n], outcomes[n]);
  }
  std::string warnings;
  for (const std::string& text : study.warnings)
    warnings += "<p>Warning: " + as_html(text) + "</p>";
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{0} · stiles</title><style>{1}</style><h1>Study: {0}</h1>
<div class=wide><table>
<tr><th>Member<th>Solver<th>Grid<th>Length<th>Starts from<th>Outcome</tr>
{2}</table></div>{3}</html>
)",
                     as_html(study.file.name), text_between(figures, "<style>", "</style>"), rows,
                     warnings + text_between(figures, "</h1>", "</html>"));
}

}  // namespace stiles
