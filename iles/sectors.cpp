#include "iles/sectors.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <map>

#include "core/error.hpp"

namespace stiles::iles {
namespace {

class RepeatedSector final : public Solver {
 public:
  RepeatedSector(std::unique_ptr<Solver> sector, Communicator ranks)
      : sector_(std::move(sector)),
        ranks_(std::move(ranks)),
        width_(sector_->block().longitudes),
        symmetry_(sector_->mesh().longitudes / sector_->block().longitudes) {}

  const Mesh& mesh() const override { return sector_->mesh(); }
  Block block() const override {
    return {sector_->block().radius, sector_->block().latitude, mesh().longitudes};
  }
  double longest_step() const override { return sector_->longest_step(); }
  Variables variables() const override { return sector_->variables(); }
  StepReport advance(double time_left) override { return sector_->advance(time_left); }
  void add_to_mean_entropy(std::span<const double> change) override {
    sector_->add_to_mean_entropy(change);
  }
  Diagnostics diagnose() override { return sector_->diagnose(); }
  State state() override { return sector_->state(); }

  void start(const FlowSource& source) override {
    // A vector is judged as a whole, since one of its components may be mere round-off.
    std::map<std::string, Squares> squares;
    std::vector<double> circles(block().points());
    sector_->start([&](Variable variable, std::span<double> values) {
      source(variable, circles);
      const Squares found = fold(circles, values);
      if (variable == Variable::pressure) return;  // It is only a first guess.
      Squares& sums = squares[quantity_of(variable)];
      sums = {sums[0] + found[0], sums[1] + found[1]};
    });
    for (auto& [quantity, sums] : squares) require_symmetry(quantity, sums);
  }

  void read(Variable variable, std::span<double> values) override {
    sector_->read(variable, values.first(values.size() / symmetry_));
    repeat(values);
  }

  std::vector<ExtraField> extra_fields() override {
    std::vector<ExtraField> extras = sector_->extra_fields();
    for (ExtraField& extra : extras) {
      extra.read = [this, read_sector = extra.read](std::span<double> values) {
        read_sector(values.first(values.size() / symmetry_));
        repeat(values);
      };
    }
    return extras;
  }

 private:
  /// Sums over the nodes: of what does not repeat, and of the whole.
  using Squares = std::array<double, 2>;

  static std::string quantity_of(Variable variable) {
    if (std::ranges::count(magnetic_variables(), variable) > 0) return "magnetic field";
    if (std::ranges::count(flow_variables(), variable) > 0 && variable != Variable::entropy) {
      return "velocity";
    }
    return std::string(variable.name);
  }

  /// Takes the mean of the sectors.
  Squares fold(std::span<const double> circles, std::span<double> values) const {
    Squares squares{};
    for (std::size_t n = 0; n < values.size(); ++n) {
      const double* first = &circles[n / width_ * width_ * symmetry_ + n % width_];
      double change = 0;
      for (std::size_t copy = 1; copy < symmetry_; ++copy) change += first[copy * width_] - *first;
      values[n] = *first + change / symmetry_;
      for (std::size_t copy = 0; copy < symmetry_; ++copy) {
        squares[0] += std::pow(first[copy * width_] - values[n], 2);
        squares[1] += std::pow(first[copy * width_], 2);
      }
    }
    return squares;
  }

  void require_symmetry(const std::string& quantity, Squares squares) const {
    constexpr double allowed = 1e-3;  // for the errors of interpolation from another grid
    ranks_.sum(squares);
    if (squares[0] <= allowed * allowed * squares[1]) return;
    throw InputError(fmt::format(
        "grid.symmetry is {0}, but the start does not repeat {0} times around the axis: its {1} "
        "departs from that by {2:.3g}% of its rms. Set grid.symmetry to 1, or take a start with "
        "this symmetry.",
        symmetry_, quantity, 100 * std::sqrt(squares[0] / squares[1])));
  }

  /// Spreads the rows of the sector, which lie at the front, over whole circles.
  void repeat(std::span<double> values) const {
    for (std::size_t copy = values.size() / width_ - 1; copy > 0; --copy) {
      std::copy_n(&values[copy / symmetry_ * width_], width_, &values[copy * width_]);
    }
  }

  std::unique_ptr<Solver> sector_;
  Communicator ranks_;
  std::size_t width_;
  std::size_t symmetry_;
};

}  // namespace

std::unique_ptr<Solver> repeat_sector(std::unique_ptr<Solver> sector, const Communicator& ranks) {
  if (sector->block().longitudes == sector->mesh().longitudes) return sector;
  return std::make_unique<RepeatedSector>(std::move(sector), ranks);
}

}  // namespace stiles::iles
