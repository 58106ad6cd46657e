// The Slurm script of a study.
#pragma once

#include "app/cluster/batch_script.hpp"
#include "study/kept_study.hpp"

namespace stiles {

/// It holds the study and its base, and names the copies of its models, so later edits of any file
/// do not reach the chain.
std::string batch_script(const JobChain& chain, const KeptStudy& study);

}  // namespace stiles
