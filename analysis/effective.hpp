// The viscosity and the diffusivity that would close the budgets (Strugarek et al. 2016, 4.2).
#pragma once

#include <map>
#include <string>

#include "analysis/statistics.hpp"
#include "analysis/window_means.hpp"

namespace stiles {

struct EffectiveMap {
  SpectralMap value;
  SpectralMap robust;                     ///< 1 or 0
  SpectralMap deviation = {};             ///< in time; Pr has none
  std::vector<SpectralMap> batches = {};  ///< to first order in a batch's departure from the mean
};

struct Dissipation {
  EffectiveMap nu, kappa, prandtl;
};

/// A value is robust if it exceeds its standard deviation in time, and is not of the top degree,
/// whose Coriolis and pressure terms lack their partner.
Dissipation effective_dissipation(const WindowMeans& means);

/// The paper's 20, or a third of the degrees of a grid that hardly reaches it.
int usual_min_degree(int max_degree);
/// The lower of two that are equally near.
int nearest_radius(const std::vector<double>& radius, double wanted);
int mid_depth_index(const std::vector<double>& radius);

using Headlines = std::map<std::string, Estimate>;

/// For m ≠ 0 at the radius k: the peaks of the spectra, and medians over the robust degrees.
Headlines headlines_of(const WindowMeans& means, const Dissipation& dissipation, int k,
                       int min_degree);
/// Of the values for m ≠ 0 from `min_degree` up.
double robust_share(const EffectiveMap& map, SpectralShape shape, int min_degree);

}  // namespace stiles
