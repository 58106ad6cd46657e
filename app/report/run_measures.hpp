// A run's headline numbers with their uncertainties, for `stiles plot` and `stiles compare`.
#pragma once

#include <array>
#include <optional>

#include "io/run/analysis_file.hpp"
#include "io/run/series.hpp"
#include "io/run/window_snapshots.hpp"

namespace stiles {

struct Measure {
  const char* key;  ///< a column of series.csv, or a headline of analysis.nc
  const char* label;
  double unit = 1;        ///< of the tables, in cgs
  bool vanishes = false;  ///< for ever finer grids
};

inline constexpr std::array series_measures{
    Measure{"convective_luminosity", "Convective luminosity (Lsun)", solar_luminosity},
    Measure{"convective_kinetic_energy", "Convective energy (erg)"},
    Measure{"zonal_kinetic_energy", "Zonal energy (erg)"}, Measure{"rossby", "Rossby number"},
    Measure{"rotation_contrast", "Rotation contrast (%)", 0.01}};

inline constexpr std::array analysis_measures{
    Measure{"kinetic_peak_degree", "Peak of the kinetic spectrum"},
    Measure{"entropy_peak_degree", "Peak of the entropy spectrum"},
    Measure{"nu_eff", "Effective viscosity (cm2/s)", 1, true},
    Measure{"kappa_eff", "Effective diffusivity (cm2/s)", 1, true},
    Measure{"prandtl_eff", "Effective Prandtl number"}};

/// Both kinds, in the order of the tables.
std::vector<Measure> all_measures();

struct RunMeasures {
  /// Throws InputError. What is missing or damaged in a run that exists goes into `notes`.
  RunMeasures(const std::string& path, const std::string& window);

  RunFolder folder;
  Config config;
  std::string name;  ///< which a comparison makes unique
  Series series;
  WindowSnapshots snapshots;
  std::optional<AnalysisResults> analysis;
  std::map<std::string, Estimate> estimates;  ///< for every measure, if only as NaN
  std::vector<std::string> notes;
};

/// Such as "days 300 to 750".
std::string window_in_days(Window window);

}  // namespace stiles
