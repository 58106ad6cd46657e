#include <zlib.h>

#include <fstream>
#include <random>

#include "core/error.hpp"
#include "io/config/config.hpp"
#include "io/scratch_folder.hpp"
#include "io/stars/number_text.hpp"
#include "io/words.hpp"
#include "tests/catch.hpp"
#include "tests/norm.hpp"
#include "tests/stars/toy_star.hpp"

namespace stiles {
namespace {

using testing::ToyStar;

/// Holds a model's text in a file, whose name says nothing of its format.
class ModelFile {
 public:
  Config load(const std::string& text,
              std::vector<std::string> keys = {"star.table.bottom=0.6"}) const {
    std::ofstream(path(), std::ios::binary) << text;
    keys.push_back("star.table.path=" + path());
    return parse_config("", "toy", keys);
  }

  std::string refusal(const std::string& text, const std::vector<std::string>& keys = {}) const {
    try {
      load(text, keys);
    } catch (const InputError& error) {
      return error.what();
    }
    return "accepted";
  }

  std::string gzipped(const std::string& text) const {
    gzFile file = gzopen(path().c_str(), "wb");
    gzwrite(file, text.data(), text.size());
    gzclose(file);
    std::ifstream stream(path(), std::ios::binary);
    return {std::istreambuf_iterator<char>(stream), {}};
  }

 private:
  std::string path() const { return folder_ / "model"; }

  ScratchFolder folder_;
};

std::vector<std::string> exact_formats(const ToyStar& star) {
  return {star.gyre(1),
          star.gyre(19),
          star.gyre(101),
          star.gyre(120),
          star.fgong(false),
          star.fgong(true),
          star.mesa(false, {"brunt_N2", "grada"}),
          star.mesa(true, {"grada", "brunt_N2"}),
          star.plain()};
}

/// `n2_error` is a fraction of the largest N².
void check_against(const ToyStar& star, const Background& background, double base_error,
                   double n2_error) {
  testing::MaxNorm values;
  testing::MaxNorm slopes;
  testing::MaxNorm n2;
  for (int n = 0; n <= 90; ++n) {
    const double x = 0.6 + 0.004 * n;
    const ToyStar::Point exact = star.at(x);
    const double r = exact.r;
    values.add(background.density(r) / exact.density - 1);
    values.add(background.temperature(r) / exact.temperature - 1);
    values.add(background.gravity(r) / exact.gravity - 1);
    values.add(background.buoyancy(r) * ToyStar::heat_capacity / exact.gravity - 1);
    const double pressure_slope = -exact.density * exact.gravity / exact.pressure;
    slopes.add(background.density_slope(r) / ((1 - exact.nabla) * pressure_slope) - 1);
    slopes.add(background.temperature_slope(r) / (exact.nabla * pressure_slope) - 1);
    n2.add(background.buoyancy(r) * background.ambient_entropy_gradient(r) - exact.n2);
  }
  // MESA's values move from centres to faces with an error of (Δr/H)²/8, which is 1.5e-4 at the top
  // of the coarsest toy. The slopes have a kink at the base, which the spline rounds.
  CHECK(values.value() < 5e-4);
  CHECK(slopes.value() < 5e-3);
  CHECK(n2.value() < n2_error * star.at(0.6).n2);
  CHECK_THAT(background.convection_zone().base / star.radius, WithinAbs(star.base, base_error));
}

}  // namespace

TEST_CASE("Every format gives the star that was written in it", "[stars]") {
  std::mt19937 random(1);
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  const ModelFile file;
  for (int trial = 0; trial < 3; ++trial) {
    const ToyStar star{std::pow(10, between(30, 34)), std::pow(10, between(9, 12)),
                       between(0.68, 0.85), static_cast<int>(between(300, 400))};
    for (const std::string& text : exact_formats(star)) {
      INFO(text.substr(0, 200));
      // The base is known to one spacing of the points.
      check_against(star, file.load(text).background, 0.6 / (star.points - 1), 0.02);
    }
  }
}

TEST_CASE("A MESA profile without N² gives its zone from the columns it has", "[stars]") {
  const ToyStar star;
  const ModelFile file;
  using Names = std::vector<std::string>;
  for (const Names& extra : {Names{"gradr", "grada", "gradT"},
                             {"gradT", "grada"},
                             {"gamma1"},
                             {"mixing_type", "grada"}}) {
    INFO(extra.front());
    check_against(star, file.load(star.mesa(true, extra)).background, 0.005, 0.08);
    CHECK(file.refusal(star.mesa(true, extra), {"forcing.entropy_drop=table"}).find("gives N²") !=
          std::string::npos);
  }
  const std::string bare = star.mesa(true, {});
  // The toy has no radiation pressure, so it must be too cool for any to be allowed for. Its excess
  // passes the threshold 0.005 R below the base, and its points are 0.0015 R apart.
  const std::string cool = ToyStar{.mass = 1.5e32}.mesa(true, {});
  CHECK_THAT(file.load(cool, {}).star.table.taken.base, WithinAbs(star.base, 0.008));
  const Config config = file.load(bare, {"star.table.bottom=0.7"});
  const double r = 0.8 * star.radius;
  CHECK_THAT(config.background.buoyancy(r),
             WithinRel(star.at(0.8).gravity / ToyStar::heat_capacity, 1e-3));
  CHECK(to_yaml(config).find("looks radiative") == std::string::npos);
  CHECK(to_yaml(file.load(bare)).find("looks radiative") != std::string::npos);
}

TEST_CASE("The ambient entropy is the model's own, or prescribed, and N is capped", "[stars]") {
  const ToyStar star;
  const ModelFile file;
  const Background own = file.load(star.gyre(101), {"forcing.entropy_drop=table"}).background;
  // dS/d ln T = 1e-6 c_p along the toy's adiabat. N² is taken to be zero at the very base, which
  // costs half of one of the 40 intervals, where the gradient is gentlest.
  const double drop = 1e-6 * ToyStar::heat_capacity *
                      std::log(star.at(0.7).temperature / star.at(0.96).temperature);
  CHECK_THAT(own.ambient_entropy(own.convection_zone().base), WithinRel(drop, 0.015));
  CHECK_THAT(own.star().rotation_rate, WithinRel(3e-6, 1e-7));

  const Background capped =
      file.load(star.gyre(101), {"star.table.bottom=0.5", "forcing.entropy_drop=500",
                                 "forcing.stable_layer.buoyancy_frequency=1e-3"})
          .background;
  CHECK_THAT(capped.ambient_entropy(capped.convection_zone().base), WithinRel(500, 1e-12));
  const auto n2 = [&](double x) {
    return capped.buoyancy(x * star.radius) * capped.ambient_entropy_gradient(x * star.radius);
  };
  REQUIRE(star.at(0.5).n2 > 1.25e-6);
  CHECK_THAT(n2(0.5), WithinRel(1e-6, 1e-12));
  CHECK_THAT(n2(0.68), WithinRel(star.at(0.68).n2, 1e-3));
  for (const double x : {0.55, 0.69, 0.71, 0.9}) {
    const double r = x * star.radius;
    const double h = 1e-6 * r;
    CHECK_THAT((capped.ambient_entropy(r + h) - capped.ambient_entropy(r - h)) / (2 * h),
               WithinRel(capped.ambient_entropy_gradient(r), 1e-5));
  }
}

TEST_CASE("A model reads the same however it was saved", "[stars]") {
  const ModelFile file;
  const ToyStar star{.points = 60};
  for (const std::string& text : exact_formats(star)) {
    INFO(text.substr(0, 200));
    const std::string clean = to_yaml(file.load(text));
    CHECK(to_yaml(parse_config(clean, "toy")) == clean);
    CHECK(to_yaml(file.load("\uFEFF" + replaced(replaced(replaced(text, "\n", "\r\n"), "E+", "D+"),
                                                "E-", "d-"))) == clean);
    CHECK(to_yaml(file.load(file.gzipped(text.substr(0, text.size() - 1)))) == clean);
  }
  const std::string table = star.plain();
  const std::size_t data = table.find("c_p\n");
  const std::string sheet =
      table.substr(0, data) + replaced(replaced(table.substr(data), " ", ";"), ".", ",");
  CHECK(to_yaml(file.load(sheet)) == to_yaml(file.load(table)));
  // As pandas writes it: with an index that has no name, and here a column without values.
  const std::string frame =
      ",L,r [km],rho (kg/m^3),T (K),g_cm/s2,N2,c_p" +
      replaced(replaced(table.substr(data + 3, table.size() - data - 4), " ", ","), "\n", "\n7,,");
  CHECK(to_yaml(file.load(frame)) == to_yaml(file.load(table)));
}

TEST_CASE("A model that is cut or garbled is refused, or gives a sound star", "[stars]") {
  std::mt19937 random(2);
  const ModelFile file;
  const ToyStar star{.points = 60};
  for (const std::string& text : exact_formats(star)) {
    const std::size_t last_line = text.rfind('\n', text.size() - 2);
    for (int trial = 0; trial < 12; ++trial) {
      const std::string cut = text.substr(0, random() % last_line);
      INFO(cut.substr(cut.size() - std::min<std::size_t>(cut.size(), 200)));
      // A plain table that ends with a whole row is a smaller model.
      if (text != star.plain()) CHECK(file.refusal(cut) != "accepted");
      std::string garbled = text;
      garbled[random() % text.size()] = "0-+. \nE*9"[random() % 9];
      try {
        const Background background = file.load(garbled).background;
        const double r = background.star().inner_radius();
        CHECK(std::isfinite(background.density(r) * background.buoyancy(r) *
                            background.ambient_entropy(r)));
      } catch (const InputError& error) {
        CHECK(std::string(error.what()).find("model") != std::string::npos);
      }
    }
  }
}

TEST_CASE("A model that cannot serve is refused by cause", "[stars]") {
  const ModelFile file;
  const ToyStar star{.points = 60};
  const std::string mesa = star.mesa(true, {"brunt_N2"});
  const auto check = [&](const std::string& cause, const std::string& text,
                         const std::vector<std::string>& keys = {}) {
    const std::string message = file.refusal(text, keys);
    INFO(message);
    CHECK(message.find(cause) != std::string::npos);
  };
  check("history", replaced(mesa, "zone mass", "model_number mass"));
  check("logRho", replaced(mesa, "logRho", "logL"));
  check("the temperature", replaced(star.plain(), "T (K)", "Y"));
  check("names 5 columns", replaced(star.plain(), " N2", ""));
  check("furlong", replaced(star.plain(), "km", "furlong"));
  for (const std::string& text :
       {mesa, star.gyre(100), star.fgong(false), star.plain(), file.gzipped(mesa)}) {
    check("truncated", text.substr(0, text.size() - 60));
  }
  check("outside the model", mesa, {"star.table.bottom=0.3"});
  check("outside the model", mesa, {"star.table.top=1.1"});
  check("below star.table.top", mesa, {"star.table.bottom=0.97"});
  check("no convective envelope", ToyStar{.base = 1.01}.fgong(false));
  check("it convects only from 0.70", ToyStar().gyre(101), {"star.table.top=0.65"});
  check("give star.table.bottom", ToyStar{.base = 0.1}.gyre(101));
  check("no MESA profile", "name: E1\n");
  check("empty", "");
  check("star.table sets this", mesa, {"star.density_scale_heights=9"});
  check("brings its own", mesa, {"forcing.stable_layer.top=0.8"});
  check("star.boussinesq", mesa, {"solver=spectral", "star.boussinesq=true"});
}

TEST_CASE("Fortran's numbers are read in all their forms", "[stars]") {
  CHECK(touching_numbers(" 1.5D+01-5.0E-01-2.0-100 +3.0+100-1.0E+001") ==
        std::vector{15.0, -0.5, -2e-100, 3e100, -10.0});
  CHECK(std::isnan(number_in("****")));
  CHECK(std::isnan(number_in("1.0-2")));
}

}  // namespace stiles
