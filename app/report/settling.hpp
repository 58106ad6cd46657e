// Whether a run has settled within a window, judged from its series.
#pragma once

#include <string>
#include <vector>

#include "io/config/config.hpp"
#include "io/run/series/series_means.hpp"

namespace stiles {

struct Settling {
  std::vector<std::string> reasons = {};  ///< why it has not
  std::vector<std::string> remarks = {};  ///< what a user should know even if it has
  // With a luminosity, as shares of that at mid-depth:
  double carried_share = no_value;  ///< by convection and the explicit κ, through mid-depth
  double stored_share = no_value;   ///< as heat, beneath mid-depth

  bool is_settled() const { return reasons.empty(); }
  /// All of them, in one sentence.
  std::string reason() const;
};

Settling judge_settling(const Config& config, const Series& series, Window window);

}  // namespace stiles
