// What `stiles analyze` prints, and its warnings about results that are weak.
#pragma once

#include "app/summary.hpp"
#include "io/run/analysis_file.hpp"

namespace stiles {

Summary summarize_analysis(const AnalysisResults& results, const WindowMeans& means,
                           const Mesh& mesh);

}  // namespace stiles
