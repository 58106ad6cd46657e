#include "twin/exchange.hpp"

#include <fmt/format.h>

#include <utility>

#include "core/error.hpp"
#include "core/timers.hpp"
#include "fourier/transpose_packs.hpp"

namespace stiles::twin {

void Shares::require_room(Truncation modes, int radius_count, int rank_count) {
  const int degrees = modes.max_degree + 1;
  const int most = std::min(radius_count, degrees);
  if (rank_count > most) {
    throw InputError(
        fmt::format("{} ranks do not fit {} radii and {} degrees, since each needs a radius and a "
                    "degree; the most that fit are {}",
                    rank_count, radius_count, degrees, most));
  }
}

Shares::Shares(Truncation modes, int radius_count, const Communicator& group)
    : truncation(modes), radii(radius_count), ranks(group), first_mode_{0}, first_degree_{0} {
  const int degrees = truncation.max_degree + 1;
  require_room(truncation, radii, ranks.size());
  for (int l = 0; l < degrees; ++l) first_mode_.push_back(first_mode_[l] + truncation.orders(l));
  for (int rank = 1; rank <= ranks.size(); ++rank) {
    const int fair = share(first_mode_.back(), ranks.size(), rank - 1).end;
    const int cut = std::ranges::lower_bound(first_mode_, fair) - first_mode_.begin();
    first_degree_.push_back(
        std::clamp(cut, first_degree_.back() + 1, degrees - (ranks.size() - rank)));
  }
}

Range Shares::batch(int rank, int index) const {
  const Range all = spheres(rank);
  return all.within({all.begin + index * batch_size, all.begin + (index + 1) * batch_size});
}

Exchange::Exchange(const Shares& shares, int fields) : shares_(shares), fields_(fields) {
  const int self = shares.ranks.rank();
  const auto modes_of = [&](int rank) { return shares.modes(shares.degrees(rank)); };
  int degree_side = 0;
  int sphere_side = 0;
  for (int rank = 0; rank < shares.ranks.size(); ++rank) {
    by_degree_.starts.push_back(degree_side);
    by_sphere_.starts.push_back(sphere_side);
    degree_side += by_degree_.counts.emplace_back(shares.batches(rank) * modes_of(self).size());
    sphere_side += by_sphere_.counts.emplace_back(
        rank == self ? 0 : shares.batches(self) * modes_of(rank).size());
  }
  by_degree_.counts[self] = 0;
  by_degree_.values.resize(std::size_t{1} * degree_side * fields);
  by_sphere_.values.resize(std::size_t{1} * sphere_side * fields);

  for (int batch = 0; batch < shares.batches(self); ++batch) {
    for (int rank = 0; rank < shares.ranks.size(); ++rank) {
      Side& side = rank == self ? by_degree_ : by_sphere_;
      const Range degrees = shares.degrees(rank);
      for (int l = degrees.begin; l < degrees.end; ++l) {
        const std::size_t start = side.starts[rank] + batch * modes_of(rank).size() +
                                  shares.modes({degrees.begin, l}).size();
        on_spheres_.push_back(&side.values[start * fields]);
      }
    }
  }
}

template <class Work>
void Exchange::for_each_batch(int degree, Work work) const {
  const Range degrees = shares_.degrees(shares_.ranks.rank());
  std::size_t start = shares_.modes({degrees.begin, degree}).size();
  for (int rank = 0; rank < shares_.ranks.size(); ++rank) {
    for (int batch = 0; batch < shares_.batches(rank); ++batch) {
      work(shares_.batch(rank, batch), start * fields_);
      start += shares_.modes(degrees).size();
    }
  }
}

// A pack of a profile holds the real and imaginary parts of half as many orders as it has lanes.
[[gnu::flatten]] void Exchange::put(int degree, std::span<const Profiles> fields) {
  const int orders = shares_.truncation.orders(degree);
  for_each_batch(degree, [&](Range spheres, std::size_t start) {
    for (int pack = 0; pack < fields.front().packs(); ++pack) {
      const int first = pack * batch_size / 2;
      Amplitudes* out = &by_degree_.values[start + first * fields_];
      for (const Profiles& field : fields) {
        PackSquare<double> square;
        unrolled<batch_size>([&](int lane) {
          square[lane].data = field(std::min(spheres.begin + lane, spheres.end - 1), pack).data;
        });
        transpose<double>(square);
        unrolled<batch_size / 2>([&](int n) {
          if (first + n < orders) out[n * fields_] = {square[2 * n], square[2 * n + 1]};
        });
        ++out;
      }
    }
  });
}

[[gnu::flatten]] void Exchange::get(int degree, std::span<Profiles> fields) const {
  const int orders = shares_.truncation.orders(degree);
  for (Profiles& field : fields) field.reshape(shares_.radii, orders);
  for_each_batch(degree, [&](Range spheres, std::size_t start) {
    for (int pack = 0; pack < fields.front().packs(); ++pack) {
      const int first = pack * batch_size / 2;
      const Amplitudes* in = &by_degree_.values[start + first * fields_];
      for (Profiles& field : fields) {
        PackSquare<double> square;
        unrolled<batch_size / 2>([&](int n) {
          const Amplitudes mode = first + n < orders ? in[n * fields_] : Amplitudes{};
          square[2 * n] = mode.re, square[2 * n + 1] = mode.im;
        });
        transpose<double>(square);
        unrolled<batch_size>([&](int lane) {
          if (lane < spheres.size()) field(spheres.begin + lane, pack).data = square[lane].data;
        });
        ++in;
      }
    }
  });
}

void Exchange::send(const Side& from, Side& to) const {
  if (shares_.ranks.size() == 1) return;
  const TimedPhase timed(Phase::transpose);
  const std::size_t mode_bytes = fields_ * sizeof(Amplitudes);
  for (const int count : from.counts) {
    if (count > 0) count_message(Phase::transpose, count * mode_bytes);
  }
  MPI_Datatype mode{};
  check_mpi(MPI_Type_contiguous(fields_ * 2 * batch_size, MPI_DOUBLE, &mode));
  check_mpi(MPI_Type_commit(&mode));
  const int status = MPI_Alltoallv(from.values.data(), from.counts.data(), from.starts.data(), mode,
                                   to.values.data(), to.counts.data(), to.starts.data(), mode,
                                   shares_.ranks.handle());
  check_mpi(MPI_Type_free(&mode));
  check_mpi(status);
}

}  // namespace stiles::twin
