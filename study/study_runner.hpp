// Runs, analyses and fits the members of a study, each step in a process of its own.
#pragma once

#include <string>
#include <vector>

#include "app/command.hpp"
#include "study/study.hpp"

namespace stiles {

struct StudyResources {
  int ranks = 1;
  std::vector<std::string> launcher;  ///< its words, which take "-n RANKS"; or none
  double deadline = never;            ///< on the clock of wall_seconds()
};

/// Does what is still to do, and writes the report. A failure leaves the other members to go on.
ExitStatus run_study(const Study& study, const StudyResources& resources);

}  // namespace stiles
