// FGONG: four lines of comment, a line of counts, the global values, and then those of each point.
#include <algorithm>
#include <cmath>

#include "io/stars/formats.hpp"

namespace stiles {
namespace {

Lines::const_iterator fgong_counts(const Lines& lines) {
  return std::ranges::find(lines, 5U, &Line::number);
}

}  // namespace

bool is_fgong(const Lines& lines) {
  const auto counts = fgong_counts(lines);
  return counts != lines.end() && starts_with_count(counts->text, 4, 4) &&
         counts->text.find_first_not_of("0123456789 \t") == std::string_view::npos &&
         (counts + 1 == lines.end() || touching_numbers(counts[1].text).size() != 4);
}

void read_fgong(const Lines& lines, StellarModel& model) {
  model.format = "FGONG";
  const auto header = fgong_counts(lines);
  const std::vector<double> counts = touching_numbers(header->text);
  std::vector<double> values;
  for (const Line& line : std::span(header + 1, lines.end())) {
    for (const double value : touching_numbers(line.text)) values.push_back(value);
  }
  require_count(model, values.size(), counts[1] + counts[0] * counts[2], "numbers");
  if (counts[1] < 2 || counts[2] < 15)
    model.refuse("an FGONG file needs 2 global values, and 15 at each point");
  const auto globals = static_cast<std::size_t>(counts[1]);
  const auto width = static_cast<std::size_t>(counts[2]);
  const auto written = [&](std::size_t number) {
    StellarModel::Column column;
    for (std::size_t n = globals + number - 1; number <= width && n < values.size(); n += width)
      column.push_back(values[n]);
    return column;
  };
  const auto variable = [&](std::size_t number) {
    StellarModel::Column column = written(number);
    // One that the code did not compute is left at zero.
    if (number > 5 && std::ranges::count(column, 0) == std::ssize(column)) column.clear();
    model.stamped(column);
    return number > 5 ? model.if_computed(column, std::to_string(number)) : column;
  };
  model.total_mass = model.stamped(values[0]);
  model.surface_radius = model.stamped(values[1]);
  if (globals >= 15) model.gravitational_constant = model.stamped(values[14]);
  model.radius = variable(1);
  model.mass = variable(2);
  for (double& mass : model.mass) mass = model.total_mass * std::exp(mass);
  model.temperature = variable(3);
  model.pressure = variable(4);
  model.density = variable(5);
  model.gamma_1 = variable(10);
  model.nabla_ad = variable(11);
  model.delta = variable(12);
  model.heat_capacity = variable(13);
  model.discriminant = variable(15);
  if (globals >= 3) model.total_luminosity = model.further(values[2]);
  model.hydrogen = model.further(written(6));
  model.luminosity = model.further(written(7));
  model.opacity = model.further(written(8));
  model.nuclear_heat = model.further(written(9));
  model.metals = model.further(written(17));
}

}  // namespace stiles
