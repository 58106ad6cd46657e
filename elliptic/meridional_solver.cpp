#include "elliptic/meridional_solver.hpp"

#include "core/threads.hpp"
#include "core/timers.hpp"

namespace stiles {
namespace {

/// The messages that a rank sends to each neighbour in a solve. On a grid like E1's, 18 stay below
/// the 4 kB that Open MPI sends without a handshake. With many threads there are fewer, so
/// that a batch has a mode for each.
int count_batches(int modes, const Communicator& meridian) {
  const int threads = static_cast<int>(meridian.max(thread_count()));
  return meridian.size() == 1 ? 1 : std::min(18, (modes + threads - 1) / threads);
}

}  // namespace

MeridionalSolver::MeridionalSolver(const Shell& shell, std::vector<float> radial_eigenvalues,
                                   Range wavenumbers, int columns, Communicator meridian)
    : meridian_(std::move(meridian)),
      own_(share(shell.grid.latitude, meridian_.size(), meridian_.rank())),
      columns_(columns),
      eigenvalues_(std::move(radial_eigenvalues)),
      bands_(shell.grid.latitude),
      zonal_symbol_(columns, -1),
      parity_(columns, 1),
      threads_(thread_count()),
      batches_(count_batches(shell.grid.radius, meridian_)),
      lag_(std::min(batches_, 2 * (meridian_.size() - 1 - meridian_.rank()))),
      kept_(lag_ == 0
                ? threads_
                : std::min(shell.grid.radius, (lag_ + 1) * (shell.grid.radius / batches_ + 1))),
      factors_(std::size_t{2} * kept_ * (own_.size() + 2) * columns),
      first_factors_(4 * eigenvalues_.size() * columns) {
  inbox_.fill(AlignedVector<float>(2 * eigenvalues_.size() * columns));
  outbox_ = inbox_;
  const int count = shell.grid.latitude;
  for (int j = 0; j < count; ++j) {
    bands_[j].zonal = static_cast<float>(std::pow(shell.per_zonal_step[j], 2));
    for (const Shell::Neighbour node : shell.meridional_neighbours[j]) {
      const double weight = node.weight * shell.per_latitude_step / 2;
      for (const int step : {-1, 1}) {
        const Image image = meridional_image(node.index + step, count, Ends::closed, Kind::scalar);
        auto& band = image.mirrored ? bands_[j].polar : bands_[j].plain;
        band[image.index - j + 2] += static_cast<float>(step * weight);
      }
    }
  }
  for (int column = 0; column < 2 * wavenumbers.size(); ++column) {
    const int m = wavenumbers.begin + column / 2;
    // The shortest wave shares the columns of m = 0, and obeys the same equation: a centred
    // difference does not see it, and it never flips across the pole (see Gradient).
    const double sine = std::sin(2 * std::numbers::pi * m / shell.grid.longitude);
    zonal_symbol_[column] = static_cast<float>(-sine * sine);
    parity_[column] = m * shell.symmetry % 2 == 0 ? 1 : -1;
  }
  find_first_factors();
}

void MeridionalSolver::set_eigenvalues(const std::vector<float>& radial_eigenvalues) {
  eigenvalues_ = radial_eigenvalues;
  find_first_factors();
}

void MeridionalSolver::find_first_factors() {
  const int rank = meridian_.rank();
  Requests requests;
  if (rank > 0)
    requests.receive(meridian_, std::as_writable_bytes(std::span(first_factors_)), rank - 1, 0);
  requests.wait();
  if (rank == meridian_.size() - 1) return;
  AlignedVector<float> zeros(eigenvalues_.size() * own_.size() * columns_);
  values_ = zeros.data();
  std::vector<float> last_factors;
  for (int mode = 0; mode < std::ssize(eigenvalues_); ++mode) {
    eliminate(mode, 0);
    last_factors.insert(last_factors.end(), factors(0, own_.end - 2), factors(0, own_.end));
  }
  requests.send(meridian_, std::as_bytes(std::span(last_factors)), rank + 1, 0);
  requests.wait();
}

float* MeridionalSolver::factors(int slot, int j) {
  return factors_.data() +
         std::size_t{2} * (slot * (own_.size() + 2) + j + 2 - own_.begin) * columns_;
}

Row<float> MeridionalSolver::unknown(int mode, int j) {
  const std::ptrdiff_t columns = columns_;
  if (j < own_.begin) return {&inbox_[southern][(2 * mode + 2 + j - own_.begin) * columns]};
  if (j >= own_.end) return {&inbox_[northern][(2 * mode + j - own_.end) * columns]};
  return {values_ + (mode * own_.size() + j - own_.begin) * columns};
}

[[gnu::flatten]] void MeridionalSolver::eliminate(int mode, int slot) {
  using Values = Pack<float>;
  const std::size_t two_rows = std::size_t{4} * columns_;
  std::copy_n(&first_factors_[mode * two_rows], two_rows, factors(slot, own_.begin - 2));
  const float eigenvalue = eigenvalues_[mode];
  const Row<float> symbol{zonal_symbol_.data()};
  const Row<float> parity{parity_.data()};
  const Values zero = splat<float>(0);
  const int next_mode = own_.size() * columns_;
  for (int j = own_.begin; j < own_.end; ++j) {
    const Bands row = bands_[j];
    const bool pinned = j + 1 == std::ssize(bands_) && eigenvalue == 0;
    std::array<Row<float>, 3> z{}, p{}, q{};  // in this row and the two before
    unrolled<3>([&](int n) {
      p[n] = {factors(slot, j - n)}, q[n] = p[n] + columns_;
      z[n] = unknown(mode, j - n);
    });
    for_each_pack<float>(columns_, [=](int i) {
      const auto band = [&](int n) { return parity[i] * row.polar[n] + row.plain[n]; };
      const Values far(row.plain[0]);
      const Values near = band(1) - far * p[2][i];
      const Values pivot =
          band(2) + (symbol[i] * row.zonal + eigenvalue) - far * q[2][i] - near * p[1][i];
      Values inverse = splat<float>(1) / pivot;
      if (pinned) inverse = select(symbol[i] == zero, zero, inverse);
      p[0].set(i, (band(3) - near * q[1][i]) * inverse);
      q[0].set(i, inverse * row.plain[4]);
      z[0].set(i, (z[0][i] - far * z[2][i] - near * z[1][i]) * inverse);
      z[0].prefetch(i + next_mode);
    });
  }
}

[[gnu::flatten]] void MeridionalSolver::substitute(int mode, int slot) {
  for (int j = own_.end - 1; j >= own_.begin; --j) {
    const std::array z{unknown(mode, j), unknown(mode, j + 1), unknown(mode, j + 2)};
    const Row<float> p{factors(slot, j)};
    for_each_pack<float>(columns_, [z, p, q = p + columns_](int i) {
      z[0].set(i, z[0][i] - p[i] * z[1][i] - q[i] * z[2][i]);
    });
  }
}

void MeridionalSolver::send(Range modes, Side to) {
  const TimedPhase timed(Phase::transpose);
  const std::size_t size = std::size_t{2} * columns_;
  const auto rows = std::span(outbox_[to]).subspan(modes.begin * size, modes.size() * size);
  for (int n = 0; n < modes.size(); ++n) {
    std::copy_n(unknown(modes.begin + n, to == southern ? own_.begin : own_.end - 2).data, size,
                &rows[n * size]);
  }
  sent_.send(meridian_, std::as_bytes(rows), meridian_.rank() + (to == southern ? -1 : 1), 0);
  count_message(Phase::transpose, rows.size_bytes());
}

void MeridionalSolver::receive(Range modes, Side from) {
  const TimedPhase timed(Phase::transpose);
  const int size = 2 * columns_;
  check_mpi(MPI_Recv(&inbox_[from][std::size_t{1} * modes.begin * size],
                     modes.size() * size * static_cast<int>(sizeof(float)), MPI_BYTE,
                     meridian_.rank() + (from == southern ? -1 : 1), 0, meridian_.handle(),
                     MPI_STATUS_IGNORE));
}

template <class Work>
void MeridionalSolver::for_each_mode(Range modes, Work work) {
  in_parallel(threads_, [&](int part) {
    const Range own = share(modes.size(), threads_, part);
    for (int mode = modes.begin + own.begin; mode < modes.begin + own.end; ++mode) {
      work(mode, lag_ == 0 ? part : mode % kept_);
    }
  });
}

void MeridionalSolver::solve(float* values) {
  values_ = values;
  const bool first = meridian_.rank() == 0;
  const bool last = meridian_.rank() == meridian_.size() - 1;
  const int all_modes = static_cast<int>(eigenvalues_.size());
  for (int batch = 0; batch < batches_ + lag_; ++batch) {
    if (batch < batches_) {
      const Range modes = share(all_modes, batches_, batch);
      if (!first) receive(modes, southern);
      for_each_mode(modes, [&](int mode, int slot) {
        eliminate(mode, slot);
        if (last) substitute(mode, slot);
      });
      if (!last) send(modes, northern);
    }
    if (batch < lag_) continue;
    const Range modes = share(all_modes, batches_, batch - lag_);
    if (!last) {
      receive(modes, northern);
      for_each_mode(modes, [&](int mode, int slot) { substitute(mode, slot); });
    }
    if (!first) send(modes, southern);
  }
  const TimedPhase timed(Phase::transpose);
  sent_.wait();
}

}  // namespace stiles
