// A one-dimensional stellar model, as a file gives it.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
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
  std::uint64_t fingerprint = 0;  ///< of the numbers that were read, as the file has them
  double surface_radius = 0;
  double total_mass = 0;
  double gravitational_constant = 0;
  bool radius_is_fraction = false;

  Column radius = {}, density = {}, temperature = {}, pressure = {}, mass = {}, gravity = {};
  Column n2 = {}, discriminant = {};  ///< N², and A = N² r/g
  Column gamma_1 = {}, nabla_ad = {}, heat_capacity = {}, delta = {};
  Column nabla = {}, nabla_radiative = {}, mixing_type = {};
  Column rotation = {};

  static constexpr auto columns() {
    using M = StellarModel;
    return std::array{
        &M::radius,        &M::density, &M::temperature,  &M::pressure,        &M::mass,
        &M::gravity,       &M::n2,      &M::discriminant, &M::gamma_1,         &M::nabla_ad,
        &M::heat_capacity, &M::delta,   &M::nabla,        &M::nabla_radiative, &M::mixing_type,
        &M::rotation};
  }

  /// Adds numbers of the file to the fingerprint, and gives them back.
  Column stamped(Column values);
  double stamped(double value) { return stamped(Column{value}).front(); }
  /// Throws InputError with the path.
  [[noreturn]] void refuse(const std::string& fault) const;
};

/// Tells the format by the content. The result has radius, density and temperature, with finite
/// values on strictly ascending radii. Throws InputError. No MPI here.
StellarModel read_stellar_model(const std::filesystem::path& path);

/// `values`, given at the ascending `nodes`, at x: linear, and constant beyond the ends.
double value_at(const StellarModel::Column& nodes, const StellarModel::Column& values, double x);

}  // namespace stiles
