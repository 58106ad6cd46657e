#include "study/study_script.hpp"

#include <fmt/format.h>

namespace stiles {

std::string batch_script(const JobChain& chain, const KeptStudy& study) {
  std::string files;
  for (const auto& [name, text] : study.files) files += held_file(name, text);
  for (const auto& [copy, original] : study.models) files += copied_file(copy, original);
  return chain_script(
      chain,
      {"study", files, R"(grep -s '^steps' "$folder"/*/status.txt "$folder"/*/study/*.done)",
       fmt::format(
           R"("$stiles" study "$folder/slurm/study.yaml" --ranks {} --launcher "${{launcher[*]}}")",
           chain.ranks)});
}

}  // namespace stiles
