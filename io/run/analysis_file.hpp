// analysis.nc: the window means of a run's spectra and budgets, and its effective dissipation.
#pragma once

#include <filesystem>

#include "analysis/effective.hpp"
#include "analysis/equation_terms.hpp"
#include "analysis/transfers.hpp"
#include "io/config/config.hpp"
#include "io/run/series/window.hpp"

namespace stiles {

struct AnalysisResults {
  Config config;  ///< that made the snapshots
  std::vector<double> radius;
  Window window;  ///< from the first snapshot to the last
  /// Of the run when it was analysed, in the window or not; NaN in a file of version 0.1.
  double last_snapshot_time = no_value;
  int min_degree = 0;
  Dissipation dissipation;
  Headlines headlines = {};
  // These two are not read back from the file.
  std::vector<Leftover> leftovers = {};
  bool made_solenoidal = false;

  std::vector<BudgetKind> kinds() const { return budget_kinds(config.equations()); }
  Range convecting() const { return convecting_radii(radius, config.background.convection_zone()); }
  int mid_depth() const {
    return nearest_radius(radius, config.background.convection_zone().middle());
  }
  SpectralShape shape() const {
    const std::size_t degrees = dissipation.at("nu_eff").value.size() / (2 * radius.size());
    return {static_cast<int>(radius.size()), static_cast<int>(degrees)};
  }
};

/// The highest degree of a run's fields.
int top_degree(const Config& config);

/// Their names, with blanks between; "none" if there are none.
std::string names_of(const std::vector<Leftover>& leftovers);

/// For one rank alone. `transfers` may be null.
void write_analysis(const std::filesystem::path& path, const AnalysisResults& results,
                    const WindowMeans& means, const Transfers* transfers, double transfer_radius);
/// Of the coefficients it reads the values, masks and errors alone. No MPI here. Throws InputError.
AnalysisResults read_analysis(const std::filesystem::path& path);

/// The budget by bands of one of BudgetKind::parts. No MPI here. Throws InputError.
BandMeans read_band_means(const std::filesystem::path& path, const std::string& part);

}  // namespace stiles
