// What the last step did to the flow, for a budget that closes in the discrete equations.
#pragma once

#include "iles/step_kernels.hpp"

namespace stiles::iles {

template <class Real>
class Tendencies {
  using Flow = typename StepKernels<Real>::Flow;

 public:
  Tendencies(const Shell& shell, const Medium& medium, const FlowFields<Real>& fields);

  void begin_step(double dt) { dt_ = dt; }
  /// Takes a row as it comes out of advection.
  void record(const StepKernels<Real>& step, int k, int j, Field<Real>& mid_step_w,
              const Flow* advected);

  /// Per second, as dense arrays; zero before the first step. Advection includes the metric terms.
  void read_total(int component, std::span<double> values) const;
  void read_advection(int component, std::span<double> values) const;

 private:
  const Shell& shell_;
  const Medium& medium_;
  const FlowFields<Real>& fields_;
  Field<Real> change_;
  double dt_ = 0;
};

}  // namespace stiles::iles
