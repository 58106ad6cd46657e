// The list of outputs.
#include "app/run/output.hpp"

namespace stiles {

std::unique_ptr<Output> series_output(const OutputContext& run);
std::unique_ptr<Output> snapshot_output(const OutputContext& run);
std::unique_ptr<Output> means_output(const OutputContext& run);
std::unique_ptr<Output> slices_output(const OutputContext& run);

Outputs make_outputs(const OutputContext& run) {
  Outputs outputs;
  for (const auto make : {series_output, snapshot_output, means_output, slices_output}) {
    outputs.push_back(make(run));
  }
  return outputs;
}

std::vector<StateScalar> state_of(const Outputs& outputs) {
  std::vector<StateScalar> all;
  for (const auto& output : outputs) std::ranges::copy(output->state(), std::back_inserter(all));
  return all;
}

}  // namespace stiles
