// An all-to-all exchange between two arrangements of the same data.
#pragma once

#include <vector>

#include "core/communicator.hpp"

namespace stiles {

/// Each of two arrays is a row of pieces, one for each rank of a group. The piece that a rank has
/// for itself is never copied: the caller uses it where it lies.
class Transpose {
 public:
  /// The sizes of the pieces, in floats.
  Transpose(Communicator group, std::vector<int> first_sizes, std::vector<int> second_sizes);

  const Communicator& group() const { return group_; }
  /// Where a rank's piece starts in either array; one past the last rank gives the array's size.
  int first_start(int rank) const { return first_.starts[rank]; }
  int second_start(int rank) const { return second_.starts[rank]; }

  void forward(const float* first, float* second) const {
    exchange(first, first_, second, second_);
  }
  void backward(const float* second, float* first) const {
    exchange(second, second_, first, first_);
  }

 private:
  struct Pieces {
    Pieces(std::vector<int> all_sizes, int own);
    std::vector<int> sizes;
    std::vector<int> starts;
  };
  void exchange(const float* from, const Pieces& sent, float* to, const Pieces& received) const;

  Communicator group_;
  Pieces first_;
  Pieces second_;
};

}  // namespace stiles
