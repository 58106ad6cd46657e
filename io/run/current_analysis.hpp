// Whether a run's analysis.nc still belongs to its data, and its twin.yaml to that analysis.
#pragma once

#include <string>
#include <vector>

#include "io/run/analysis_file.hpp"
#include "io/run/run_folder.hpp"

namespace stiles {

/// Throws InputError unless the file is sound, and was made with the configuration of the data.
AnalysisResults read_current_analysis(const RunFolder& run);
/// A warning if the run has gone on since, or no longer reaches the window.
std::vector<std::string> analysis_warnings(const RunFolder& run, const AnalysisResults& analysis);

/// The first lines of twin.yaml, by which it is known which analysis it fits.
std::string twin_heading(const AnalysisResults& analysis);
/// A warning if `stiles fit` made the run's twin.yaml from another analysis.
std::vector<std::string> twin_warnings(const RunFolder& run, const AnalysisResults& analysis);

/// Such as "star.mass is 2.0e+33 there, and 1.0e+33 in the run"; empty if both are the same case.
std::string difference_from_run(const Config& other, const Config& run);

}  // namespace stiles
