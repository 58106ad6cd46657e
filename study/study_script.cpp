#include "study/study_script.hpp"

#include <fmt/format.h>

namespace stiles {

std::string batch_script(const JobChain& chain, const StudyFile& study) {
  return chain_script(
      chain,
      {"study",
       held_file("base.yaml", base_to_yaml(study)) +
           held_file("study.yaml", to_yaml(study, "base.yaml")),
       R"(grep -s '^steps' "$folder"/*/status.txt "$folder"/*/study/*.done)",
       fmt::format(
           R"("$stiles" study "$folder/slurm/study.yaml" --ranks {} --launcher "${{launcher[*]}}")",
           chain.ranks)});
}

}  // namespace stiles
