// What the last step did to the flow, for a budget that closes in the discrete equations.
#pragma once

#include "physics/step_kernels.hpp"

namespace stiles {

template <class Real>
class Tendencies {
 public:
  Tendencies(const Shell& shell, const Medium& medium, const FlowFields<Real>& fields);

  /// Call them on either side of advection, with what goes in and with what comes out.
  void before_advection(const Field<Real>& flow) { change_ = flow; }
  void after_advection(const Field<Real>& flow, double dt);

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

}  // namespace stiles
