#include "io/stars/headings.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <map>

#include "io/units.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

/// Names are in lower case, without underscores, and parted by blanks.
struct PlainQuantity {
  StellarModel::Member member;
  const char* units;
  const char* stamped_names;  ///< those in the fingerprint's set, which must not grow
  const char* other_names;
};

const std::vector<PlainQuantity>& plain_quantities() {
  using M = StellarModel;
  static const std::vector<PlainQuantity> all{
      {&M::radius, "cm", "r radius r/r r/rstar x", "r/r* r/rtot rdivr rfrac rad radii"},
      {&M::density, "g cm-3", "rho density dens ρ", "den varrho"},
      {&M::temperature, "K", "t temperature temp", "tem"},
      {&M::pressure, "dyn cm-2", "p pressure pres", "press ptot"},
      {&M::mass, "g", "m mass mr", "menc"},
      {&M::gravity, "cm s-2", "g gravity grav", ""},
      {&M::n2, "s-2", "n2 n^2 n² bruntn2 nsq", "n**2 nsquared nbv2 bv2"},
      {&M::gamma_1, "", "gamma1 gamma Γ1 Γ₁", "gam1"},
      {&M::nabla_ad, "", "nablaad grada gradad", "∇ad delad deltaad nablaa gradadi"},
      {&M::heat_capacity, "erg g-1 K-1", "cp heatcapacity", ""},
      {&M::delta, "", "delta δ", ""},
      {&M::rotation, "s-1", "omega omegarot rotationrate", "Ω"},
      {&M::discriminant, "", "", "brunta"},
      {&M::nabla, "", "", "nabla ∇ gradt del"},
      {&M::nabla_radiative, "", "", "nablarad ∇rad gradr gradrad delrad deltarad"},
      {&M::chi_temperature, "", "", "chit χt"},
      {&M::chi_density, "", "", "chirho χρ"},
      {&M::gamma_3, "", "", "gamma3"},
      {&M::heat_capacity_v, "erg g-1 K-1", "", "cv"},
      {&M::sound_speed, "cm s-1", "", "cs csound soundspeed"},
      {&M::marker, "cm s-1", "", "convvel vconv"},
      {&M::luminosity, "erg s-1", "", "l lr lum lumi luminosity"},
      {&M::convective_luminosity, "erg s-1", "", "lconv lumconv"},
      {&M::opacity, "cm2 g-1", "", "kappa κ kap opacity"},
      {&M::nuclear_heat, "erg g-1 s-1", "", "epsnuc eps epsilon"},
      {&M::hydrogen, "", "", "h1 xh"}};
  return all;
}

bool is_word_mark(char mark) { return std::isalnum(static_cast<unsigned char>(mark)) != 0; }

/// Makes one word of "log(rho)", and of "log rho" if blanks part the columns.
std::string with_joined_logarithms(std::string_view typed, bool in_one_cell) {
  std::string text(typed);
  for (const auto& [word, prefix] : {std::pair<std::string_view, std::string_view>{"log10", "lg_"},
                                     {"log_10", "lg_"},
                                     {"log", "lg_"},
                                     {"lg", "lg_"},
                                     {"ln", "loge_"}}) {
    const std::string lower = lower_case(text);
    for (std::size_t at = lower.rfind(word); at != std::string::npos;
         at = at > 0 ? lower.rfind(word, at - 1) : std::string::npos) {
      const std::size_t end = at + word.size();
      const std::size_t next = text.find_first_not_of(' ', end);
      if ((at > 0 && is_word_mark(text[at - 1])) || next == std::string::npos) continue;
      if (const std::size_t close = text.find(')', next);
          text[next] == '(' && close != std::string::npos) {
        text.erase(close, 1).replace(at, next + 1 - at, prefix);
      } else if (next == end + 1 && !in_one_cell) {
        text.replace(at, next - at, prefix);
      }
    }
  }
  return text;
}

/// Without the marks of LaTeX, and without a column's number, as in "3:rho".
std::string undressed(std::string name) {
  for (const char* mark : {"\\mathrm", "\\rm", "$", "{", "}"}) name = replaced(name, mark, "");
  name = replaced(replaced(name, "\\odot", "sun"), "\\", "");
  return name.substr(std::min(name.find_first_not_of("0123456789:.)_"), name.size()));
}

double log_base_of(std::string_view prefix, bool stamped) {
  if (prefix == "log" || prefix == "log10" || (!stamped && prefix == "lg")) return 10;
  return prefix == "ln" || (!stamped && prefix == "loge") ? std::exp(1.0) : 0;
}

/// Units may also follow a name after a slash or an underscore: "r/Rsun", "r_cm".
std::optional<ColumnMeaning> look_up(const std::string& typed, const std::string& given_units,
                                     bool stamped) {
  for (std::size_t end = typed.size(); end > 0 && end != std::string::npos;
       end = typed.find_last_of("/_", end - 1)) {
    const std::string key = replaced(lower_case(typed.substr(0, end)), "_", "");
    const bool has_suffix = end < typed.size();
    const std::string units = has_suffix ? typed.substr(end + 1) : given_units;
    for (const auto& [member, cgs, stamped_names, other_names] : plain_quantities()) {
      const std::string names = std::string(stamped_names) + " " + (stamped ? "" : other_names);
      for (const std::string& name : split(names, ' ')) {
        if (name.empty() || !key.ends_with(name)) continue;
        const double base = log_base_of(key.substr(0, key.size() - name.size()), stamped);
        if (key != name && base == 0) continue;
        if (has_suffix &&
            (*cgs == '\0' || !(stamped ? unit_factor(units, cgs) : model_unit_factor(units, cgs))))
          continue;
        return ColumnMeaning{member, cgs, name, units, base, stamped};
      }
    }
  }
  return {};
}

}  // namespace

std::vector<Heading> headings_in(std::string_view typed, bool in_one_cell) {
  constexpr std::string_view marks = " \t,;\"#!%";
  const std::string text = with_joined_logarithms(typed, in_one_cell);
  std::vector<Heading> headings;
  for (std::size_t at = 0; (at = text.find_first_not_of(marks, at)) != std::string::npos;) {
    std::size_t end = at;
    if (text[at] == '(' || text[at] == '[') {
      for (int depth = 0; end < text.size() && (end == at || depth > 0); ++end) {
        depth += text[end] == '(' || text[end] == '['   ? 1
                 : text[end] == ')' || text[end] == ']' ? -1
                                                        : 0;
      }
      const std::string units = text.substr(at + 1, end - at - 2);
      // The number of the column whose name follows, as in "[2]rho".
      const bool is_number = units.find_first_not_of("0123456789") == std::string::npos &&
                             end < text.size() && is_word_mark(text[end]);
      if (!is_number) {
        if (headings.empty() || !headings.back().units.empty()) headings.emplace_back();
        headings.back().units = units;
      }
    } else {
      end = std::min(text.find_first_of(std::string(marks) + "([", at), text.size());
      headings.push_back({text.substr(at, end - at)});
    }
    at = end;
  }
  return headings;
}

std::optional<ColumnMeaning> meaning_of(const Heading& heading) {
  // "M(r)" and "rho(r)" are functions of the radius.
  const std::string units = heading.units == "r" ? "" : heading.units;
  if (auto meaning = look_up(heading.name, units, true)) return meaning;
  return look_up(undressed(heading.name), units, false);
}

std::optional<double> model_unit_factor(const std::string& given, const std::string& wanted) {
  static const std::map<std::string, std::string> others{
      {"lsun lsol sollum l☉ l⊙", "3.846e33 erg/s"},
      {"w watt watts", "J/s"},
      {"ergs^-1 ergs-1", "erg/s"},
      {"w/kg", "J/s/kg"},
      {"rj rjup rjupiter", "7.1492e9 cm"},
      {"re rearth r⊕", "6.3781e8 cm"},
      {"mj mjup mjupiter", "1.89813e30 g"},
      {"me mearth m⊕", "5.9722e27 g"},
      {"g/cc gcc gm/cc gm/cm^3 gm/cm3 gcm^-3 gcm-3", "g/cm3"},
      {"dynecm^-2 dyncm^-2 dyncm-2", "dyn/cm2"},
      {"atm", "101325 Pa"},
      {"tpa", "1000 GPa"}};
  for (const char* angle : {"", " rad", " rad2"}) {
    if (const auto factor = unit_factor(given, wanted + angle)) return factor;
  }
  const std::string word = lower_case(replaced(undressed(given), "_", ""));
  for (const auto& [spellings, meaning] : others) {
    if (std::ranges::count(split(spellings, ' '), word) > 0) return unit_factor(meaning, wanted);
  }
  return {};
}

}  // namespace stiles
