#include "io/config/config.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cmath>
#include <fstream>
#include <numbers>
#include <random>

#include "core/error.hpp"
#include "io/config/config_changes.hpp"
#include "io/config/config_keys.hpp"
#include "io/config/shipped_configs.hpp"
#include "tests/catch.hpp"

using namespace stiles;

namespace {

/// A temporary folder of configurations.
class ConfigFolder {
 public:
  ConfigFolder() { std::filesystem::create_directories(path_ / "sub"); }
  ~ConfigFolder() { std::filesystem::remove_all(path_); }

  std::string write(const std::string& name, const std::string& text) const {
    std::ofstream(path_ / name, std::ios::binary) << text;
    return path_ / name;
  }

 private:
  std::filesystem::path path_ =
      std::filesystem::temp_directory_path() / fmt::format("stiles-config-{}", getpid());
};

void check_refusal(const std::function<void()>& work, const std::vector<std::string>& parts) {
  std::string message = "accepted";
  try {
    work();
  } catch (const InputError& error) {
    message = error.what();
  }
  for (const std::string& part : parts) {
    CAPTURE(message, part);
    CHECK(message.find(part) != std::string::npos);
  }
}

void check_text_refusal(const std::string& text, const std::vector<std::string>& parts) {
  CAPTURE(text);
  check_refusal([&] { parse_config(text, "a.yaml"); }, parts);
}

}  // namespace

TEST_CASE("An empty configuration has the star of E1, and the name of its file") {
  const Config config = parse_config("# nothing\n", "some/folder/my run.yaml");
  CHECK(config.name == "my run");
  CHECK(changes_that_bar_resuming(config, load_config("E1")).empty());
}

TEST_CASE("The shipped configurations are the paper's cases") {
  for (const auto& [name, text] : shipped_configs()) CHECK(load_config(name).name == name);
  CHECK(load_config("E1").grid == GridSize{51, 64, 128});
  CHECK(load_config("E2-paper").grid == GridSize{101, 128, 256});
  CHECK(load_config("E2").stepping.fixed_step == 0);
  CHECK(load_config("E1-paper").stepping.fixed_step == 900);
  CHECK(load_config("E2-paper").stepping.fixed_step == 450);
}

TEST_CASE("Units are converted, and rotations follow the final rotation rate") {
  const Config config =
      load_config("E1", {"time.end=3 rotations", "star.rotation_rate=1e-5", "star.radius=2Rsun",
                         "forcing.cooling_time=none", "time.max_step=90min"});
  CHECK_THAT(config.end_time, WithinRel(6e5 * std::numbers::pi, 1e-15));  // round-off
  CHECK(config.star.radius == 2 * 6.9599e10);
  CHECK(config.stepping.max_step == 5400);
  CHECK(std::isinf(config.forcing.cooling_time));
  CHECK(parse_duration("300d", {{.rotation_rate = 0}, {}}) == 300 * 86400);
  CHECK(parse_duration("2 yr", {{.rotation_rate = 0}, {}}) == 730.5 * 86400);
  check_refusal([] { parse_duration("1 rotations", {{.rotation_rate = 0}, {}}); },
                {"star.rotation_rate is 0"});
  check_refusal([] { parse_duration("-1", {{.rotation_rate = 0}, {}}); }, {"negative"});
}

TEST_CASE("A refusal names file, line, key and rule") {
  check_text_refusal("grid:\n  lattitude: 3", {"a.yaml:2:", "grid.lattitude", "is grid.latitude"});
  check_text_refusal("\n\ngird: {radius: 9}", {"a.yaml:3:", "nearest valid key is grid"});
  check_text_refusal("courant: 0.5", {"nearest valid key is time.courant"});
  check_text_refusal("grid:\n  longitude: 9", {"a.yaml:2: grid.longitude:", "even", "'9'"});
  check_text_refusal("grid: {radius: 9.5}", {"grid.radius", "whole number"});
  check_text_refusal("grid: {radius: many}", {"grid.radius", "must be a number"});
  check_text_refusal("grid: {radius: [9]}", {"grid.radius", "not a list"});
  check_text_refusal("grid: {radius: }", {"grid.radius", "no value"});
  check_text_refusal("grid: 64", {"a.yaml:1: grid:", "section"});
  check_text_refusal("star: {aspect_ratio: 1}", {"at least 0 and below 1"});
  check_text_refusal("star: {mass: 1 Rsun}", {"star.mass", "g or Msun"});
  check_text_refusal("time: {step: 0}", {"time.step", "above 0", "auto"});
  check_text_refusal("output: {checkpoint_every: 2 rotations}", {"s, min, h, d or yr"});
  check_text_refusal("numerics: {mpdata: {variant: iga}}", {"abs or gauge"});
  check_text_refusal("numerics: {mpdata: {limiter: 2}}", {"true or false"});
  check_text_refusal("initial: {seed: -1}", {"initial.seed", "negative"});
  check_text_refusal("name: ../up", {"a.yaml:1: name:", "folder name"});
  check_text_refusal("name: a\ngrid: {radius: 9", {"a.yaml:2:", "not valid YAML"});
  check_text_refusal("- 1", {"a.yaml:1:", "key: value"});
  check_refusal([] { load_config("E1", {"grid.radius=2"}); }, {"--set: grid.radius:", "from 4"});
  check_refusal([] { load_config("E1", {"grid.radius"}); }, {"KEY=VALUE"});
  check_refusal([] { load_config("E3"); }, {"E3: not found", "quickstart"});
}

TEST_CASE("Rules between keys are checked") {
  check_text_refusal("\ninitial: {kind: file}", {"a.yaml:2: initial.kind:", "initial.path"});
  check_text_refusal("initial: {path: a.nc}", {"a.yaml:1: initial.path:", "kind: file"});
  check_text_refusal("star: {density_scale_heights: 5000}", {"density_scale_heights", "finite"});
  check_text_refusal("grid: {radius: 2000, latitude: 2000, longitude: 2000}", {"8e+09 points"});
}

TEST_CASE("A child overrides its parent key by key, and paths start at the file that gives them") {
  const ConfigFolder folder;
  const std::filesystem::path parent = folder.write(
      "sub/base.yaml", "extends: E2\nname: base\ninitial: {kind: file, path: start.nc}");
  const std::string child = folder.write("child.yaml", "extends: sub/base\ngrid: {radius: 9}");

  const Config config = load_config(child, {"grid.latitude=8", "grid={latitude: 12}"});
  CHECK(config.name == "child");
  CHECK(config.grid == GridSize{9, 12, 256});
  CHECK(config.initial.path == parent.parent_path() / "start.nc");
  CHECK(load_config(child, {"initial.path=a: #.nc"}).initial.path ==
        std::filesystem::current_path() / "a: #.nc");
  CHECK(load_config(child, {"initial.kind=noise"}).initial.path.empty());
  CHECK(load_config(folder.write("E2.yaml", "extends: E2")).grid.radius == 101);

  folder.write("sub/base.yaml", "\ngrid: {longitude: 7}");
  check_refusal([&] { load_config(child); }, {"base.yaml:2: grid.longitude:"});
  folder.write("sub/base.yaml", "extends: ../child.yaml");
  check_refusal([&] { load_config(child); }, {"base.yaml:1: extends:", "cycle"});
}

TEST_CASE("The resolved configuration gives the same bits back") {
  std::mt19937_64 random(7);
  std::uniform_real_distribution<double> exponent(-12, 12);
  const auto any_size = [&] { return std::pow(10.0, exponent(random)); };
  for (const char* name : {"007", "true", "it's #1: é", "null", "~", "[a]"}) {
    Config config;
    config.name = name;
    config.initial = {InitialKind::file, 0, random(), std::string("/a b/") + name, {}, {}, {}};
    config.numerics.advection = {mpdata::Variant::gauge, 1, false};
    for (int trial = 0; trial < 20; ++trial) {
      config.end_time = any_size();
      config.star.mass = 1e30 * any_size();
      config.forcing.entropy_drop = -any_size();
      const Config back = parse_config(to_yaml(config), "config.yaml");
      REQUIRE(back.end_time == config.end_time);
      REQUIRE(back.star.mass == config.star.mass);
      REQUIRE(back.forcing.entropy_drop == config.forcing.entropy_drop);
      REQUIRE(back.initial.seed == config.initial.seed);
      REQUIRE(back.initial.path == config.initial.path);
      REQUIRE(back.name == name);
      REQUIRE(to_yaml(back) == to_yaml(config));
    }
  }
}

TEST_CASE("Only a change of physics, grid or method bars resuming") {
  const Config before = load_config("E1");
  const std::vector<std::string> harmless{"name=b",
                                          "time.end=1yr",
                                          "output.series_every=2d",
                                          "initial.seed=2",
                                          "numerics.precision=single",
                                          "time.step=1h",
                                          "time.max_step=2h",
                                          "time.courant=0.4",
                                          "numerics.pressure.tolerance=1e-7",
                                          "magnetic.seed.amplitude=3",
                                          "magnetic.inner_wall=radial"};
  const Config after = load_config("E1", harmless);
  CHECK(changed_keys(before, after).size() == harmless.size());
  CHECK(changes_that_bar_resuming(before, after).empty());

  const auto changes = changes_that_bar_resuming(
      load_config("E1", {"magnetic.enabled=true"}),
      load_config("E1", {"magnetic.enabled=true", "magnetic.inner_wall=radial", "grid.radius=9"}));
  REQUIRE(changes.size() == 2);
  CHECK(changes[0].key == "magnetic.inner_wall");
  CHECK(changes[1].before == "51");
  CHECK(changes[1].after == "9");
}

TEST_CASE("The longest step follows the star's own rates") {
  const auto longest = [](const std::vector<std::string>& keys) {
    return load_config("E1", keys).mpdata_setup().stepping.longest();
  };
  CHECK(longest({}) == 25200);
  CHECK(load_config("quickstart").spectral_setup().stepping.longest() == 25200);
  CHECK(longest({"star.rotation_rate=0"}) == 25200);
  CHECK(longest({"star.rotation_rate=0", "forcing.entropy_drop=0"}) == 25200);
  CHECK(longest({"star.rotation_rate=1e-3", "time.max_step=4h"}) == 14400);
  CHECK(longest({"forcing.cooling_time=10h"}) == 3600);
  CHECK(longest({"forcing.stable_layer={top: 0.75, buoyancy_frequency: 1e-3}"}) ==
        longest({"forcing.stable_layer={top: 0.75, buoyancy_frequency: 1e-6}"}));
  // The equations keep their form when Ω and √ΔS change by one factor, and the times by its
  // inverse.
  for (const double factor : {1e-3, 0.3, 27.0, 1e5}) {
    for (const auto& [rotation, drop] :
         {std::pair{1.0, 1.0}, {0.0, 1.0}, {0.1, -1.0}, {1.0, 0.1}}) {
      const double step =
          longest({fmt::format("star.rotation_rate={}", 6.488e-6 * factor * rotation),
                   fmt::format("forcing.entropy_drop={}", 2000 * factor * factor * drop),
                   "forcing.cooling_time=none"});
      CHECK_THAT(step * factor, WithinRel(25200.0, 1e-12));  // round-off
    }
  }
}

TEST_CASE("A time is shown in a unit that suits its size") {
  CHECK(readable_time(0.002) == "0.002 s");
  CHECK(readable_time(1200) == "20 min");
  CHECK(readable_time(14400) == "4 h");
  CHECK(readable_time(1000 * 86400.0) == "1000 d");
  CHECK(readable_time(1200 * 365.25 * 86400) == "1200 yr");
}

TEST_CASE("A list holds each item to the item's rule") {
  std::vector<int> degrees{1};
  const value::Binding list =
      value::list(degrees, [](int& degree) { return value::integer(degree, 0, 20); });
  const auto read = [&](const std::string& assignment) {
    value::read_setting("l", list, parse_override(assignment, {"l"}).at("l"));
  };
  read("l=[14, 17]");
  CHECK(degrees == std::vector{14, 17});
  CHECK(list.write() == "[14, 17]");
  read("l=3");
  CHECK(degrees == std::vector{3});
  check_refusal([&] { read("l=[3, 21]"); }, {"from 0 to 20"});
}

TEST_CASE("Numbers are read as people type them") {
  for (const char* typed : {"064", "+64", "64.0", "6.4e1", "6.4D+1", "640d-1", "'64'"}) {
    CHECK(parse_config(fmt::format("grid.radius: {}", typed), "a").grid.radius == 64);
    CHECK(parse_config(fmt::format("initial.seed: {}", typed), "a").initial.seed == 64);
  }
  CHECK(parse_config("time: {courant: 1d-3}", "a").stepping.courant == 1e-3);
  CHECK(parse_config("time: {courant: .5}", "a").stepping.courant == 0.5);
  CHECK_FALSE(parse_config("numerics.mpdata.limiter: .FALSE.", "a").numerics.advection.limiter);
  CHECK(parse_duration("1d", {{.rotation_rate = 0}, {}}) == 86400);
  CHECK(parse_duration("1d3", {{.rotation_rate = 0}, {}}) == 1000);
  CHECK(parse_duration("1d1d", {{.rotation_rate = 0}, {}}) == 864000);
}

TEST_CASE("What YAML would misread in silence is refused with its cause") {
  check_text_refusal("grid:\n  radius: 9\n  radius: 11", {"a.yaml:3:", "duplicate", "a.yaml:2"});
  check_text_refusal("time: {end: 1}\ntime: {step: 1}", {"a.yaml:2: time:", "duplicate"});
  check_text_refusal("time: {end: 1}\ntime.end: 2", {"a.yaml:2: time.end:", "duplicate"});
  for (const char* typed : {".nan", "NaN", "-.inf", "Infinity"}) {
    check_text_refusal(fmt::format("forcing.entropy_drop: {}", typed), {"finite"});
  }
  check_text_refusal("star.mass: 1e999", {"range"});
  check_text_refusal("time.courant: 0,5", {"time.courant", "decimal comma"});
  check_text_refusal("time: {end: 1,5 d}", {"decimal comma"});
  check_text_refusal("time.end: 1 000", {"time.end", "must be a number"});
  check_text_refusal("grid: {radius:9}", {"space after the colon"});
  check_text_refusal("name: a\n---\nname: b", {"a.yaml:3:", "second YAML document"});
  check_text_refusal("name: a\n---\n---\nname: b", {"second YAML document"});
  check_text_refusal("{name: a},\n", {"a.yaml:1:"});
  check_text_refusal(",", {"a.yaml:1:"});
  check_text_refusal("time: {<<: {end: 1}}", {"merge keys"});
  check_text_refusal("numerics: &a {mpdata: *a}", {"unknown key"});
}

TEST_CASE("A mistyped configuration is refused, or else is one that can be written and read") {
  const std::string clean = shipped_configs().at("E1");
  const std::string typos = " \n\t:,-[]{}#&*!|>'\"%?.0e";
  std::mt19937 random(11);
  int refused = 0;
  constexpr int trials = 1000;
  for (int trial = 0; trial < trials; ++trial) {
    std::string text = clean;
    for (int n = 0; n <= trial % 3; ++n)
      text[random() % text.size()] = typos[random() % typos.size()];
    CAPTURE(text);
    std::string resolved;
    try {
      resolved = to_yaml(parse_config(text, "a.yaml"));
    } catch (const InputError& error) {
      REQUIRE(std::string(error.what()).starts_with("a.yaml:"));
      ++refused;
      continue;
    }
    REQUIRE(to_yaml(parse_config(resolved, "a.yaml")) == resolved);
  }
  CHECK((0 < refused && refused < trials));
}
