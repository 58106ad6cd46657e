// analysis.nc: the window means of a run's spectra and budgets, and its effective dissipation.
#pragma once

#include <filesystem>

#include "analysis/effective.hpp"
#include "analysis/transfers.hpp"
#include "io/config/config.hpp"
#include "io/run/window.hpp"

namespace stiles {

struct AnalysisResults {
  std::vector<double> radius;
  Window window;  ///< from the first snapshot to the last
  int min_degree = 0;
  Dissipation dissipation;
  Headlines headlines;

  SpectralShape shape() const {
    const std::size_t degrees = dissipation.nu.value.size() / (2 * radius.size());
    return {static_cast<int>(radius.size()), static_cast<int>(degrees)};
  }
};

/// The highest degree of a run's fields.
int top_degree(const Config& config);

/// For one rank alone. `transfers` may be null.
void write_analysis(const std::filesystem::path& path, const Config& config,
                    const AnalysisResults& results, const WindowMeans& means,
                    const Transfers* transfers, double transfer_radius);
/// Of ν and κ it reads the values and masks alone. No MPI here. Throws InputError.
AnalysisResults read_analysis(const std::filesystem::path& path);

}  // namespace stiles
