// What the run loop needs of a solver. Methods are collective unless they only describe.
#pragma once

#include <functional>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "core/grid.hpp"
#include "physics/diagnostics.hpp"
#include "physics/step_control.hpp"
#include "physics/variable.hpp"

namespace stiles {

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
  bool optional = false;  ///< a checkpoint may lack it, and it then keeps its value
};

/// One number of a solver's state, the same on all ranks.
struct StateScalar {
  std::string name;
  double* value;
  bool optional = false;  ///< as for an array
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
  /// Of an adaptive step, however weak the flow.
  virtual double longest_step() const = 0;
  /// What start() takes and read() gives, and thus what files hold.
  virtual Variables variables() const = 0;

  /// Takes the initial state, and removes its divergence and its flow through the walls. It asks
  /// `source` for each of variables() once, in that order.
  virtual void start(const FlowSource& source) = 0;
  /// Takes one step; its dt equals `time_left` exactly on the last one. Throws RunError, saying
  /// what to try, on a broken Courant limit, a value that is not finite or a failed solve.
  virtual StepReport advance(double time_left) = 0;

  /// Fills a dense array over block() with one variable, in cgs units.
  virtual void read(Variable variable, std::span<double> values) = 0;
  /// Adds a value for each radius of the mesh to the entropy, except on a wall that holds it.
  virtual void add_to_mean_entropy(std::span<const double> change) = 0;
  virtual std::vector<ExtraField> extra_fields() { return {}; }
  virtual Diagnostics diagnose() = 0;

  /// Setting all of it takes the place of start(). The view holds until the next step.
  virtual State state() = 0;
};

}  // namespace stiles
