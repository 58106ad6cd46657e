#pragma once

#include <string>

#include "study/study.hpp"

namespace stiles {

/// A table of the wall time left, the memory and the disk of each member, and the model behind it.
std::string study_estimate(const Study& study, int ranks);

}  // namespace stiles
