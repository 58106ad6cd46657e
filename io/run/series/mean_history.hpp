// One longitude mean through a run, on some spheres. No MPI here.
#pragma once

#include <string>
#include <vector>

#include "io/run/run_folder.hpp"

namespace stiles {

struct MeanHistory {
  std::vector<double> time;                 ///< ascending; empty if the run has no such mean
  std::vector<double> radius;               ///< of the nodes, each once
  std::vector<double> latitude;             ///< degrees north, ascending
  std::vector<double> latitude_weight;      ///< as in Mesh
  std::vector<std::vector<double>> values;  ///< [radius and latitude][time]
  std::vector<std::string> faults;          ///< what is damaged, and left out
};

/// At the nodes nearest to the ascending `radii`. The run may be in progress.
MeanHistory read_mean_history(const RunFolder& run, const std::string& name,
                              const std::vector<double>& radii);

}  // namespace stiles
