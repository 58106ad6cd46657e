#include "analysis/fit.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

#include "core/error.hpp"

extern "C" void dgelss_(const int*, const int*, const int*, double*, const int*, double*,
                        const int*, double*, const double*, int*, double*, const int*, int*);

namespace stiles {
namespace {

/// The line may fall to this share of its value amid the points, and no lower.
constexpr double lowest_line = 0.05;

class Fitter {
 public:
  Fitter(const std::vector<FitPoint>& points, const FitRequest& request)
      : points_(points), held_points_(points), request_(request) {
    for (const FitPoint& point : points) total_weight_ += point.weight;
    for (const FitPoint& point : points) {
      rows_[point.fraction].sum += point.value;
      rows_[point.fraction].count += 1;
      mean_ += point.value * share_of(point);
      mid_degree_ += point.degree * share_of(point);
    }
    hold_empty_rows();
  }

  /// Those that were measured.
  int radii() const { return radii_; }

  /// The two factors in turn, which converges in a few rounds since they hardly interact.
  Fit fit(int order) const {
    Fit result{{.value = mean_}};
    DissipationLaw& model = result.coefficient;
    for (int round = 0; round < 20; ++round) {
      const std::vector<double> line = least_squares(2, [&](const FitPoint& point, int term) {
        return shape(model, point.fraction) * (term == 0 ? 1 : point.degree / mid_degree_ - 1);
      });
      const double slope = line[1] / (line[0] * mid_degree_);
      model.slope = std::clamp(slope, (lowest_line - 1) / (request_.highest_degree - mid_degree_),
                               (1 - lowest_line) / mid_degree_);
      model.intercept = 1 - model.slope * mid_degree_;
      result.slope_limited = model.slope != slope;
      model.polynomial =
          in_powers_of_fraction(least_squares(order + 1, [&](const FitPoint& point, int term) {
            return (model.intercept + model.slope * point.degree) *
                   std::pow((point.fraction - centre()) / half_depth(), term);
          }));
    }
    double misfit = 0;
    double variance = 0;
    for (const FitPoint& point : points_) {
      const double miss = point.value - model(point.fraction, point.degree);
      result.rms_misfit += std::pow(miss / row_mean(point), 2) * share_of(point);
      misfit += point.weight * miss * miss;
      variance += point.weight * std::pow(point.value - mean_, 2);
    }
    result.rms_misfit = std::sqrt(result.rms_misfit);
    result.explained_variance = 1 - misfit / variance;
    return result;
  }

  /// Positive, and not lost in the cancellation of its terms, as high orders are in a thin shell.
  bool is_sound(const DissipationLaw& model) const {
    if (std::ranges::any_of(model.polynomial, [](double term) { return std::abs(term) > 1e11; })) {
      return false;
    }
    constexpr int samples = 2000;
    for (int n = 0; n <= samples; ++n) {
      const double fraction = std::lerp(request_.inner_fraction, 1.0, 1.0 * n / samples);
      if (!(shape(model, fraction) > 1e-3)) return false;
    }
    return true;
  }

 private:
  struct Row {
    double sum = 0;
    double count = 0;
  };

  void hold_empty_rows() {
    const std::map<double, Row> measured = rows_;
    radii_ = static_cast<int>(measured.size());
    for (const double fraction : request_.fractions) {
      if (measured.contains(fraction)) continue;
      const Row& nearest = std::ranges::min_element(measured, {}, [&](const auto& row) {
                             return std::abs(row.first - fraction);
                           })->second;
      rows_[fraction] = nearest;
      held_points_.push_back(
          {fraction, static_cast<int>(std::lround(mid_degree_)), nearest.sum / nearest.count});
    }
  }

  double share_of(const FitPoint& point) const { return point.weight / total_weight_; }
  double scale_of(const FitPoint& point) const { return std::sqrt(point.weight) / row_mean(point); }
  double centre() const { return (1 + request_.inner_fraction) / 2; }
  double half_depth() const { return 1 - centre(); }
  double row_mean(const FitPoint& point) const {
    const Row& row = rows_.at(point.fraction);
    return row.sum / row.count;
  }
  static double shape(const DissipationLaw& model, double fraction) {
    return DissipationLaw{1, model.polynomial}(fraction, 0);
  }

  /// The factors of `terms` basis functions, for the values in units of their mean.
  std::vector<double> least_squares(
      int terms, const std::function<double(const FitPoint&, int)>& basis) const {
    const int rows = static_cast<int>(held_points_.size());
    std::vector<double> matrix;
    std::vector<double> values;
    for (int term = 0; term < terms; ++term) {
      for (const FitPoint& point : held_points_)
        matrix.push_back(basis(point, term) * mean_ * scale_of(point));
    }
    values.reserve(rows);
    for (const FitPoint& point : held_points_) values.push_back(point.value * scale_of(point));
    const int one = 1;
    const int room = 5 * terms + rows;
    const double negligible = 1e-10;
    std::vector<double> singular(terms);
    std::vector<double> work(room);
    int rank = 0;
    int status = 0;
    dgelss_(&rows, &terms, &one, matrix.data(), &rows, values.data(), &rows, singular.data(),
            &negligible, &rank, work.data(), &room, &status);
    if (status != 0) throw RunError("the least-squares fit did not converge");
    values.resize(terms);
    return values;
  }

  /// Horner's rule on polynomials.
  std::vector<double> in_powers_of_fraction(const std::vector<double>& centred) const {
    std::vector<double> result(centred.size());
    for (auto term = centred.rbegin(); term != centred.rend(); ++term) {
      for (std::size_t k = result.size(); k-- > 0;) {
        result[k] = ((k > 0 ? result[k - 1] : 0) - centre() * result[k]) / half_depth();
      }
      result[0] += *term;
    }
    return result;
  }

  const std::vector<FitPoint>& points_;
  std::vector<FitPoint> held_points_;  // with one more for each empty row
  FitRequest request_;
  int radii_ = 0;
  std::map<double, Row> rows_;
  double total_weight_ = 0;
  double mean_ = 0;
  double mid_degree_ = 0;
};

}  // namespace

Fit fit_coefficient(const std::vector<FitPoint>& points, const FitRequest& request) {
  const Fitter fitter(points, request);
  // Two radii for each term, so that the polynomial does not chase single rows.
  for (int order = std::min(request.order, fitter.radii() / 2 - 1); order > 0; --order) {
    Fit fit = fitter.fit(order);
    if (fitter.is_sound(fit.coefficient)) return fit;
  }
  return fitter.fit(0);
}

}  // namespace stiles
