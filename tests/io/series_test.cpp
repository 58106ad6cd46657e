#include "io/run/series/series.hpp"

#include <cmath>
#include <numbers>
#include <random>

#include "core/error.hpp"
#include "io/run/series/gaps.hpp"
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
  Config config;
  config.star.rotation_rate = 2 * std::numbers::pi / 10;
  config.build_background();
  CHECK_THAT(parse_window("", 1000, config).begin, WithinRel(600.0, 1e-14));
  CHECK(parse_window("", 1000, config).end == 1000);
  CHECK(parse_window("", 300, config).begin == 150);
  CHECK_THAT(parse_window("2 rotations:", 1000, config).begin, WithinRel(20.0, 1e-14));
  config.star.rotation_rate = 0;
  CHECK(parse_window("", 1000, config).begin == 500);
}

TEST_CASE("The default window leaves accelerated time out, or says that it cannot", "[window]") {
  const Config config;
  for (const auto& [until, begin, warnings] :
       {std::tuple{100.0, 500, 0U}, {800.0, 800, 0U}, {never, 500, 1U}}) {
    CHECK(parse_window("", 1000, config, until).begin == begin);
    CHECK(window_warnings("", 1000, config, until).size() == warnings);
  }
  CHECK(window_warnings("700s:", 1000, config, 800).size() == 1);
}

TEST_CASE("A gap is a stretch without records, and no change of their pace", "[window]") {
  std::vector<double> times;
  for (int time = 20; time <= 80; time += time < 50 ? 1 : 3) times.push_back(time);
  CHECK(find_gaps(times, {19, 82}).empty());
  CHECK(find_gaps(times, {0, 100}).size() == 2);
  std::erase_if(times, [](double time) { return 30 < time && time < 35; });
  CHECK(find_gaps(times, {36, 80}).empty());
  const Window longest = longest_unbroken(times, {0, 100});
  CHECK((longest.begin == 35 && longest.end == 80));
  CHECK(gap_warnings("they", times, {0, 100}).at(0).starts_with("they miss 45% of the window"));
}

}  // namespace stiles
