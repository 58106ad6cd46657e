// The damping by the closures of physics/closure_table.hpp, as an explicit term.
#pragma once

#include <vector>

#include "twin/exchange.hpp"
#include "twin/workspace.hpp"

namespace stiles::twin {

class Closure {
 public:
  /// `shares` must outlive it.
  Closure(const Equations& equations, const Mesh& mesh, const Shares& shares);

  /// Takes the speeds of one of this rank's degrees from `work.flow`. Threads may call it at once.
  void measure(int degree, const Workspace& work);
  /// Adds to the spheres of `terms`. Returns what that adds to the Courant number of a step of one
  /// second. Collective.
  double operator()(Exchange& flow, Exchange& terms) const;

 private:
  /// Takes its rate times one field of the flow from one of the terms.
  struct Damping {
    int field, term;
    AlignedVector<SphereValues> per_speed = {};  // [batch][band][degree]
  };

  int cell(int band, int degree) const { return band * degrees_ + degree; }
  void add_damping(int field, int term,
                   const std::function<double(int band, int k, int degree)>& per_speed);
  void damp(int batch, const std::vector<double>& speeds, Exchange& flow, Exchange& terms) const;

  const Shares& shares_;
  int degrees_;
  std::vector<double> mass_share_;  // of each sphere, over 4π
  std::vector<Damping> dampings_;
  // These two are by cell.
  std::vector<double> mean_squares_;  // of the velocity; zero at other ranks' degrees
  std::vector<double> strongest_;     // of the rates for a speed of 1
};

}  // namespace stiles::twin
