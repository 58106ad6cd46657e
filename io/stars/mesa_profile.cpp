// MESA's profileN.data: a header, and then the columns that the user chose, surface first.
#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "io/stars/formats.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

class MesaProfile {
 public:
  MesaProfile(const Lines& lines, StellarModel& model)
      : model_(model),
        header_names_(words_of(lines[1].text)),
        header_values_(words_of(lines[2].text)),
        names_(words_of(lines[4].text)),
        rows_(std::span(lines).subspan(5), std::max<std::size_t>(names_.size(), 1), model) {}

  void read() {
    require_count(model_, rows_.size(), header("num_zones", rows_.size()), "zones");
    if (rows_.size() < fewest_model_points) model_.refuse("it has too few zones; is it truncated?");
    // Older headers do not state these, and MESA's constants were then the following.
    const double sun_radius = header("rsun", 6.9598e10);
    const double sun_mass = header("msun", 1.9892e33);
    model_.gravitational_constant = header("msun", 0) > 0 ? 6.6743e-8 : 6.67428e-8;
    model_.total_mass = header("star_mass", 0) * sun_mass;

    model_.radius = required({{"radius_cm"},
                              {"radius", sun_radius},
                              {"logR", sun_radius},
                              {"logR_cm"},
                              {"radius_km", 1e5}});
    model_.surface_radius = header("photosphere_r", model_.radius[0] / sun_radius) * sun_radius;
    model_.mass = optional({{"mass_grams"}, {"mass", sun_mass}, {"q", model_.total_mass}});
    model_.gravity = optional({{"grav"}, {"log_g"}});
    model_.n2 = optional({{"brunt_N2"}});
    if (model_.n2.empty()) model_.discriminant = optional({{"brunt_A"}});
    model_.nabla = optional({{"gradT"}});
    model_.nabla_radiative = optional({{"gradr"}});
    model_.mixing_type = optional({{"mixing_type"}, {"conv_mixing_type"}, {"mlt_mixing_type"}});
    model_.rotation = optional({{"omega"}});

    find_centres();
    model_.density = on_faces(required({{"logRho"}, {"density"}, {"rho"}}));
    model_.temperature = on_faces(required({{"logT"}, {"temperature"}}));
    model_.pressure = on_faces(optional({{"logP"}, {"pressure"}}));
    model_.gamma_1 = on_faces(optional({{"gamma1"}}));
    model_.nabla_ad = on_faces(optional({{"grada"}}));
    model_.heat_capacity = on_faces(optional({{"cp"}}));
  }

 private:
  struct Source {
    std::string name;  ///< that of a logarithm starts with "log"
    double unit = 1;
  };

  double header(std::string_view name, double otherwise) {
    const std::size_t place = std::ranges::find(header_names_, name) - header_names_.begin();
    if (place >= std::min(header_names_.size(), header_values_.size())) return otherwise;
    return model_.stamped(number_in(header_values_[place]));
  }

  StellarModel::Column optional(const std::vector<Source>& sources) {
    for (const auto& [name, unit] : sources) {
      const auto found = std::ranges::find(names_, lower_case(name), lower_case);
      if (found == names_.end() || unit == 0) continue;
      StellarModel::Column values = model_.stamped(rows_.column(found - names_.begin()));
      for (double& value : values)
        value = unit * (name.starts_with("log") ? std::pow(10, value) : value);
      return values;
    }
    return {};
  }

  StellarModel::Column required(const std::vector<Source>& sources) {
    StellarModel::Column values = optional(sources);
    if (!values.empty()) return values;
    std::vector<std::string> names;
    names.reserve(sources.size());
    for (const Source& source : sources) names.push_back(source.name);
    model_.refuse(fmt::format("it lacks the column {}; add one to profile_columns.list",
                              alternatives(names)));
  }

  /// A cell's centre halves its volume. The innermost cell has no row for its inner face.
  void find_centres() {
    const StellarModel::Column& faces = model_.radius;
    for (std::size_t n = 0; n < faces.size(); ++n) {
      const double inner = n + 1 < faces.size() ? faces[n + 1] / faces[n] : 0;
      centres_.push_back(faces[n] * std::cbrt((1 + std::pow(inner, 3)) / 2));
    }
  }

  /// From each cell's centre to its outer face, geometrically.
  StellarModel::Column on_faces(const StellarModel::Column& values) const {
    StellarModel::Column result = values;
    for (std::size_t n = 1; n < values.size(); ++n) {
      const double span = centres_[n - 1] - centres_[n];
      if (span > 0 && values[n - 1] > 0) {
        result[n] *= std::pow(values[n - 1] / values[n], (model_.radius[n] - centres_[n]) / span);
      }
    }
    return result;
  }

  StellarModel& model_;
  Words header_names_;
  Words header_values_;
  Words names_;
  WordRows rows_;
  StellarModel::Column centres_;
};

}  // namespace

bool is_mesa(const Lines& lines) {
  const Words first = words_of(lines[0].text);
  for (std::size_t n = 0; n < first.size(); ++n) {
    if (first[n] != std::to_string(n + 1)) return false;
  }
  return lines.size() == 1 || std::isalpha(static_cast<unsigned char>(lines[1].text[0])) != 0;
}

void read_mesa(const Lines& lines, StellarModel& model) {
  model.format = "MESA profile";
  if (lines.size() < 6)
    model.refuse("it ends within the header of a MESA profile; the file is truncated");
  const Words names = words_of(lines[4].text);
  for (const std::string_view name : {"model_number", "star_age", "log_Teff"}) {
    if (std::ranges::count(names, name) == 0 || std::ranges::count(names, "zone") > 0) continue;
    model.refuse(
        "it is a MESA history, with a row for each time; give a profile, such as "
        "LOGS/profile1.data");
  }
  MesaProfile(lines, model).read();
}

}  // namespace stiles
