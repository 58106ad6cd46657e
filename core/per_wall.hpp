#pragma once

namespace stiles {

/// One value for each wall of a shell.
template <class Value>
struct PerWall {
  PerWall(Value both = {}) : inner(both), outer(both) {}
  PerWall(Value at_inner, Value at_outer) : inner(at_inner), outer(at_outer) {}

  bool either_is(Value value) const { return inner == value || outer == value; }
  /// Whether node k of `count` radii is a wall with this value.
  bool is_at(int k, int count, Value value) const {
    return (k == 0 && inner == value) || (k == count - 1 && outer == value);
  }
  bool operator==(const PerWall&) const = default;

  Value inner, outer;
};

}  // namespace stiles
