// From the nodes of either solver to spherical harmonics.
#pragma once

#include <functional>
#include <string>

#include "analysis/harmonic_flow.hpp"
#include "core/grid.hpp"
#include "spectral/transform.hpp"

namespace stiles {

/// Fills a dense array with some spheres of the snapshot variable of that name.
using SphereReader = std::function<void(const std::string& name, Range radii, std::span<double>)>;

/// The highest degree that the nodes determine.
int resolved_degree(GridSize grid);

class Projection {
 public:
  /// Throws InputError unless the latitudes are even or Gauss's.
  Projection(const Mesh& mesh, int max_degree);

  /// Reads each sphere once. A `dt` above zero says that there are tendencies to read as well.
  void read(const SphereReader& reader, double dt, HarmonicState& state);
  /// The scalar of that index, after those before it.
  void read_tracer(const SphereReader& reader, const std::string& name, std::size_t scalar,
                   HarmonicState& state);
  /// The magnetic field, which is `lag` older than the flow.
  void read_field(const SphereReader& reader, double lag, HarmonicState& state);

 private:
  void read_vector(const SphereReader& reader, const std::string& stem, HarmonicVector& vector);
  void read_flow(const SphereReader& reader, const std::string& prefix, HarmonicFlow& flow);
  void read_scalar(const SphereReader& reader, const std::string& name, HarmonicField& result);
  std::span<const double> on_gauss(const SphereReader& reader, const std::string& name, Range radii,
                                   bool horizontal, std::vector<double>& buffer);
  void interpolate(double* sphere, bool horizontal);
  std::span<Complex> levels_of(HarmonicField& all, Range radii) const;

  GridSize grid_;
  SphericalTransform transform_;
  // [Gauss latitude][even latitude]; empty if the mesh is on Gauss latitudes.
  std::vector<double> cosine_series_, sine_series_;
  std::vector<double> first_, second_, folded_;
};

/// Calls `work(radii)` for groups of radii that suit the transforms.
template <class Work>
void for_each_group(int count, Work work) {
  for (int k = 0; k < count; k += batch_size) work(Range{k, std::min(k + batch_size, count)});
}

}  // namespace stiles
