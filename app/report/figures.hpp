// A comparison as JSON: for users, and for the Python package that draws it.
#pragma once

#include "app/report/comparison.hpp"

namespace stiles {

std::string comparison_json(const Comparison& comparison);

/// Writes report.html and figures/ into `folder`. Throws RunError.
void draw_figures(const Comparison& comparison, const std::filesystem::path& folder);

}  // namespace stiles
