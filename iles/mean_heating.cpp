#include "iles/mean_heating.hpp"

#include "core/circle_sum.hpp"
#include "core/tiles.hpp"

namespace stiles::iles {

template <class Real>
std::vector<double> mean_heating(const Mesh& mesh, const Medium& medium, const Field<Real>& flow,
                                 const Communicator& ranks) {
  std::vector<double> rates = medium.source;
  const auto is_zero = [](const std::vector<double>& values) {
    return std::ranges::count(values, 0.0) == std::ssize(values);
  };
  if (is_zero(medium.by_flux) && is_zero(medium.by_mean)) return rates;

  enum Mean { rise, entropy, product, count };
  const Block& block = flow.block();
  std::vector<std::array<double, count>> rows(block.rows());
  Tiles(block).for_each_row([&](int k, int j) __attribute__((flatten)) {
    const auto w = [row = flow.row(k, j, up)](int i) { return row.template as<double>(i); };
    const auto s = [row = flow.row(k, j, entropy_component)](int i) {
      return row.template as<double>(i);
    };
    rows[block.row_index(k, j)] = {
        circle_sum<double>(block.longitudes, w), circle_sum<double>(block.longitudes, s),
        circle_sum<double>(block.longitudes, [&](int i) { return w(i) * s(i); })};
  });
  std::vector<double> means(count * rates.size());
  for_each_row(block, [&](int k, int j) {
    const double weight = mesh.latitude_weight[j] / (2 * block.longitudes);
    for (int n = 0; n < count; ++n) means[count * k + n] += weight * rows[block.row_index(k, j)][n];
  });
  ranks.sum(means);
  for (std::size_t k = 0; k < rates.size(); ++k) {
    const double* mean = &means[count * k];
    rates[k] += medium.by_flux[k] * (mean[product] - mean[rise] * mean[entropy]) +
                medium.by_mean[k] * mean[entropy];
  }
  return rates;
}

template std::vector<double> mean_heating(const Mesh&, const Medium&, const Field<float>&,
                                          const Communicator&);
template std::vector<double> mean_heating(const Mesh&, const Medium&, const Field<double>&,
                                          const Communicator&);

}  // namespace stiles::iles
