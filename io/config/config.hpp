// A run's configuration, resolved: all in cgs units, with every default filled in.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "iles/mpdata_solver.hpp"
#include "io/config/output_config.hpp"
#include "twin/setup.hpp"

namespace stiles {

inline constexpr int most_threads = 256;

enum class SolverKind { mpdata, spectral };
enum class InitialKind { noise, file, harmonics, marti };

enum class Accelerate { automatic, on, off };

struct InitialConfig {
  InitialKind kind = InitialKind::noise;
  double amplitude = 1;
  std::uint64_t seed = 1;
  std::filesystem::path path;  ///< absolute
  std::vector<int> degrees;
  std::vector<int> orders;
  std::map<std::string, double> tracer_amplitudes;  ///< by name
};

struct Config {
  std::string name;
  SolverKind solver = SolverKind::mpdata;
  Star star;
  Forcing forcing;
  Accelerate accelerate = Accelerate::automatic;
  Magnetism magnetic;
  bool explicit_dissipation = false;  ///< in the MPDATA solver
  Diffusion dissipation;
  std::vector<Tracer> tracers;  ///< in the order of their names
  GridSize grid;
  RadialStretch stretch;
  int symmetry = 1;
  double end_time = 1000 * seconds_per_day;
  Stepping stepping;
  InitialConfig initial;
  iles::MpdataNumerics numerics;
  int threads = 0;                 ///< in each rank; 0 leaves it to the machine
  twin::SpectralOptions spectral;  ///< but for its stretch, symmetry and precision, given above
  OutputConfig output;
  Background background;  ///< of `star` and `forcing`; call build_background() after changing them

  void build_background() { background = {star, forcing}; }
  bool has_explicit_dissipation() const {
    return solver == SolverKind::spectral || explicit_dissipation;
  }
  /// Without the coefficients that its solver leaves aside.
  Equations equations() const;
  /// Those of its solver.
  Variables variables() const { return equations().variables(); }
  /// `stepping`, with the longest step that suits this star.
  Stepping star_stepping() const { return stepping.for_star(equations()); }
  iles::MpdataSetup mpdata_setup() const {
    return {equations(), grid, star_stepping(), numerics, stretch, symmetry};
  }
  twin::SpectralSetup spectral_setup() const;
  /// The nodes of its solver.
  Mesh mesh() const;
};

/// Reads a path or the name of a shipped configuration, then applies KEY=VALUE overrides. Throws
/// InputError with file, line, key and rule. It makes no MPI call.
Config load_config(const std::string& path_or_name, const std::vector<std::string>& overrides = {});
/// The same for YAML text, which messages call `origin`.
Config parse_config(const std::string& text, const std::string& origin,
                    const std::vector<std::string>& overrides = {});
/// Every key written out, so that parse_config gives the same bits back.
std::string to_yaml(const Config& config);
/// Seconds in a text such as "300d", "2 rotations" or "30 turnovers". Throws InputError.
double parse_duration(const std::string& text, const Background& background);

}  // namespace stiles
