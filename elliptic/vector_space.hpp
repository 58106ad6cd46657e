// The vectors of a Krylov method, as the single-precision Fields that its operators work on.
#pragma once

#include <memory>
#include <optional>
#include <span>

#include "core/field.hpp"
#include "core/tiles.hpp"

namespace stiles {

/// A vector is a factor times values that it may share with others. So copying, scaling and
/// clearing one moves no data, and that is half of what GMRES does.
class VectorSpace {
 public:
  struct Values {
    Field<float> field;
    std::optional<double> squares;  ///< their sum on this rank, if it is known
  };
  struct Element {
    std::shared_ptr<Values> values;  ///< none for the zero vector
    double factor = 1;

    Element times(double scale) const {
      return scale == 0 ? Element{} : Element{values, scale * factor};
    }
  };

  VectorSpace(Block block, int halo) : tiles_(block), halo_(halo) {}

  const Block& block() const { return tiles_.block(); }
  /// Values that no vector uses, to be overwritten.
  std::shared_ptr<Values> unused();
  Element constant(double value);
  /// The sum of `terms`, with its rows wrapped if theirs are. It overwrites the values of the first
  /// if they are its alone.
  Element sum(std::vector<Element> terms);

  /// These are over this rank's block, and add up the rows in double precision.
  void dots(const Element& x, std::span<const Element> others, double* results) const;
  double squares(const Element& x) const;

 private:
  Tiles tiles_;
  int halo_;
  std::vector<std::shared_ptr<Values>> pool_;
};

}  // namespace stiles
