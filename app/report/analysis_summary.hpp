// What `stiles analyze` prints, and its warnings about results that are weak.
#pragma once

#include "app/summary.hpp"
#include "io/run/analysis_file.hpp"

namespace stiles {

/// The terms that the analysis does not take, and what the solver does beside its equations.
/// `accelerated` says that the window holds time with forcing.accelerate in force.
std::vector<Leftover> leftovers_of(const Config& config, bool accelerated);

Summary summarize_analysis(const AnalysisResults& results, const WindowMeans& means,
                           const Mesh& mesh);

}  // namespace stiles
