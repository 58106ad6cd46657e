// Smooth curves through a model's columns, within one shell.
#pragma once

#include <string>
#include <vector>

#include "io/stars/stellar_model.hpp"
#include "physics/curves.hpp"

namespace stiles {

/// Radii are fractions of the model's.
class SmoothFit {
 public:
  using Column = StellarModel::Column;
  static constexpr int node_count = 40;

  /// Its remarks go into `notes`. It and its methods throw InputError.
  SmoothFit(const StellarModel& model, double bottom, double top, std::vector<std::string>& notes);

  /// The model's radii.
  const Column& points() const { return x_; }
  const Column& nodes() const { return nodes_; }
  /// Half of them go by radius and half by density scale heights, which crowd towards the surface.
  Column nodes_between(double low, double high) const;

  /// A fit to the logarithm. It has far fewer nodes than a model has points, which keeps their
  /// noise out of the derivatives. A jump is spread over a few nodes.
  Spline logarithm(const Column& values, const char* name) const;
  Column at_nodes(const Spline& logarithm) const;

 private:
  double log_at(const Column& values, double x, const char* name) const;

  const StellarModel& model_;
  std::vector<std::string>& notes_;
  Column x_;
  Column nodes_;
};

/// Short in config.yaml, and the same whatever the last bits of a machine's logarithm.
double rounded(double value);

}  // namespace stiles
