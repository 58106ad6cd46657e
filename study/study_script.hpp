// The Slurm script of a study.
#pragma once

#include "app/cluster/batch_script.hpp"
#include "study/study_file.hpp"

namespace stiles {

/// It holds the study and its base, so later edits of any file do not reach the chain.
std::string batch_script(const JobChain& chain, const StudyFile& study);

}  // namespace stiles
