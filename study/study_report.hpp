#pragma once

#include <string>
#include <vector>

#include "study/study.hpp"

namespace stiles {

/// The study's report: a table of its members with their `outcomes`, above the content of
/// `figures`, a page of `stiles compare` that may be empty.
std::string study_page(const Study& study, const std::vector<std::string>& outcomes,
                       const std::string& figures);

}  // namespace stiles
