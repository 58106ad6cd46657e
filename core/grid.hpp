// Index spaces and coordinates. k counts radius, j latitude and i longitude, all globally.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace stiles {

/// The indices from `begin` up to, but without, `end`.
struct Range {
  int begin = 0;
  int end = 0;

  int size() const { return end - begin; }
  bool contains(int index) const { return begin <= index && index < end; }
  Range widened(int width) const { return {begin - width, end + width}; }
  Range within(Range other) const {
    return {std::max(begin, other.begin), std::min(end, other.end)};
  }
  bool operator==(const Range&) const = default;
};

/// Part `index` of `count` indices cut into `parts` nearly equal ones.
inline Range share(int count, int parts, int index) {
  const auto cut = [&](long long part) { return static_cast<int>(count * part / parts); };
  return {cut(index), cut(index + 1LL)};
}

struct GridSize {
  int radius = 51;
  int latitude = 64;
  int longitude = 128;

  double points() const { return 1.0 * radius * latitude * longitude; }
  bool operator==(const GridSize&) const = default;
};

/// One rank's part of a grid: whole circles of longitude. Its values travel between folders as
/// dense arrays in the order [radius][latitude][longitude].
struct Block {
  Range radius;
  Range latitude;
  int longitudes = 0;

  static Block whole(GridSize grid) {
    return {{0, grid.radius}, {0, grid.latitude}, grid.longitude};
  }
  std::size_t points() const { return row_offset(radius.end, latitude.begin); }
  bool contains(int k, int j) const { return radius.contains(k) && latitude.contains(j); }
  Block widened(int width) const {
    return {radius.widened(width), latitude.widened(width), longitudes};
  }
  Block within(const Block& other) const {
    return {radius.within(other.radius), latitude.within(other.latitude), longitudes};
  }
  int rows() const { return radius.size() * latitude.size(); }
  /// The number of the circle (k, j), in the order of storage.
  int row_index(int k, int j) const {
    return (k - radius.begin) * latitude.size() + (j - latitude.begin);
  }
  /// The k and j of the circle with that number.
  int plane_of(int index) const { return radius.begin + index / latitude.size(); }
  int latitude_of(int index) const { return latitude.begin + index % latitude.size(); }
  /// Where a circle starts in a dense array.
  std::size_t row_offset(int k, int j) const {
    return static_cast<std::size_t>(row_index(k, j)) * longitudes;
  }
};

/// Calls `work(k, j)` for each circle of a block, in the order of storage.
template <class Work>
void for_each_row(const Block& block, Work work) {
  for (int k = block.radius.begin; k < block.radius.end; ++k) {
    for (int j = block.latitude.begin; j < block.latitude.end; ++j) work(k, j);
  }
}

/// The nodes of a spherical shell, and weights to integrate over them. Longitudes are even, from 0.
struct Mesh {
  std::vector<double> radius;           ///< cm, ascending, both walls included
  std::vector<double> radius_weight;    ///< ∫ f dr ≈ Σ weight f
  std::vector<double> latitude;         ///< radians north, ascending
  std::vector<double> latitude_weight;  ///< ∫ f cos(latitude) d(latitude) ≈ Σ weight f
  int longitudes = 0;

  GridSize size() const {
    return {static_cast<int>(radius.size()), static_cast<int>(latitude.size()), longitudes};
  }
  double longitude(int i) const;
};

/// Even radii, and even latitudes that stand half a cell from the poles.
Mesh uniform_mesh(GridSize size, double inner_radius, double outer_radius);

}  // namespace stiles
