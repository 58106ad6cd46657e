// The means around each circle of longitude: of the fields, and of the products that carry angular
// momentum, energy and magnetic flux.
#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "core/memory.hpp"
#include "physics/solver.hpp"

namespace stiles {

class LongitudeMeans {
 public:
  struct Quantity {
    std::string name;
    std::string description;
    std::string units;
  };

  /// For the variables of a solver.
  explicit LongitudeMeans(Variables variables);

  const std::vector<Quantity>& quantities() const { return quantities_; }
  /// Collective. Gives [quantity][radius][latitude] over the whole mesh, with zeros outside this
  /// rank's block.
  std::vector<double> measure(Solver& solver);

 private:
  std::size_t index_of(const Variable& variable) const;
  void add_covariance(const Variable& a, const Variable& b);
  void measure_circle(std::size_t offset, int longitudes, std::vector<double>& results);

  Variables variables_;
  std::size_t first_velocity_;  // each vector's three parts follow one another
  std::size_t first_field_;
  bool magnetic_;
  std::vector<std::pair<std::size_t, std::size_t>> pairs_;
  std::vector<Quantity> quantities_;
  std::vector<AlignedVector<double>> fields_;      // over the block
  std::vector<AlignedVector<double>> departures_;  // on one circle, padded with zeros
  std::vector<double> on_circle_;                  // ones, padded likewise
};

}  // namespace stiles
