#include "analysis/projection.hpp"

#include <numbers>

#include "core/error.hpp"

extern "C" void dgemm_(const char*, const char*, const int*, const int*, const int*, const double*,
                       const double*, const int*, const double*, const int*, const double*, double*,
                       const int*, std::size_t, std::size_t);

namespace stiles {
namespace {

bool same_nodes(const std::vector<double>& one, const std::vector<double>& other) {
  return std::ranges::equal(one, other, [](double a, double b) { return std::abs(a - b) < 1e-9; });
}

/// Interpolation by the n lowest cosines or sines of the angle from the south pole, which are
/// orthogonal on n even latitudes.
std::vector<double> series_matrix(const std::vector<double>& from, const std::vector<double>& to,
                                  bool sines) {
  const std::size_t n = from.size();
  std::vector<double> matrix(n * n);
  std::vector<double> at_nodes(n);
  for (std::size_t wave = sines ? 1 : 0; wave < (sines ? n + 1 : n); ++wave) {
    const auto basis = [&](double latitude) {
      const double phase = static_cast<double>(wave) * (latitude + std::numbers::pi / 2);
      return sines ? std::sin(phase) : std::cos(phase);
    };
    std::ranges::transform(from, at_nodes.begin(), basis);
    for (std::size_t row = 0; row < n; ++row) {
      const double factor = basis(to[row]) * (wave % n == 0 ? 1 : 2) / static_cast<double>(n);
      for (std::size_t j = 0; j < n; ++j) matrix[row * n + j] += factor * at_nodes[j];
    }
  }
  return matrix;
}

}  // namespace

int resolved_degree(GridSize grid) { return std::min(grid.latitude - 1, (grid.longitude - 1) / 2); }

Projection::Projection(const Mesh& mesh, int max_degree)
    : grid_(mesh.size()), transform_({max_degree}, grid_.latitude, grid_.longitude) {
  const std::vector<double>& gauss = transform_.gauss().latitude;
  if (same_nodes(mesh.latitude, gauss)) return;
  if (!same_nodes(mesh.latitude, uniform_mesh(grid_, 1, 2).latitude) || grid_.longitude % 2 != 0) {
    throw InputError("the snapshots' latitudes and longitudes are those of neither solver");
  }
  cosine_series_ = series_matrix(mesh.latitude, gauss, false);
  sine_series_ = series_matrix(mesh.latitude, gauss, true);
  folded_.resize(std::size_t{1} * grid_.latitude * grid_.longitude);
}

/// Across a pole, the even orders of a scalar continue as cosines and the odd ones as sines. For a
/// horizontal component it is the other way round.
void Projection::interpolate(double* sphere, bool horizontal) {
  const int width = grid_.longitude;
  const int half = width / 2;
  const auto fold = [&](const double* from, double* to) {
    for (std::size_t row = 0; row < folded_.size(); row += width) {
      for (std::size_t i = row; i < row + half; ++i) {
        const double near = from[i];
        const double opposite = from[i + half];
        to[i] = near + opposite;
        to[i + half] = near - opposite;
      }
    }
  };
  fold(sphere, folded_.data());
  for (const bool odd : {false, true}) {
    const std::vector<double>& series = odd == horizontal ? cosine_series_ : sine_series_;
    const int offset = odd ? half : 0;
    const double scale = 0.5;
    const double zero = 0;
    dgemm_("N", "N", &half, &grid_.latitude, &grid_.latitude, &scale, &folded_[offset], &width,
           series.data(), &grid_.latitude, &zero, sphere + offset, &width, 1, 1);
  }
  fold(sphere, sphere);
}

std::span<const double> Projection::on_gauss(const SphereReader& reader, const std::string& name,
                                             Range radii, bool horizontal,
                                             std::vector<double>& buffer) {
  const std::size_t sphere = std::size_t{1} * grid_.latitude * grid_.longitude;
  buffer.resize(radii.size() * sphere);
  reader(name, radii, buffer);
  for (int k = 0; k < radii.size() && !cosine_series_.empty(); ++k) {
    interpolate(&buffer[k * sphere], horizontal);
  }
  return buffer;
}

std::span<Complex> Projection::levels_of(HarmonicField& all, Range radii) const {
  const std::size_t modes = transform_.truncation().modes();
  all.resize(grid_.radius * modes);
  return std::span(all).subspan(radii.begin * modes, radii.size() * modes);
}

void Projection::read_scalar(const SphereReader& reader, const std::string& name,
                             HarmonicField& result) {
  for_each_group(grid_.radius, [&](Range radii) {
    transform_.analyze(on_gauss(reader, name, radii, false, first_), levels_of(result, radii));
  });
}

void Projection::read_vector(const SphereReader& reader, const std::string& stem,
                             HarmonicVector& vector) {
  read_scalar(reader, stem + "_r", vector.radial);
  for_each_group(grid_.radius, [&](Range radii) {
    transform_.analyze(on_gauss(reader, stem + "_theta", radii, true, first_),
                       on_gauss(reader, stem + "_phi", radii, true, second_),
                       levels_of(vector.spheroidal, radii), levels_of(vector.toroidal, radii));
  });
}

void Projection::read_flow(const SphereReader& reader, const std::string& prefix,
                           HarmonicFlow& flow) {
  read_vector(reader, prefix + "u", flow);
  read_scalar(reader, prefix + "entropy", flow.entropy());
}

void Projection::read_tracer(const SphereReader& reader, const std::string& name,
                             std::size_t scalar, HarmonicState& state) {
  state.flow.scalars.resize(std::max(state.flow.scalars.size(), scalar + 1));
  read_scalar(reader, name, state.flow.scalars[scalar]);
}

void Projection::read_field(const SphereReader& reader, double lag, HarmonicState& state) {
  read_vector(reader, "b", state.field);
  state.field_lag = lag;
}

void Projection::read(const SphereReader& reader, double dt, HarmonicState& state) {
  read_flow(reader, "", state.flow);
  read_scalar(reader, "pressure", state.pressure);
  state.dt = dt;
  if (dt == 0) return;
  read_flow(reader, "tendency_", state.tendency);
  read_flow(reader, "advection_", state.advection);
}

}  // namespace stiles
