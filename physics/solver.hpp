// What the run loop needs of a solver. Methods are collective unless they only describe.
#pragma once

#include <array>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/grid.hpp"
#include "physics/diagnostics.hpp"
#include "physics/step_control.hpp"

namespace stiles {

/// u_theta is positive southward. Entropy and pressure are the perturbations S and p.
enum class Variable { u_r, u_theta, u_phi, entropy, pressure };
inline constexpr std::array all_variables{Variable::u_r, Variable::u_theta, Variable::u_phi,
                                          Variable::entropy, Variable::pressure};
inline constexpr std::string_view name_of(Variable variable) {
  constexpr std::array names{"u_r", "u_theta", "u_phi", "entropy", "pressure"};
  return names[static_cast<std::size_t>(variable)];
}

/// Fills a dense array over the solver's block with one variable, in cgs units.
using FlowSource = std::function<void(Variable, std::span<double>)>;

struct StepReport {
  double dt = 0;
  double courant = 0;
  int pressure_iterations = 0;
  double divergence = 0;  ///< max |dt div(ρu)/ρ|
};

/// One distributed array of a solver's state. Shape and content do not depend on the number of
/// ranks. `get` and `set` take a dense array over `block`.
struct StateArray {
  std::string name;
  GridSize shape;
  Block block;
  std::function<void(std::span<double>)> get;
  std::function<void(std::span<const double>)> set;
};

/// One number of a solver's state, the same on all ranks.
struct StateScalar {
  std::string name;
  double* value;
};

/// A further field that snapshots should hold, in cgs units.
struct ExtraField {
  std::string name;
  std::string description;
  std::string units;
  std::function<void(std::span<double>)> read;  ///< fills a dense array over the solver's block
};

/// A view of everything that the next step depends on.
struct State {
  std::vector<StateArray> arrays;
  std::vector<StateScalar> scalars;
};

class Solver {
 public:
  virtual ~Solver() = default;

  virtual const Mesh& mesh() const = 0;
  virtual Block block() const = 0;

  /// Takes the initial state, and removes its divergence and its flow through the walls. It asks
  /// `source` for each variable once, in the same order on all ranks.
  virtual void start(const FlowSource& source) = 0;
  /// Takes one step; its dt equals `time_left` exactly on the last one. Throws RunError, saying
  /// what to try, on a broken Courant limit, a value that is not finite or a failed solve.
  virtual StepReport advance(double time_left) = 0;

  /// Fills a dense array over block() with one variable, in cgs units.
  virtual void read(Variable variable, std::span<double> values) = 0;
  virtual std::vector<ExtraField> extra_fields() { return {}; }
  virtual Diagnostics diagnose() = 0;

  /// Setting all of it takes the place of start(). The view holds until the next step.
  virtual State state() = 0;
};

}  // namespace stiles
