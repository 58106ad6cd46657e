#include "app/run/acceleration.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "io/config/quantity.hpp"

namespace stiles {
namespace {

constexpr double full_factor = 8;
/// In turnovers. The factor rises over this time, so that convection can begin before much heat has
/// piled up.
constexpr double rise_time = 2;
/// The length of the smoothing, as a share of the convecting depth.
constexpr double smoothing_share = 0.05;
/// Each verdict comes this many times later than the last. The flow's own fluctuations thus count
/// for less each time, and the acceleration always ends.
constexpr double later_verdict = 1.4;
/// It ends once less than this share of the luminosity goes into storage.
constexpr double tolerated_share = 0.02;
/// A stable layer may go on trading heat with the convection for ever. So after this many turnovers
/// a larger share will do beside one.
constexpr double patience = 25;
constexpr double tolerated_beside_layer = 0.1;

/// 4πr²ρ̄T̄
double heat_per_entropy(const Background& star, double r) {
  return 4 * std::numbers::pi * r * r * star.density(r) * star.temperature(r);
}

}  // namespace

Acceleration::Acceleration(const OutputContext& run, bool from_rest)
    : run_(run),
      wanted_(run.config.background.is_driven() &&
              (run.config.accelerate == Accelerate::on ||
               (run.config.accelerate == Accelerate::automatic && from_rest &&
                run.config.initial.kind != InitialKind::file))) {}

std::vector<StateScalar> Acceleration::state() {
  if (!run_.config.background.is_driven()) return {};
  std::vector<StateScalar> all{{"acceleration_has_ended", &has_ended_},
                               {"acceleration_judged_at", &judged_at_}};
  for (std::size_t n = 0; n < judged_stores_.size(); ++n) {
    all.push_back({fmt::format("acceleration_store_{}", n), &judged_stores_.at(n)});
  }
  return all;
}

StepReport Acceleration::advance(Solver& solver, double time, double time_left) {
  factor_ = 1;
  if (!wanted_ || has_ended_ != 0) return solver.advance(time_left);
  if (time == 0) {
    run_.log.line(fmt::format(
        "The mean entropy is accelerated {:g}-fold until the flow carries the luminosity",
        full_factor));
  }
  const Mesh& mesh = solver.mesh();
  const std::vector<double> before = mean_entropy(solver);
  judge(stores(before, mesh), time);
  const StepReport report = solver.advance(time_left);
  if (has_ended_ != 0) return report;

  const double risen = (time + report.dt) / (rise_time * run_.config.background.turnover_time());
  factor_ = std::lerp(1.0, full_factor, std::min(risen, 1.0));
  std::vector<double> change = mean_entropy(solver);
  for (std::size_t k = 0; k < change.size(); ++k)
    change[k] = (factor_ - 1) * (change[k] - before[k]);
  solver.add_to_mean_entropy(smoothed(std::move(change), mesh, report.dt));
  return report;
}

std::vector<double> Acceleration::mean_entropy(Solver& solver) {
  const Mesh& mesh = solver.mesh();
  const Block block = solver.block();
  field_.resize(block.points());
  solver.read(Variable::entropy, field_);
  std::vector<double> mean(mesh.radius.size());
  for_each_row(block, [&](int k, int j) {
    const double* circle = &field_[block.row_offset(k, j)];
    mean[k] += mesh.latitude_weight[j] / (2 * block.longitudes) *
               std::reduce(circle, circle + block.longitudes);
  });
  run_.ranks.sum(mean);
  return mean;
}

/// One backward step of diffusion within the convecting part, which keeps the heat. It includes the
/// accelerated step of an explicit κ, which would otherwise be unstable.
std::vector<double> Acceleration::smoothed(std::vector<double> change, const Mesh& mesh,
                                           double dt) const {
  const Config& config = run_.config;
  const Zone zone = config.background.convection_zone();
  const std::vector<double>& r = mesh.radius;
  const int count = mesh.size().radius;
  const bool conducts = config.has_explicit_dissipation();
  const auto link = [&](int k) {  // between the nodes k and k + 1
    if (k < 0 || k + 1 == count || !zone.contains(r[k]) || !zone.contains(r[k + 1])) return 0.0;
    const double face = (r[k] + r[k + 1]) / 2;
    const double kappa = conducts ? config.dissipation.diffusivity(face / r.back(), 0) : 0;
    return (std::pow(smoothing_share * zone.depth(), 2) + factor_ * kappa * dt) *
           heat_per_entropy(config.background, face) / (r[k + 1] - r[k]);
  };
  std::vector<double> upper(count);
  for (int k = 0; k < count; ++k) {
    if (!zone.contains(r[k]) ||
        (conducts && config.dissipation.entropy_walls.is_at(k, count, ScalarWall::fixed))) {
      change[k] = 0;
      continue;
    }
    const double own = heat_per_entropy(config.background, r[k]) * mesh.radius_weight[k];
    const double below = link(k - 1);
    const double pivot = own + link(k) + (k > 0 ? below * (1 - upper[k - 1]) : 0);
    change[k] = (own * change[k] + (k > 0 ? below * change[k - 1] : 0)) / pivot;
    upper[k] = link(k) / pivot;
  }
  for (int k = count - 2; k >= 0; --k) change[k] += upper[k] * change[k + 1];
  return change;
}

Acceleration::Stores Acceleration::stores(const std::vector<double>& mean, const Mesh& mesh) const {
  const Background& star = run_.config.background;
  const Zone zone = star.convection_zone();
  Stores sums{};
  for (std::size_t k = 0; k < mean.size(); ++k) {
    const double r = mesh.radius[k];
    for (std::size_t n = 0; n < sums.size(); ++n) {
      if (!Zone{zone.base, zone.base + zone.depth() * (n + 1) / sums.size()}.contains(r)) continue;
      sums.at(n) += heat_per_entropy(star, r) * mesh.radius_weight[k] * mean[k];
    }
  }
  return sums;
}

void Acceleration::judge(const Stores& now, double time) {
  const Background& star = run_.config.background;
  if (time < std::max(rise_time * star.turnover_time(), later_verdict * judged_at_)) return;
  const double supplied = full_factor * star.luminosity().peak() * (time - judged_at_);
  const bool is_late = star.has_stable_layer() && time > patience * star.turnover_time();
  const double tolerated = (is_late ? tolerated_beside_layer : tolerated_share) * supplied;
  bool balanced = judged_at_ > 0;
  for (std::size_t n = 0; n < now.size(); ++n) {
    balanced = balanced && std::abs(now.at(n) - judged_stores_.at(n)) < tolerated;
  }
  judged_at_ = time;
  judged_stores_ = now;
  if (!balanced) return;
  has_ended_ = 1;
  run_.log.line(
      fmt::format("The acceleration ends at {}, after {:.3g} turnovers. Averages leave out "
                  "the time before.",
                  readable_time(time), time / star.turnover_time()));
}

}  // namespace stiles
