// Sub-steps of the zonal transport, so that the narrow cells near a pole do not set the step.
#pragma once

#include "mpdata/cell_mass.hpp"
#include "mpdata/options.hpp"

namespace stiles::mpdata {

/// A row with a large zonal Courant number takes half of its zonal transport before the sweep and
/// half after it (Strang splitting), each in as many one-dimensional steps of at most two passes
/// as it needs. Zonal flux alone has divergence, so the cells' mass moves with it: that keeps the
/// whole step conservative and free of new extremes.
template <class Real>
class PolarRows {
 public:
  /// Rows are split above this zonal Courant number, which leaves room for the other directions.
  static constexpr double threshold = 0.4;

  explicit PolarRows(int longitudes);

  /// The largest |U|/G of a row.
  double zonal_courant(Row<const Real> flux, Real g) const;
  /// Finds the rows to split, among the ghosts too, and takes their zonal flux out of `flux`.
  void split(Field<Real>& flux, CellMass<Real>& mass);
  void first_half(Field<Real>& psi, Range components, const Options& options);
  void second_half(Field<Real>& psi, Range components, const Options& options);
  /// Undoes split().
  void join(Field<Real>& flux, CellMass<Real>& mass);

 private:
  struct SplitRow {
    int k = 0;
    int j = 0;
    Real g = 0;
    int steps = 0;  // in each half
    Field<Real> values;
  };
  enum Stored { zonal_flux, swelling };
  enum Scratch { upwind, corrective, room_in, room_out };

  /// The mass starts from G + `swollen` × swelling.
  void transport(const SplitRow& row, Row<Real> psi, double swollen, const Options& options);
  template <Variant variant>
  void find_corrective_flux(Row<const Real> flux, Pack<Real> share, Real g);

  int count_;
  std::vector<SplitRow> rows_;
  std::size_t used_ = 0;
  Field<Real> scratch_;
};

}  // namespace stiles::mpdata
