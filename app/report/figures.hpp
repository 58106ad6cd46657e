// A comparison as JSON: for users, and for the Python package that draws it.
#pragma once

#include "app/report/comparison.hpp"

namespace stiles {

std::string comparison_json(const Comparison& comparison);

/// What may be asked of the report of a single run.
struct FigureOptions {
  std::vector<std::string> means;  ///< further ones to draw against time
  bool movie = false;
  bool windowed = false;  ///< the film keeps to the window
};

/// Writes report.html and figures/ into `folder`. Throws RunError, or InputError if the run lacks
/// what the options ask for.
void draw_figures(const Comparison& comparison, const std::filesystem::path& folder,
                  const FigureOptions& options = {});

}  // namespace stiles
