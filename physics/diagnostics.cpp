#include "physics/diagnostics.hpp"

#include <cmath>
#include <numbers>
#include <numeric>

#include "core/simd.hpp"

namespace stiles {
namespace {

/// Adds `factor` times the weights of linear interpolation to `at`; constant beyond the ends.
void add_interpolation(std::vector<double>& weights, const std::vector<double>& nodes, double at,
                       double factor) {
  const auto above = std::upper_bound(nodes.begin() + 1, nodes.end() - 1, at) - nodes.begin();
  double part = std::clamp((at - nodes[above - 1]) / (nodes[above] - nodes[above - 1]), 0.0, 1.0);
  if (std::abs(part - std::round(part)) < 1e-9) part = std::round(part);
  weights[above - 1] += factor * (1 - part);
  weights[above] += factor * part;
}

double interpolated(const std::vector<double>& nodes, const std::vector<double>& values,
                    double at) {
  std::vector<double> weights(nodes.size());
  add_interpolation(weights, nodes, at, 1);
  return std::inner_product(weights.begin(), weights.end(), values.begin(), 0.0);
}

/// The mean of (a − a₀)(b − b₀).
[[gnu::flatten]] double mean_product(std::span<const double> a, double a0,
                                     std::span<const double> b, double b0) {
  const int count = static_cast<int>(a.size());
  const int whole = count - count % lanes<double>;
  Pack<double> sums(0.0);
  for_each_pack<double>(whole, [&](int i) {
    sums += (Row<const double>{a.data()}[i] - a0) * (Row<const double>{b.data()}[i] - b0);
  });
  double sum = sum_of_lanes(sums);
  for (int i = whole; i < count; ++i) sum += (a[i] - a0) * (b[i] - b0);
  return sum / count;
}

double mean_product(std::span<const double> a, std::span<const double> b) {
  return mean_product(a, 0, b, 0);
}

double mean(std::span<const double> values) {
  return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
}

}  // namespace

DiagnosticSums::DiagnosticSums(const Mesh& mesh, const Block& block, const Equations& equations)
    : mesh_(mesh),
      block_(block),
      equations_(equations),
      top_(mesh.size().radius - 1),
      mid_depth_(mesh.radius.size()),
      contrast_(mesh.latitude.size()),
      rows_(block.rows()),
      tracer_rows_(equations.tracers.size(), std::vector<TracerDiagnostics>(block.rows())) {
  const Background& background = equations.background;
  const Zone zone = background.convection_zone();
  while (top_ > 0 && mesh.radius[top_] > zone.top * (1 + 1e-12)) --top_;
  for (const double r : mesh.radius) {
    density_.push_back(background.density(r));
    temperature_.push_back(background.temperature(r));
  }
  add_interpolation(mid_depth_, mesh.radius, zone.middle(), 1);
  const double high = 75 * std::numbers::pi / 180;
  add_interpolation(contrast_, mesh.latitude, 0, 1);
  add_interpolation(contrast_, mesh.latitude, high, -0.5);
  add_interpolation(contrast_, mesh.latitude, -high, -0.5);
  const bool is_sector = block.longitudes < mesh.longitudes;  // It then has no wave with m = 1.
  for (int i = 0; i < block.longitudes; ++i) {
    cos_longitude_.push_back(is_sector ? 0 : std::cos(mesh.longitude(i)));
    sin_longitude_.push_back(is_sector ? 0 : std::sin(mesh.longitude(i)));
  }
}

double DiagnosticSums::area(int k, int j) const {
  return 2 * std::numbers::pi * mesh_.radius[k] * mesh_.radius[k] * mesh_.latitude_weight[j];
}

void DiagnosticSums::add(int k, int j, const Circle& circle) {
  const auto variance = [](std::span<const double> values, double about) {
    return mean_product(values, about, values, about);
  };
  const double r = mesh_.radius[k];
  const double sine = std::sin(mesh_.latitude[j]);
  const double cosine = std::cos(mesh_.latitude[j]);
  const double mass = density_[k] * area(k, j) * mesh_.radius_weight[k];
  const double u_r = mean(circle.u_r);
  const double u_theta = mean(circle.u_theta);
  const double u_phi = mean(circle.u_phi);

  Sums& sums = rows_[block_.row_index(k, j)];
  sums[convective] += mass / 2 *
                      (variance(circle.u_r, u_r) + variance(circle.u_theta, u_theta) +
                       variance(circle.u_phi, u_phi));
  sums[zonal] += mass / 2 * u_phi * u_phi;
  sums[meridional] += mass / 2 * (u_r * u_r + u_theta * u_theta);
  if (is_near_mid_depth(k)) {
    sums[luminosity] += mid_depth_[k] * area(k, j) * density_[k] * temperature_[k] *
                        mean_product(circle.u_r, circle.entropy);
  }
  if (equations_.background.is_driven()) {
    sums[entropy] += mesh_.latitude_weight[j] / 2 * mean(circle.entropy);
    for (int i = 0; is_near_mid_depth(k) && i < block_.longitudes; ++i) {
      const double square = std::pow(circle.u_r[i], 2) + std::pow(circle.u_theta[i], 2) +
                            std::pow(circle.u_phi[i], 2);
      sums[kinetic_flux] += mid_depth_[k] * area(k, j) * density_[k] * circle.u_r[i] * square /
                            (2 * block_.longitudes);
    }
  }
  if (k == top_) sums[contrast] += contrast_[j] * u_phi / (r * cosine);
  // r × u = r (u_θ e_φ − u_φ e_θ)
  sums[l_x] -= mass * r *
               (mean_product(circle.u_theta, sin_longitude_) +
                sine * mean_product(circle.u_phi, cos_longitude_));
  sums[l_y] += mass * r *
               (mean_product(circle.u_theta, cos_longitude_) -
                sine * mean_product(circle.u_phi, sin_longitude_));
  sums[l_z] += mass * r * cosine * u_phi;
}

void DiagnosticSums::add_squared_vorticity(int k, int j, double mean) {
  rows_[block_.row_index(k, j)][enstrophy] += mid_depth_[k] * mesh_.latitude_weight[j] / 2 * mean;
}

void DiagnosticSums::add_tracer(int n, int k, int j, std::span<const double> u_r,
                                std::span<const double> values) {
  const double sheet = density_[k] * area(k, j);
  const double mass = sheet * mesh_.radius_weight[k];
  tracer_rows_[n][block_.row_index(k, j)] = {
      mass * mean(values), mass * mean_product(values, values),
      is_near_mid_depth(k) ? mid_depth_[k] * sheet * mean_product(u_r, values) : 0};
}

void DiagnosticSums::add_field(int k, int j, const MagneticCircle& circle) {
  const double r = mesh_.radius[k];
  const double weight = r * r * mesh_.latitude_weight[j] * mesh_.radius_weight[k] / 4;  // 2π/8π
  const double b_r = mean(circle.b_r);
  Sums& sums = rows_[block_.row_index(k, j)];
  sums[magnetic] += weight * (mean_product(circle.b_r, circle.b_r) +
                              mean_product(circle.b_theta, circle.b_theta) +
                              mean_product(circle.b_phi, circle.b_phi));
  sums[mean_toroidal] += weight * std::pow(mean(circle.b_phi), 2);
  sums[mean_poloidal] += weight * (b_r * b_r + std::pow(mean(circle.b_theta), 2));
  if (k + 1 == std::ssize(mesh_.radius)) {
    sums[dipole] += 1.5 * mesh_.latitude_weight[j] * std::sin(mesh_.latitude[j]) * b_r;
  }
}

DiagnosticSums::Sums DiagnosticSums::summed(const Communicator& ranks) const {
  Sums sums{};
  for (const Sums& row : rows_) std::ranges::transform(sums, row, sums.begin(), std::plus());
  ranks.sum(sums);
  return sums;
}

MagneticDiagnostics DiagnosticSums::magnetic_total(const Communicator& ranks) const {
  const Sums sums = summed(ranks);
  return {sums[magnetic], sums[mean_toroidal], sums[mean_poloidal], sums[dipole]};
}

std::vector<TracerDiagnostics> DiagnosticSums::tracer_totals(const Communicator& ranks) const {
  double mass = 0;
  for_each_row(Block::whole(mesh_.size()),
               [&](int k, int j) { mass += density_[k] * area(k, j) * mesh_.radius_weight[k]; });
  std::vector<TracerDiagnostics> totals;
  for (const std::vector<TracerDiagnostics>& rows : tracer_rows_) {
    std::array<double, 3> sums{};
    for (const TracerDiagnostics& row : rows) {
      sums[0] += row.mean, sums[1] += row.rms, sums[2] += row.flux;
    }
    ranks.sum(sums);
    totals.push_back({sums[0] / mass, std::sqrt(sums[1] / mass), sums[2]});
  }
  return totals;
}

ThermalDiagnostics DiagnosticSums::thermal_total(const Sums& sums,
                                                 const Communicator& ranks) const {
  const Background& background = equations_.background;
  const std::vector<double>& radius = mesh_.radius;
  std::vector<double> means(radius.size());
  for_each_row(block_, [&](int k, int j) { means[k] += rows_[block_.row_index(k, j)][entropy]; });
  ranks.sum(means);
  const auto heat = [&](double r) {
    return 4 * std::numbers::pi * r * r * background.density(r) * background.temperature(r);
  };

  // The conducted flux belongs between the nodes.
  const Zone zone = background.convection_zone();
  std::vector<double> faces, conducted;
  for (std::size_t k = 0; k + 1 < radius.size(); ++k) {
    const double r = faces.emplace_back((radius[k] + radius[k + 1]) / 2);
    conducted.push_back(heat(r) * equations_.diffusion.diffusivity(r / radius.back(), 0) *
                        (means[k] - means[k + 1]) / (radius[k + 1] - radius[k]));
  }
  ThermalDiagnostics total{.diffusive_luminosity = interpolated(faces, conducted, zone.middle()),
                           .kinetic_luminosity = sums[kinetic_flux],
                           .entropy_drop = interpolated(radius, means, zone.base) -
                                           interpolated(radius, means, zone.top) +
                                           background.ambient_entropy(zone.base)};
  for (std::size_t k = 0; k < radius.size(); ++k) {
    const double energy = heat(radius[k]) * mesh_.radius_weight[k] * means[k];
    const double low = k == 0 ? radius[k] : faces[k - 1];
    const double high = k == faces.size() ? radius[k] : faces[k];
    total.thermal_energy += energy;
    total.thermal_energy_below +=
        std::clamp((zone.middle() - low) / (high - low), 0.0, 1.0) * energy;
  }
  return total;
}

Diagnostics DiagnosticSums::total(const Communicator& ranks) const {
  const Sums sums = summed(ranks);
  const double rotation_rate = equations_.background.star().rotation_rate;
  const double per_rotation = rotation_rate == 0 ? 0 : 1 / rotation_rate;
  const double vorticity = std::sqrt(sums[enstrophy]);
  return {.kinetic_energy = sums[convective] + sums[zonal] + sums[meridional],
          .convective_kinetic_energy = sums[convective],
          .zonal_kinetic_energy = sums[zonal],
          .meridional_kinetic_energy = sums[meridional],
          .convective_luminosity = sums[luminosity],
          .rms_vorticity = vorticity,
          .rossby = vorticity / 2 * std::abs(per_rotation),
          .rotation_contrast = sums[contrast] * per_rotation,
          .angular_momentum = {sums[l_x], sums[l_y], sums[l_z]},
          .tracers = tracer_totals(ranks),
          .thermal = equations_.background.is_driven() ? std::optional(thermal_total(sums, ranks))
                                                       : std::nullopt};
}

}  // namespace stiles
