// Each rank holds some degrees at all radii, for the radial work, and all modes on some spheres,
// for the transforms. An Exchange carries fields between the two.
#pragma once

#include <span>
#include <vector>

#include "core/communicator.hpp"
#include "spectral/batch.hpp"
#include "spectral/harmonics.hpp"
#include "twin/profiles.hpp"

namespace stiles::twin {

/// Who holds what.
class Shares {
 public:
  /// Throws InputError if there are too many ranks.
  Shares(Truncation modes, int radius_count, const Communicator& group);
  /// That check alone, without MPI.
  static void require_room(Truncation modes, int radius_count, int rank_count);

  Range degrees(int rank) const { return {first_degree_[rank], first_degree_[rank + 1]}; }
  Range spheres(int rank) const { return share(radii, ranks.size(), rank); }
  int batches(int rank) const { return (spheres(rank).size() + batch_size - 1) / batch_size; }
  /// The spheres of one batch of a rank.
  Range batch(int rank, int index) const;
  /// Counted degree by degree.
  Range modes(Range degrees) const {
    return {first_mode_[degrees.begin], first_mode_[degrees.end]};
  }

  Truncation truncation;
  int radii;
  Communicator ranks;

 private:
  std::vector<int> first_mode_;
  std::vector<int> first_degree_;
};

class Exchange {
 public:
  /// `shares` must outlive it.
  Exchange(const Shares& shares, int fields);
  Exchange(const Exchange&) = delete;
  Exchange& operator=(const Exchange&) = delete;

  /// All fields of one of this rank's degrees.
  void put(int degree, std::span<const Profiles> fields);
  void get(int degree, std::span<Profiles> fields) const;
  /// All fields of a mode, on one of this rank's batches. `column` is the order over the symmetry.
  Amplitudes* mode(int batch, int degree, int column) {
    return on_spheres_[batch * (shares_.truncation.max_degree + 1) + degree] + column * fields_;
  }

  void send_to_spheres() { send(by_degree_, by_sphere_); }
  void send_to_degrees() { send(by_sphere_, by_degree_); }

 private:
  /// Counts and starts are by rank, in modes. A rank's own part stays in `by_degree_`.
  struct Side {
    AlignedVector<Amplitudes> values;
    std::vector<int> counts, starts;
  };

  void send(const Side& from, Side& to) const;
  /// Calls `work(spheres, start)` for the batches of all ranks, with the degree's place in them.
  template <class Work>
  void for_each_batch(int degree, Work work) const;

  const Shares& shares_;
  int fields_;
  Side by_degree_;  // [rank][its batch][our mode][field]
  Side by_sphere_;  // [rank][our batch][its mode][field]
  std::vector<Amplitudes*> on_spheres_;
};

}  // namespace stiles::twin
