#include "app/report/rotation_profile.hpp"

#include <cmath>
#include <numbers>
#include <numeric>

#include "io/run/series/mean_history.hpp"

namespace stiles {
namespace {

/// Nearer to a pole, a slight flow is a large angular velocity.
constexpr double highest_latitude = 75 * std::numbers::pi / 180;
constexpr std::size_t most_snapshots = 32;

std::vector<double> flow_from_means(const RunMeasures& run, const Mesh& mesh) {
  const MeanHistory history = read_mean_history(run.folder, "u_phi", mesh.radius);
  const Window window = run.snapshots.window;
  std::vector<double> flow;
  if (std::ranges::count_if(history.time, [&](double t) { return window.contains(t); }) < 2)
    return flow;
  for (const std::vector<double>& values : history.values) {
    flow.push_back(Signal{history.time, values}.estimate(window.begin, window.end).value);
  }
  return flow;
}

std::vector<double> flow_from_snapshots(const RunMeasures& run, const Mesh& mesh) {
  const std::vector<TimedSnapshot>& all = run.snapshots.within;
  const std::size_t count = std::min(all.size(), most_snapshots);
  const int latitudes = mesh.size().latitude;
  std::vector<double> flow(count > 0 ? mesh.radius.size() * latitudes : 0);
  std::vector<double> sphere(std::size_t{1} * latitudes * mesh.longitudes);
  for (std::size_t n = 0; n < count; ++n) {
    CheckedSnapshot file(all[n * all.size() / count].path, mesh, false);
    for (int k = 0; k < mesh.size().radius; ++k) {
      file.read("u_phi", {k, k + 1}, sphere);
      for (int j = 0; j < latitudes; ++j) {
        const double* const circle = &sphere[j * mesh.longitudes];
        flow[k * latitudes + j] += std::reduce(circle, circle + mesh.longitudes) /
                                   static_cast<double>(count * mesh.longitudes);
      }
    }
  }
  return flow;
}

}  // namespace

RotationProfile RotationProfile::of(const RunMeasures& run) {
  RotationProfile profile{run.config.mesh(), {}};
  const Mesh& mesh = profile.mesh;
  const std::size_t latitudes = mesh.latitude.size();
  profile.rate = flow_from_means(run, mesh);
  if (profile.rate.size() != mesh.radius.size() * latitudes)
    profile.rate = flow_from_snapshots(run, mesh);
  for (std::size_t n = 0; n < profile.rate.size(); ++n) {
    profile.rate[n] /= mesh.radius[n / latitudes] * std::cos(mesh.latitude[n % latitudes]);
  }
  return profile;
}

double RotationProfile::misfit_from(const RotationProfile& reference) const {
  if (rate.empty() || reference.rate.empty()) return no_value;
  const Mesh& theirs = reference.mesh;
  double difference = 0, size = 0;
  for_each_row(Block::whole(theirs.size()), [&](int k, int j) {
    if (std::abs(theirs.latitude[j]) > highest_latitude) return;
    const Between row(mesh.radius, theirs.radius[k]), column(mesh.latitude, theirs.latitude[j]);
    const auto in_row = [&](int n) {
      const double* const first = &rate[n * mesh.latitude.size()];
      return std::lerp(first[column.lower], first[column.upper], column.share);
    };
    const double ours = std::lerp(in_row(row.lower), in_row(row.upper), row.share);
    const double wanted = reference.rate[k * theirs.latitude.size() + j];
    const double volume =
        std::pow(theirs.radius[k], 2) * theirs.radius_weight[k] * theirs.latitude_weight[j];
    difference += volume * (ours - wanted) * (ours - wanted);
    size += volume * wanted * wanted;
  });
  return std::sqrt(difference / size);
}

}  // namespace stiles
