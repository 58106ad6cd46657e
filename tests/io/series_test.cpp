#include "io/run/series/series.hpp"

#include <cmath>
#include <numbers>
#include <random>

#include "core/error.hpp"
#include "io/run/series/window.hpp"
#include "io/scratch_folder.hpp"
#include "tests/catch.hpp"

namespace stiles {

TEST_CASE("A series gives every bit back, and drops a row that is cut short", "[series]") {
  const ScratchFolder scratch;
  std::mt19937_64 random(5);
  std::vector<double> energies;
  std::string text = series_header();
  for (int step = 0; step < 200; ++step) {
    SeriesRow row;
    row.clock.step = step;
    row.diagnostics.kinetic_energy =
        std::exp(std::uniform_real_distribution(-600.0, 600.0)(random));
    energies.push_back(row.diagnostics.kinetic_energy);
    text += series_line(row);
  }
  replace_file(scratch / "series.csv", text + "12,3");
  CHECK(Series(scratch / "series.csv").column("kinetic_energy") == energies);
  CHECK_THROWS_AS(Series(scratch / "series.csv").column("absent"), InputError);
  replace_file(scratch / "series.csv", text + "12,3\n");
  CHECK_THROWS_AS(Series(scratch / "series.csv"), InputError);
}

TEST_CASE("A series that a spreadsheet saved reads the same", "[series]") {
  const ScratchFolder scratch;
  replace_file(scratch / "series.csv", "\xEF\xBB\xBFtime,step\r\n1.5E+03,2\r\n\r\n");
  const Series series(scratch / "series.csv");
  CHECK(series.column("time") == std::vector{1500.0});
  CHECK(series.column("step") == std::vector{2.0});
}

TEST_CASE("The default window is 40 rotations, or half of a shorter run", "[window]") {
  const double rate = 2 * std::numbers::pi / 10;
  CHECK_THAT(parse_window("", 1000, rate).begin, WithinRel(600.0, 1e-14));
  CHECK(parse_window("", 1000, rate).end == 1000);
  CHECK(parse_window("", 300, rate).begin == 150);
  CHECK(parse_window("", 1000, 0).begin == 500);
  CHECK_THAT(parse_window("2 rotations:", 1000, rate).begin, WithinRel(20.0, 1e-14));
}

}  // namespace stiles
