#include "analysis/latitude_products.hpp"

#include <numeric>

#include "analysis/projection.hpp"

namespace stiles {

LatitudeProducts::LatitudeProducts(Truncation truncation, int radii)
    : shape_{radii, truncation.max_degree + 1},
      longitudes_(quick_fourier_length(2 * shape_.degrees)),
      transform_(truncation, shape_.degrees, longitudes_) {}

void LatitudeProducts::synthesize(const Parts& parts, Range levels, Values& values) {
  const std::size_t modes = transform_.truncation().modes();
  const auto some = [&](int part) {
    values[part].resize(std::size_t{1} * levels.size() * shape_.degrees * longitudes_);
    return parts[part].subspan(levels.begin * modes, levels.size() * modes);
  };
  const auto first = some(0);
  transform_.synthesize(first, values[0]);
  if (parts.size() == 1) return;
  const auto spheroidal = some(1), toroidal = some(2);
  transform_.synthesize(spheroidal, toroidal, values[1], values[2]);
}

void LatitudeProducts::add(const Parts& field, int first, std::initializer_list<Product> products) {
  const int count = static_cast<int>(field[0].size() / transform_.truncation().modes());
  for_each_group(count, [&](Range levels) {
    synthesize(field, levels, one_);
    for (const Product& product : products) {
      const bool is_square = product.other[0].data() == field[0].data();
      if (!is_square) synthesize(product.other, levels, two_);
      const Block block{levels, {0, shape_.degrees}, longitudes_};
      for_each_row(block, [&](int level, int j) {
        for (std::size_t part = 0; part < field.size(); ++part) {
          const double* a = &one_[part][block.row_offset(level, j)];
          const double* b = &(is_square ? one_ : two_)[part][block.row_offset(level, j)];
          const auto mean = [&](const double* x) {
            return std::reduce(x, x + longitudes_) / longitudes_;
          };
          const double of_means = mean(a) * mean(b);
          const double of_all = std::transform_reduce(a, a + longitudes_, b, 0.0) / longitudes_;
          product.map[shape_.at(0, first + level, j)] += product.weights[level] * of_means;
          product.map[shape_.at(1, first + level, j)] +=
              product.weights[level] * (of_all - of_means);
        }
      });
    }
  });
}

}  // namespace stiles
