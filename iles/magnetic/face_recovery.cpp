// A node holds the mean of two faces, so each face follows from the one before: f' = 2b − f. That
// leaves the first face of each line open, and the poles, the walls and ∇·B = 0 give it.
#include "iles/magnetic/face_recovery.hpp"

#include "iles/magnetic/face_values.hpp"
#include "iles/magnetic/solenoidal.hpp"

namespace stiles::iles {
namespace {

double alternating(int n) { return n % 2 == 0 ? 1 : -1; }

/// The amplitude of the shortest wave around a circle.
double shortest_wave(std::span<const double> circle) {
  double sum = 0;
  for (int i = 0; i < std::ssize(circle); ++i) sum += alternating(i) * circle[i];
  return sum / static_cast<double>(circle.size());
}

class FaceRecovery {
 public:
  FaceRecovery(const FaceGrid& faces, const Decomposition& parts, const NodeArrays& nodes)
      : faces_(faces), parts_(parts), block_(parts.block), nodes_(nodes) {
    faces_.inner_is_radial = lets_flux_through(0);
    faces_.outer_is_radial = lets_flux_through(top_);
  }

  /// With its ghosts, and free of divergence beside the walls that the nodes show.
  Field<double> field() const {
    Field<double> field(block_, face_halo_width, 3);
    HaloExchange<double> halo = make_face_halo<double>(parts_);
    field.fill(up, [](int, int, int) { return 0.0; });
    unfold_eastward(field);
    unfold_northward(field);
    halo(field);
    unfold_upward(field);
    halo(field);
    complete_eastward(field);
    make_solenoidal(faces_, parts_, field);
    return field;
  }

  double misfit(const Field<double>& field) const { return misfit(faces_, field); }

  /// The sum of the squares by which the means of `field` miss the nodes.
  double misfit(const FaceGrid& faces, const Field<double>& field) const {
    std::vector<double> means(block_.longitudes);
    double sum = 0;
    for_each_row(block_, [&](int k, int j) {
      for (int c = 0; c < 3; ++c) {
        faces_to_nodes(faces, field, c, k, j, 1, means);
        for (int i = 0; i < block_.longitudes; ++i) sum += std::pow(means[i] - node(c, k, j, i), 2);
      }
    });
    return parts_.ranks.sum(sum);
  }

 private:
  double node(int c, int k, int j, int i) const { return nodes_[c][block_.row_offset(k, j) + i]; }
  std::span<double> circle(Field<double>& field, int c, int k, int j) const {
    return {field.row(k, j, c).data, static_cast<std::size_t>(block_.longitudes)};
  }

  bool lets_flux_through(int wall) const {
    double most = 0;
    for_each_row(block_, [&](int k, int j) {
      for (int i = 0; k == wall && i < block_.longitudes; ++i) {
        most = std::max(most, std::abs(node(up, k, j, i)));
      }
    });
    return parts_.ranks.max(most) > 0;
  }

  /// For each meridian: gathers `value(k, j, i)` from all ranks, lets `unfold` turn that plane into
  /// the values on the faces, and keeps this rank's part as component c.
  template <class Value, class Unfold>
  void by_meridians(Field<double>& field, int c, Value value, Unfold unfold) const {
    const Block whole = Block::whole(parts_.grid);
    std::vector<double> plane(whole.rows());
    const auto at = [&](int k, int j) -> double& { return plane[whole.row_index(k, j)]; };
    for (int i = 0; i < block_.longitudes; ++i) {
      std::ranges::fill(plane, 0);
      for_each_row(block_, [&](int k, int j) { at(k, j) = value(k, j, i); });
      parts_.ranks.sum(plane);
      unfold(at);
      for_each_row(block_, [&](int k, int j) { field.row(k, j, c).data[i] = at(k, j); });
    }
    for_each_row(block_, [&](int k, int j) { field.row(k, j, c).wrap(block_.longitudes); });
  }

  /// Without the shortest wave, which no node shows.
  void unfold_eastward(Field<double>& field) const {
    for_each_row(block_, [&](int k, int j) {
      const std::span<double> row = circle(field, east, k, j);
      row[0] = 0;
      for (int i = 1; i < block_.longitudes; ++i) row[i] = 2 * node(east, k, j, i - 1) - row[i - 1];
      add_shortest_wave(field, east, k, j, -shortest_wave(row));
    });
  }

  /// The divergence tells that wave.
  void complete_eastward(Field<double>& field) const {
    std::vector<double> flux(block_.longitudes);
    for_each_row(block_, [&](int k, int j) {
      net_flux(faces_, field, k, j, flux);
      add_shortest_wave(field, east, k, j, shortest_wave(flux) / (2 * faces_.area(east, k, j)));
    });
  }

  void unfold_northward(Field<double>& field) const {
    const int count = block_.longitudes;
    const auto value = [&](int k, int j, int i) {
      if (j > 0) return node(north, k, j, i);
      return (3 * node(north, k, 0, i) +
              node(north, k, 0, (i + faces_.shell.half_turn()) % count)) /
             2;
    };
    by_meridians(field, north, value, [&](const auto& at) {
      for (int k = 0; k <= top_; ++k) {
        double face = std::exchange(at(k, 0), 0);
        for (int j = 1; j < parts_.grid.latitude; ++j) {
          face = 2 * std::exchange(at(k, j), face) - face;
        }
      }
    });
  }

  /// The upward field on the face beside a wall, for each row of that wall. `field` has none yet.
  std::vector<double> beside_wall(const Field<double>& field, int wall) const {
    const int next = std::max(wall, 1);
    const Block rows{{wall, wall + 1}, block_.latitude, block_.longitudes};
    std::vector<double> values(rows.points());
    for_each_row(rows.within(block_), [&](int k, int j) {
      const auto row = std::span(values).subspan(rows.row_offset(k, j), block_.longitudes);
      net_flux(faces_, field, k, j, row);
      const double spread = std::pow(faces_.face_radius[next] / faces_.shell.radius[k], 2);
      for (int i = 0; i < block_.longitudes; ++i) {
        row[i] = faces_.is_radial_wall(k) ? node(up, k, j, i) / spread
                                          : -row[i] / faces_.area(up, next, j);
      }
    });
    return values;
  }

  void unfold_upward(Field<double>& field) const {
    const int wall = faces_.outer_is_radial ? top_ : 0;
    const std::vector<double> first = beside_wall(field, wall);
    const auto value = [&](int k, int j, int i) {
      if (k != wall) return node(up, k, j, i);
      return first[block_.row_offset(block_.radius.begin, j) + i];
    };
    by_meridians(field, up, value, [&](const auto& at) {
      for (int j = 0; j < parts_.grid.latitude; ++j) {
        double face = std::exchange(at(0, j), 0);
        if (wall == 0) {
          for (int k = 1; k <= top_; ++k) face = 2 * std::exchange(at(k, j), face) - face;
        } else {
          for (int k = top_ - 1; k > 0; --k) at(k, j) = 2 * at(k, j) - at(k + 1, j);
        }
      }
    });
    if (!faces_.inner_is_radial && !faces_.outer_is_radial) drop_checkerboard(field);
  }

  /// Between two conductors, nothing tells the part of the upward field that alternates both in
  /// radius and in longitude. The solver damps it, so it is taken as zero.
  void drop_checkerboard(Field<double>& field) const {
    std::vector<double> amplitude(parts_.grid.latitude);
    for_each_row(block_, [&](int k, int j) {
      amplitude[j] += alternating(k) * shortest_wave(circle(field, up, k, j)) / top_;
    });
    parts_.ranks.sum(amplitude);
    for_each_row(block_, [&](int k, int j) {
      if (k > 0) add_shortest_wave(field, up, k, j, -alternating(k) * amplitude[j]);
    });
  }

  void add_shortest_wave(Field<double>& field, int c, int k, int j, double amplitude) const {
    const Row<double> row = field.row(k, j, c);
    for (int i = 0; i < block_.longitudes; ++i) row.data[i] += alternating(i) * amplitude;
    row.wrap(block_.longitudes);
  }

  FaceGrid faces_;  // with the walls of the field's origin
  const Decomposition& parts_;
  Block block_;
  const NodeArrays& nodes_;
  int top_ = parts_.grid.radius - 1;
};

}  // namespace

void recover_faces(const FaceGrid& faces, const Decomposition& parts, const NodeArrays& nodes,
                   Field<double>& field) {
  // For any other field, both ways miss the nodes by errors of second order and of similar size.
  constexpr double decisive_share = 1e-4;
  constexpr double round_off = 1e-24;
  double squares = 0;
  for (const std::vector<double>& values : nodes) {
    for (const double value : values) squares += value * value;
  }
  const FaceRecovery recovery(faces, parts, nodes);
  const double usual_misfit = recovery.misfit(faces, field);
  if (usual_misfit <= round_off * parts.ranks.sum(squares)) return;
  Field<double> recovered = recovery.field();
  if (!(recovery.misfit(recovered) < decisive_share * usual_misfit)) return;
  field = std::move(recovered);
  make_solenoidal(faces, parts, field);
}

}  // namespace stiles::iles
