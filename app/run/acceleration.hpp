// Shortens the thermal settling of a flow that a luminosity drives.
//
// The mean entropy of each sphere changes with the luminosity that the flow fails to carry. So each
// step's change of it is multiplied, in the convecting part, which leaves a steady state as it is.
// What is added is smoothed in radius first, since the flow mends short waves within a few steps.
#pragma once

#include <array>
#include <vector>

#include "app/run/output.hpp"

namespace stiles {

class Acceleration {
 public:
  /// `from_rest` says that the run did not start from another one.
  Acceleration(const OutputContext& run, bool from_rest);

  /// Takes the solver's step from `time`, and logs when the acceleration begins and ends.
  /// Collective.
  StepReport advance(Solver& solver, double time, double time_left);
  /// That of the last step; 1 if it was not accelerated.
  double factor() const { return factor_; }
  /// What a checkpoint must keep.
  std::vector<StateScalar> state();

 private:
  /// The heat beneath each quarter of the convecting part.
  using Stores = std::array<double, 4>;

  std::vector<double> mean_entropy(Solver& solver);
  std::vector<double> smoothed(std::vector<double> change, const Mesh& mesh, double dt) const;
  Stores stores(const std::vector<double>& mean, const Mesh& mesh) const;
  void judge(const Stores& now, double time);

  OutputContext run_;
  bool wanted_;
  double factor_ = 1;
  double has_ended_ = 0;
  double judged_at_ = 0;
  Stores judged_stores_{};
  std::vector<double> field_;
};

}  // namespace stiles
