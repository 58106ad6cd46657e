// The headings of a plain table, such as "rho (g/cm^3)" or "log(T/K)", and what they mean.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/stars/stellar_model.hpp"

namespace stiles {

struct Heading {
  std::string name;  ///< as typed, but for the brackets of a logarithm
  std::string units = {};
};

struct ColumnMeaning {
  StellarModel::Member member;
  std::string cgs_units;  ///< empty for a pure number
  std::string key;        ///< the name that was recognised
  std::string units;      ///< as typed
  double log_base;        ///< 0 for plain values
  bool is_stamped;        ///< whether a column of that name belongs to the fingerprint's set
};

/// Split at blanks, commas and semicolons. `in_one_cell` says that blanks part no columns.
std::vector<Heading> headings_in(std::string_view typed, bool in_one_cell = false);
std::optional<ColumnMeaning> meaning_of(const Heading& heading);

/// As unit_factor, but it also knows planets' units, luminosities, and that a radian is 1.
std::optional<double> model_unit_factor(const std::string& given, const std::string& wanted);

}  // namespace stiles
