#include "iles/diffusion/line_solver.hpp"

#include "core/timers.hpp"

namespace stiles::iles {
namespace {

/// Apart from those of the ghosts, whose messages may be on their way.
constexpr int line_tag = 100;

}  // namespace

template <class Real>
LineSolver<Real>::LineSolver(const Decomposition& parts, Component direction, int components)
    : ranks_(parts.ranks),
      direction_(direction),
      components_(components),
      longitudes_(parts.grid.longitude),
      length_(direction == up ? parts.grid.radius : parts.grid.latitude),
      own_(direction == up ? parts.block.radius : parts.block.latitude),
      lines_(direction == up ? parts.block.latitude : parts.block.radius),
      rank_stride_(direction == up ? parts.layout.latitude : 1),
      rows_(components, std::vector<ThreePoints>(own_.end)),
      pivots_({{0, 1}, own_, longitudes_}, 0, components) {}

template <class Real>
[[gnu::flatten]] void LineSolver<Real>::eliminate(Field<Real>& values, int line) const {
  for (int n = own_.begin; n < own_.end; ++n) {
    for (int c = 0; c < components_; ++c) {
      for_each_pack<Real>(
          longitudes_,
          [z = at(values, line, n, c), last = at(values, line, n - 1, c),
           pivot = pivots_.row(0, n, c), weight = splat<Real>(rows_[c][n].before)](int i) {
            z.set(i, (z[i] - weight * last[i]) * pivot[i]);
          },
          Lookahead<Real, 1>{{at(values, line, n + 1, c).data}});
    }
  }
}

template <class Real>
[[gnu::flatten]] void LineSolver<Real>::substitute(Field<Real>& values, int line) const {
  for (int n = own_.end - 1; n >= own_.begin; --n) {
    for (int c = 0; c < components_; ++c) {
      for_each_pack<Real>(longitudes_,
                          [z = at(values, line, n, c), next = at(values, line, n + 1, c),
                           pivot = pivots_.row(0, n, c), weight = splat<Real>(rows_[c][n].after)](
                              int i) { z.set(i, z[i] - weight * pivot[i] * next[i]); });
    }
  }
}

template <class Real>
void LineSolver<Real>::send(Field<Real>& values, Range lines, int n, int side) {
  if (!has_neighbour(side)) return;
  const TimedPhase timed(Phase::transpose);
  message_.clear();
  for (int line = lines.begin; line < lines.end; ++line) {
    for (int c = 0; c < components_; ++c) {
      const Real* row = at(values, line, n, c).data;
      message_.insert(message_.end(), row, row + padded<Real>(longitudes_));
    }
  }
  const int bytes = static_cast<int>(message_.size() * sizeof(Real));
  count_message(Phase::transpose, bytes);
  check_mpi(MPI_Send(message_.data(), bytes, MPI_BYTE, ranks_.rank() + side * rank_stride_,
                     line_tag, ranks_.handle()));
}

template <class Real>
void LineSolver<Real>::receive(Field<Real>& values, Range lines, int n, int side) {
  const std::ptrdiff_t width = padded<Real>(longitudes_);
  message_.assign(width * components_ * lines.size(), 0);
  if (has_neighbour(side)) {
    const TimedPhase timed(Phase::transpose);
    check_mpi(MPI_Recv(message_.data(), static_cast<int>(message_.size() * sizeof(Real)), MPI_BYTE,
                       ranks_.rank() + side * rank_stride_, line_tag, ranks_.handle(),
                       MPI_STATUS_IGNORE));
  }
  const Real* in = message_.data();
  for (int line = lines.begin; line < lines.end; ++line) {
    for (int c = 0; c < components_; ++c, in += width) {
      std::copy_n(in, width, at(values, line, n, c).data);
    }
  }
}

template <class Real>
void LineSolver<Real>::solve(Field<Real>& values) {
  const int batches = own_.size() == length_ ? 1 : std::min(8, lines_.size());
  const auto part_of = [](Range lines, int parts, int part) {
    const Range some = share(lines.size(), parts, part);
    return Range{lines.begin + some.begin, lines.begin + some.end};
  };
  const auto for_each_line = [&](Range lines, auto work) {
    in_parallel(threads_, [&](int part) {
      const Range own = part_of(lines, threads_, part);
      for (int line = own.begin; line < own.end; ++line) work(line);
    });
  };
  const bool last = !has_neighbour(1);
  for (int batch = 0; batch < batches; ++batch) {
    const Range lines = part_of(lines_, batches, batch);
    receive(values, lines, own_.begin - 1, -1);
    if (last) receive(values, lines, own_.end, 1);
    for_each_line(lines, [&](int line) {
      eliminate(values, line);
      if (last) substitute(values, line);
    });
    send(values, lines, own_.end - 1, 1);
  }
  for (int batch = 0; batch < batches; ++batch) {
    const Range lines = part_of(lines_, batches, batch);
    if (!last) {
      receive(values, lines, own_.end, 1);
      for_each_line(lines, [&](int line) { substitute(values, line); });
    }
    send(values, lines, own_.begin, -1);
  }
}

template class LineSolver<float>;
template class LineSolver<double>;

}  // namespace stiles::iles
