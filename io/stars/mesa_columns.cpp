#include "io/stars/mesa_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <optional>
#include <set>

#include "io/stars/formats.hpp"
#include "io/stars/matter.hpp"
#include "io/words.hpp"
#include "physics/model.hpp"

namespace stiles {
namespace {

using Column = StellarModel::Column;

/// One of the ways in which MESA writes a quantity.
struct Form {
  std::string name;  ///< that of a logarithm starts with "log"
  double unit = 1;   ///< 0 if it is unknown
  /// From the value in that unit, and the row.
  std::function<double(double, std::size_t)> convert = {};
  std::vector<const Column*> needs = {};
};
using Forms = std::vector<Form>;

double square(double value, std::size_t) { return value * value; }
double complement(double value, std::size_t) { return 1 - value; }

class MesaReader {
 public:
  MesaReader(const MesaTable& table, StellarModel& model) : table_(table), model_(model) {}

  void read() {
    // Older headers do not state these, and MESA's constants were then the following.
    sun_radius_ = header("rsun", 6.9598e10);
    sun_mass_ = header("msun", 1.9892e33);
    sun_luminosity_ = header("lsun", 3.8418e33);
    model_.gravitational_constant = header("msun", 0) > 0 ? 6.6743e-8 : 6.67428e-8;
    model_.total_mass = header("star_mass", 0) * sun_mass_;
    stamp();
    read_radius();
    read_mass();
    require_all_zones();
    find_centres();
    read_state();
    read_thermodynamics();
    read_gradients();
    read_buoyancy_frequency();
    read_rotation();
    read_luminosity();
    read_marker();
    read_burning();
  }

 private:
  std::size_t place_of(std::string_view name) const {
    return std::ranges::find(table_.names, lower_case(name), lower_case) - table_.names.begin();
  }
  bool has(std::string_view name) const { return place_of(name) < table_.names.size(); }
  Column column(std::string_view name) const { return table_.rows.column(place_of(name)); }

  std::optional<double> header(std::string_view name) const {
    const Words& names = table_.header_names;
    const std::size_t place = std::ranges::find(names, name) - names.begin();
    if (place >= std::min(names.size(), table_.header_values.size())) return {};
    return number_in(table_.header_values[place]);
  }
  double header(std::string_view name, double otherwise) const {
    return header(name).value_or(otherwise);
  }

  /// The fingerprint's set of numbers, in its order. Neither may change, or no run would resume.
  void stamp() {
    const auto value = [&](std::string_view name) {
      if (const std::optional<double> number = header(name)) model_.stamped(*number);
    };
    const auto first_of = [&](const std::vector<std::string>& names) {
      for (const std::string& name : names) {
        if (!has(name) || (name == "q" && model_.total_mass == 0)) continue;
        model_.stamped(column(name));
        stamped_.insert(name);
        return;
      }
    };
    for (const char* name : {"num_zones", "rsun", "msun", "msun", "star_mass"}) value(name);
    first_of({"radius_cm", "radius", "logR", "logR_cm", "radius_km"});
    value("photosphere_r");
    for (const char* names :
         {"mass_grams mass q", "grav log_g", "brunt_N2 brunt_A", "gradT", "gradr",
          "mixing_type conv_mixing_type mlt_mixing_type", "omega", "logRho density rho",
          "logT temperature", "logP pressure", "gamma1", "grada", "cp"}) {
      first_of(split(names, ' '));
    }
  }

  Column optional(const Forms& forms) {
    for (const auto& [name, unit, convert, needs] : forms) {
      if (!has(name) || unit == 0 || std::ranges::any_of(needs, &Column::empty)) continue;
      Column values = column(name);
      if (!stamped_.contains(name)) {
        values = model_.further(values);
      } else if (name != "omega") {
        values = model_.if_computed(values, name);
      }
      if (!is_computed(values)) continue;
      for (std::size_t n = 0; n < values.size(); ++n) {
        values[n] = unit * (name.starts_with("log") ? std::pow(10, values[n]) : values[n]);
        if (convert) values[n] = convert(values[n], n);
      }
      const auto is_finite = [](double value) { return std::isfinite(value); };
      if (!stamped_.contains(name) && !std::ranges::all_of(values, is_finite)) continue;
      last_found_ = name;
      return values;
    }
    return {};
  }

  Column required(const Forms& forms) {
    Column values = optional(forms);
    if (!values.empty()) return values;
    std::vector<std::string> names;
    for (const Form& form : forms) {
      if (!form.convert && form.unit != 0) names.push_back(form.name);
    }
    model_.refuse(fmt::format("it lacks the column {}; add one to profile_columns.list",
                              alternatives(names)));
  }

  /// The form whose value, and that of another column, give the quantity by `operation`.
  template <class Operation>
  static Form with(std::string name, Operation operation, const Column& other, double unit = 1) {
    const auto convert = [operation, &other](double value, std::size_t n) {
      return operation(value, other[n]);
    };
    return {std::move(name), unit, convert, {&other}};
  }
  static Form times(std::string name, const Column& other, double unit = 1) {
    return with(std::move(name), std::multiplies(), other, unit);
  }
  static Form over(std::string name, const Column& other, double unit = 1) {
    return with(std::move(name), std::divides(), other, unit);
  }
  static Form plus(std::string name, const Column& other, double sign = 1) {
    return with(std::move(name), std::plus(), other, sign);
  }
  static Form dividing(std::string name, const Column& other) {
    return with(std::move(name), [](double value, double top) { return top / value; }, other);
  }

  void read_radius() {
    if (table_.rows.size() < fewest_model_points)
      model_.refuse("it has too few zones; is it truncated?");
    const double surface = header("photosphere_r", 0) * sun_radius_;
    model_.radius =
        required({{"radius_cm"},
                  {"radius", sun_radius_},
                  {"logR", sun_radius_},
                  {"logR_cm"},
                  {"radius_km", 1e5},
                  {"r_div_R", surface},
                  {"xr_div_R", surface, [&](double depth, std::size_t) { return surface - depth; }},
                  {"rmid", sun_radius_}});
    radius_is_of_centres_ = last_found_ == "rmid";
    model_.surface_radius = header("photosphere_r", model_.radius[0] / sun_radius_) * sun_radius_;
  }

  void read_mass() {
    const double total = model_.total_mass;
    const auto beneath = [total](double above, std::size_t) { return total - above; };
    const double sun_if_total = total > 0 ? sun_mass_ : 0;
    model_.mass = optional({{"mass_grams"},
                            {"mass", sun_mass_},
                            {"q", total},
                            {"logM", sun_mass_},
                            {"log_mass", sun_mass_},
                            {"log_q", total},
                            {"m_grav", sun_mass_},
                            times("m_div_r", model_.radius),
                            {"xq", total, beneath},
                            {"logxq", total, beneath},
                            {"xm", sun_if_total, beneath},
                            {"logxm", sun_if_total, beneath},
                            {"mmid", sun_mass_}});
    // A difference from the whole mass is lost in rounding near the centre.
    if (!stamped_.contains(last_found_)) {
      for (double& mass : model_.mass) mass = std::max(mass, 1e-15 * total);
    }
    model_.gravity = optional(
        {{"grav"}, {"log_g"}, times("g_div_r", model_.radius), dividing("r_div_g", model_.radius)});
  }

  /// With max_num_profile_zones MESA leaves rows out, but keeps the last, and counts them all.
  void require_all_zones() {
    const auto rows = static_cast<double>(table_.rows.size());
    const double stated = header("num_zones", rows);
    const char* const counter = has("zone") ? "zone" : "k";
    if (has(counter)) zones_ = column(counter);
    const Column& mass = model_.mass;
    const bool reaches_centre = zones_.empty() ? !mass.empty() && mass.back() < 1e-5 * mass.front()
                                               : zones_.back() == stated;
    if (rows < stated && reaches_centre) {
      model_.notes.push_back(fmt::format("The profile holds {} of its {} zones", rows, stated));
      mean_stride_ = stated / rows;
    } else {
      require_count(model_, rows, stated, "zones");
    }
  }

  /// A cell's centre halves its volume. The innermost cell has no row for its inner face.
  void find_centres() {
    const Column& faces = model_.radius;
    for (std::size_t n = 0; n < faces.size(); ++n) {
      double inner = 0;
      if (n + 1 < faces.size()) {
        const double cells = zones_.empty() ? mean_stride_ : zones_[n + 1] - zones_[n];
        inner = faces[n + 1] / faces[n];
        if (cells > 1) inner = 1 - (1 - inner) / cells;
      }
      centres_.push_back(faces[n] * std::cbrt((1 + std::pow(inner, 3)) / 2));
    }
  }

  /// From each cell's centre to its outer face, geometrically.
  Column on_faces(const Column& values) const {
    Column result = values;
    for (std::size_t n = 1; n < values.size() && !radius_is_of_centres_; ++n) {
      const double span = centres_[n - 1] - centres_[n];
      if (span > 0 && values[n - 1] > 0 && values[n] > 0) {
        result[n] *= std::pow(values[n - 1] / values[n], (model_.radius[n] - centres_[n]) / span);
      }
    }
    return result;
  }

  /// From its forms at the centres, or else from those at the faces.
  Column centred(const Forms& at_centres, const Forms& at_faces = {}) {
    const Column values = optional(at_centres);
    return values.empty() ? optional(at_faces) : on_faces(values);
  }

  void read_state() {
    model_.density = on_faces(required({{"logRho"}, {"density"}, {"rho"}}));
    const Forms temperatures{{"logT"}, {"temperature"}};
    model_.temperature = centred(temperatures, {{"logT_face"}});
    if (model_.temperature.empty()) required(temperatures);
    model_.pressure = centred({{"logP"}, {"pressure"}}, {{"P_face"}, {"log_P_face"}});
    if (!model_.pressure.empty()) return;
    const Column gas = centred({{"pgas"}, {"logPgas"}});
    if (gas.empty()) return;
    model_.pressure = at_each_point(
        model_, [&](std::size_t n) { return gas[n] + radiation_pressure(model_.temperature[n]); });
  }

  void read_thermodynamics() {
    model_.gamma_1 = centred({{"gamma1"}});
    model_.nabla_ad = centred({{"grada"}}, {{"grada_face"}});
    model_.heat_capacity = centred({{"cp"}});
    if (model_.heat_capacity.empty()) {
      const Column heat = centred({{"log_CpT"}});
      for (std::size_t n = 0; n < heat.size(); ++n)
        model_.heat_capacity.push_back(heat[n] / model_.temperature[n]);
    }
    model_.chi_temperature = centred({{"chiT"}, {"chiT_for_partials"}});
    model_.chi_density = centred({{"chiRho"}, {"chiRho_for_partials"}});
    model_.gamma_3 = centred({{"gamma3"}});
    model_.heat_capacity_v = centred({{"cv"}});
    model_.sound_speed =
        centred({{"csound"}, {"log_csound"}}, {{"csound_face"}, {"cs_at_cell_bdy"}});
    model_.opacity = centred({{"opacity"}, {"log_opacity"}, {"log_kap"}});
  }

  void read_gradients() {
    const Column& actual = model_.nabla;
    const Column& adiabatic = model_.nabla_ad;
    const Column& radiative = model_.nabla_radiative;
    model_.nabla = optional({{"gradT"}, {"mlt_gradT"}});
    model_.nabla_radiative = optional({{"gradr"}});
    if (adiabatic.empty()) {
      model_.nabla_ad =
          optional({plus("grada_sub_gradT", actual), plus("gradT_sub_grada", actual, -1),
                    plus("gradT_sub_a", actual, -1), dividing("gradT_div_grada", actual),
                    plus("grada_sub_gradr", radiative), plus("gradr_sub_grada", radiative, -1),
                    dividing("gradr_div_grada", radiative)});
    }
    if (actual.empty()) {
      model_.nabla =
          optional({plus("gradT_sub_grada", adiabatic), plus("gradT_sub_a", adiabatic),
                    plus("grada_sub_gradT", adiabatic, -1), plus("brunt_nonB", adiabatic, -1),
                    times("gradT_div_grada", adiabatic), plus("gradT_sub_gradr", radiative),
                    plus("gradr_sub_gradT", radiative, -1), times("gradT_div_gradr", radiative)});
    }
    if (radiative.empty()) {
      model_.nabla_radiative =
          optional({plus("gradr_sub_grada", adiabatic), plus("grada_sub_gradr", adiabatic, -1),
                    times("gradr_div_grada", adiabatic), plus("gradr_sub_gradT", actual),
                    plus("gradT_sub_gradr", actual, -1), dividing("gradT_div_gradr", actual)});
    }
    model_.mixing_type =
        optional({{"mixing_type"}, {"conv_mixing_type"}, {"mlt_mixing_type"}, {"mix_type"}});
  }

  /// The forms of N, and the logarithms, are zero where N² is negative.
  void read_buoyancy_frequency() {
    const double outermost = model_.radius[0];
    const double unit =
        3 * model_.gravitational_constant * model_.total_mass / std::pow(outermost, 3);
    model_.n2 = optional({{"brunt_N2"}});
    if (!model_.n2.empty()) return;
    const auto times_x2 = [&](double value, std::size_t n) {
      return value * std::pow(model_.radius[n] / outermost, 2);
    };
    model_.discriminant = optional({{"brunt_A"}, {"brunt_A_div_x2", 1, times_x2}});
    if (!model_.discriminant.empty()) return;
    Column composition = optional({{"brunt_N2_composition_term"}});
    composition.resize(model_.radius.size());
    constexpr double turn = 2 * std::numbers::pi;
    model_.n2 = optional({{"brunt_N2_dimensionless", unit},
                          plus("brunt_N2_structure_term", composition),
                          {"log_brunt_N2"},
                          {"log_brunt_N2_dimensionless", unit},
                          {"brunt_N", 1, square},
                          {"log_brunt_N", 1, square},
                          {"brunt_N_dimensionless", std::sqrt(unit), square},
                          {"brunt_frequency", turn / seconds_per_day, square},
                          {"brunt_nu", turn * 1e-6, square},
                          {"log_brunt_nu", turn * 1e-6, square}});
  }

  void read_rotation() {
    const Column& radius = model_.radius;
    Column inertia = optional({{"i_rot"}});
    if (inertia.empty())
      inertia = at_each_point(model_, [&](std::size_t n) { return radius[n] * radius[n] / 1.5; });
    model_.rotation = optional({{"omega"},
                                {"log_omega"},
                                over("v_rot", radius, 1e5),
                                over("j_rot", inertia),
                                over("log_j_rot", inertia)});
  }

  void read_luminosity() {
    const double sun = sun_luminosity_;
    model_.total_luminosity = model_.further(header("photosphere_L", 0)) * sun;
    if (model_.total_luminosity <= 0) {
      model_.total_luminosity =
          black_body_luminosity(model_.surface_radius, model_.further(header("Teff", 0)));
    }
    model_.luminosity = optional(
        {{"luminosity", sun}, {"lum_erg_s"}, {"L", sun}, {"log_abs_lum_erg_s"}, {"logL", sun}});
    // Some versions raise logL to −2, which hides a faint body's.
    if (last_found_ == "logL" && model_.total_luminosity < 0.1 * sun) model_.luminosity.clear();
    const Column& total = model_.luminosity;
    const auto from_ratio = [](double ratio, std::size_t) { return 1 / (1 + ratio); };
    model_.radiative_share = optional({{"lum_rad_div_L"},
                                       {"log_Lrad_div_L"},
                                       {"lum_conv_div_L", 1, complement},
                                       {"conv_L_div_L", 1, complement},
                                       {"log_conv_L_div_L", 1, complement},
                                       {"log_Lconv_div_L", 1, complement},
                                       {"lum_conv_div_lum_rad", 1, from_ratio},
                                       over("lum_rad", total, sun),
                                       over("log_Lrad", total, sun),
                                       {"gradT_div_gradr"},
                                       {"log_gradT_div_gradr"}});
    share_name_ = last_found_;
    model_.convective_luminosity =
        optional({{"lum_conv", sun}, {"log_Lconv", sun}, {"lum_conv_MLT", sun}});
  }

  /// The criteria come first, since overshooting has a speed too.
  void read_marker() {
    const auto above = [](double least) {
      return [least](double value, std::size_t) { return value - least; };
    };
    const auto moves = above(1e-30);
    model_.marker = optional({{"gradr_sub_grada"},
                              {"grada_sub_gradr", -1},
                              {"gradr_div_grada", 1, above(1)},
                              {"diff_grads"},
                              {"gradL_sub_gradr", -1},
                              {"ledoux_stable", 1, complement},
                              {"sch_stable", 1, complement},
                              {"sign_brunt_N2", -1},
                              {"gradT_sub_grada"},
                              {"grada_sub_gradT", -1},
                              {"log_D_conv", 1, moves},
                              {"mlt_vc"},
                              {"log_mlt_vc", 1, moves},
                              {"conv_vel"},
                              {"log_conv_vel", 1, moves},
                              {"conv_vel_div_csound"}});
    model_.marker_name = last_found_;
    if (!model_.marker.empty()) return;
    // In a radiative zone, the difference of two luminosities leaves noise.
    constexpr double least_share = 0.01;
    if (!model_.radiative_share.empty()) {
      model_.marker_name = share_name_;
      for (const double share : model_.radiative_share)
        model_.marker.push_back(1 - share - least_share);
    } else if (const Column& carried = model_.convective_luminosity; !carried.empty()) {
      model_.marker_name = "lum_conv";
      const double least = least_share * std::ranges::max(carried);
      for (const double luminosity : carried) model_.marker.push_back(luminosity - least);
    }
  }

  void read_burning() {
    model_.hydrogen = optional({{"x_mass_fraction_H"}, {"x"}, {"h1"}, {"log_x"}});
    model_.metals = optional({{"z_mass_fraction_metals"}, {"z"}, {"log_z"}});
    model_.nuclear_heat = centred({{"eps_nuc"}});
    if (!model_.nuclear_heat.empty()) return;
    for (const char* reaction : {"pp", "cno", "tri_alpha", "tri_alfa"}) {
      const Column heat = centred({{reaction}});
      if (!heat.empty()) model_.nuclear_heat.resize(heat.size());
      for (std::size_t n = 0; n < heat.size(); ++n) model_.nuclear_heat[n] += heat[n];
    }
  }

  const MesaTable& table_;
  StellarModel& model_;
  double sun_radius_ = 0;
  double sun_mass_ = 0;
  double sun_luminosity_ = 0;
  std::set<std::string> stamped_;
  std::string last_found_;  // by optional()
  std::string share_name_;
  bool radius_is_of_centres_ = false;
  Column zones_;            // the number of each row's zone, if the table tells
  double mean_stride_ = 1;  // zones from one row to the next
  Column centres_;
};

}  // namespace

void read_mesa_columns(const MesaTable& table, StellarModel& model) {
  MesaReader(table, model).read();
}

}  // namespace stiles
