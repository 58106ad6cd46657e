// The pentadiagonal systems in latitude, one for each radial mode and wavenumber.
#pragma once

#include <array>
#include <vector>

#include "elliptic/shell.hpp"

namespace stiles {

/// Solves for all wavenumbers of a radial mode at once, a pack of columns at a time. It factorises
/// as it goes, which is faster than reading stored factors from memory.
///
/// Ranks that share the systems keep their own latitudes. They hand on two rows, northward to
/// eliminate and southward to substitute, in batches of modes so that all of them are soon at work.
class MeridionalSolver {
 public:
  /// A row has `columns` values: two for each of `wavenumbers`, then padding. The ranks of
  /// `meridian` hold the latitudes in their order.
  MeridionalSolver(const Shell& shell, std::vector<float> radial_eigenvalues, Range wavenumbers,
                   int columns, Communicator meridian);

  /// Takes as many others. Collective.
  void set_eigenvalues(const std::vector<float>& radial_eigenvalues);

  /// Replaces the right-hand sides, as [radial mode][own latitude][column], by the solutions. Where
  /// a system is singular, its solution is the one that vanishes in the last row.
  void solve(float* values);

 private:
  /// A matrix row on the diagonals −2 to 2; `polar` is the part that is multiplied by (−1)ᵐ.
  struct Bands {
    std::array<float, 5> plain{};
    std::array<float, 5> polar{};
    float zonal = 0;
  };

  /// Row j of a mode, for j up to two beyond this rank's.
  Row<float> unknown(int mode, int j);
  /// Elimination leaves x_j = z_j − p_j x_{j+1} − q_j x_{j+2}. A row of p, then one of q.
  /// `slot` is where those of its mode are kept.
  float* factors(int slot, int j);
  /// Passes those of the rows before each rank's along the meridian. They change only with the
  /// eigenvalues.
  void find_first_factors();
  /// Finds the factors, and z in the place of x.
  void eliminate(int mode, int slot);
  void substitute(int mode, int slot);
  /// Calls `work(mode, slot)` in parallel.
  template <class Work>
  void for_each_mode(Range modes, Work work);
  enum Side { southern, northern };
  void send(Range modes, Side to);
  void receive(Range modes, Side from);

  Communicator meridian_;
  Range own_;
  int columns_;
  std::vector<float> eigenvalues_;
  std::vector<Bands> bands_;
  AlignedVector<float> zonal_symbol_;  // −sin²(m Δλ)
  AlignedVector<float> parity_;        // (−1)ᵐ
  int threads_;
  int batches_;
  int lag_;   // batches that it eliminates before the first comes back
  int kept_;  // modes whose factors it holds meanwhile
  AlignedVector<float> factors_;
  AlignedVector<float> first_factors_;  // of each mode, in the two rows before this rank's
  // Two rows of each mode, to and from either side. Those from beyond a pole stay zero.
  std::array<AlignedVector<float>, 2> inbox_, outbox_;
  float* values_ = nullptr;
  Requests sent_;
};

}  // namespace stiles
