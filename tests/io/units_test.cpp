#include "io/units.hpp"

#include <string>

#include "tests/catch.hpp"

namespace stiles {

TEST_CASE("Units are converted in all their spellings, and only to their own kind", "[units]") {
  const auto check = [](const char* wanted, double factor,
                        std::initializer_list<const char*> spellings) {
    for (const char* given : spellings) {
      INFO(given);
      CHECK_THAT(unit_factor(given, wanted).value_or(0), WithinRel(factor, 1e-14));
    }
  };
  check("cm s-1", 100,
        {"m s-1", "m/s", "m.s-1", "m s^-1", "m s**-1", "m*s^(-1)", "ms-1", "m s⁻¹",
         "meters per second", "[m/s]", "$\\mathrm{m\\,s^{-1}}$", "SI", "100 cm/s"});
  check("cm s-1", 1e5, {"km/s", "kilometres/second"});
  check("erg g-1 K-1", 1e4, {"J kg-1 K-1", "J/kg/K", "J/(kg K)", "J/kg K", "m2 s-2 K-1", "SI"});
  check("erg g-1 K-1", 1, {"erg/g/K", "ergs/(g*K)", "cgs"});
  check("dyn cm-2", 10, {"Pa", "N/m^2", "kg m-1 s-2", "0.01 hPa", "SI"});
  check("gauss", 1e4, {"T", "Tesla", "10 kG", "1e3 mT", "Wb/m2", "SI"});
  check("cm", 6.9599e10, {"Rsun", "R_sun", "R☉", "solar radii"});
  check("cm", 1e8, {"Mm"});
  check(
      "cm s-1", 0,
      {"m", "K", "1", "code units", "m/s/s", "(m/s", "m/s)", "0 m/s", "-1 m/s", "((((((m/s))))))"});
}

}  // namespace stiles
