// A one-dimensional stellar model, as a file gives it.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace stiles {

/// Once it is unpacked, if it is gzipped.
inline constexpr std::size_t largest_model_file = 128'000'000;
inline constexpr std::size_t most_model_points = 1'000'000;

/// All in cgs units, and at the same points. A column that the file lacks is empty, and such a
/// number is 0.
struct StellarModel {
  using Column = std::vector<double>;
  using Member = Column StellarModel::*;

  std::string origin;  ///< the path, for messages
  std::string format = {};
  /// Of a fixed set of the file's numbers, as it has them. Runs keep it, so that set never grows.
  std::uint64_t fingerprint = 0;
  std::vector<double> further_fingerprints = {};  ///< one for each other column that was read
  std::vector<std::string> notes = {};            ///< what had to be assumed
  double surface_radius = 0;
  double total_mass = 0;
  double total_luminosity = 0;
  double gravitational_constant = 0;
  enum class RadiusUnit { cm, surface, unknown } radius_unit = RadiusUnit::cm;
  std::string marker_name = {};  ///< the column behind `marker`

  Column radius = {}, density = {}, temperature = {}, pressure = {}, mass = {}, gravity = {};
  Column n2 = {}, discriminant = {};  ///< N², and A = N² r/g
  Column gamma_1 = {}, nabla_ad = {}, heat_capacity = {}, delta = {};
  Column nabla = {}, nabla_radiative = {}, mixing_type = {};
  Column rotation = {};
  Column chi_temperature = {}, chi_density = {};  ///< ∂ ln P/∂ ln T and ∂ ln P/∂ ln ρ
  Column gamma_3 = {}, heat_capacity_v = {}, sound_speed = {};
  Column marker = {};  ///< positive where the star convects
  Column luminosity = {}, convective_luminosity = {}, radiative_share = {}, opacity = {};
  Column nuclear_heat = {}, hydrogen = {}, metals = {};  ///< in erg/g/s, and mass fractions

  // No file has these; see complete_model.
  Column heat_capacity_over_delta = {};
  Column likely_n2 = {};

  /// Those that a file may have.
  static constexpr auto columns() {
    using M = StellarModel;
    return std::array{&M::radius,
                      &M::density,
                      &M::temperature,
                      &M::pressure,
                      &M::mass,
                      &M::gravity,
                      &M::n2,
                      &M::discriminant,
                      &M::gamma_1,
                      &M::nabla_ad,
                      &M::heat_capacity,
                      &M::delta,
                      &M::nabla,
                      &M::nabla_radiative,
                      &M::mixing_type,
                      &M::rotation,
                      &M::chi_temperature,
                      &M::chi_density,
                      &M::gamma_3,
                      &M::heat_capacity_v,
                      &M::sound_speed,
                      &M::marker,
                      &M::luminosity,
                      &M::convective_luminosity,
                      &M::radiative_share,
                      &M::opacity,
                      &M::nuclear_heat,
                      &M::hydrogen,
                      &M::metals};
  }

  /// Adds numbers of the file to the fingerprint, and gives them back.
  Column stamped(Column values);
  double stamped(double value) { return stamped(Column{value}).front(); }
  /// For numbers outside the fingerprint's set, without which the model can do. Gives them back,
  /// or nothing if they were not computed or are damaged.
  Column further(Column values);
  double further(double value);
  /// The same numbers, or nothing, with a note, if they were not computed.
  Column if_computed(Column values, std::string_view name);
  /// Throws InputError with the path.
  [[noreturn]] void refuse(const std::string& fault) const;
};

/// Tells the format by the content. The result has radius, density and temperature, with finite
/// values on strictly ascending radii. Throws InputError. No MPI here.
StellarModel read_stellar_model(const std::filesystem::path& path);

/// Whether a file is meant as a model, or as another file of a stellar code, and not as YAML.
bool looks_like_model(const std::filesystem::path& path);
/// Throws InputError, with a profile to give instead, if the folder is one of MESA's.
void refuse_model_folder(const std::filesystem::path& folder);

/// False for a column of zeros or of −99, which codes write for what they did not compute.
bool is_computed(const StellarModel::Column& values);

/// `formula(n)` for each point n.
template <class Formula>
StellarModel::Column at_each_point(const StellarModel& model, const Formula& formula) {
  StellarModel::Column values(model.radius.size());
  for (std::size_t n = 0; n < values.size(); ++n) values[n] = formula(n);
  return values;
}

/// `values`, given at the ascending `nodes`, at x: linear, and constant beyond the ends.
double value_at(const StellarModel::Column& nodes, const StellarModel::Column& values, double x);

}  // namespace stiles
