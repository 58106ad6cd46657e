#include "elliptic/vector_space.hpp"

#include "core/circle_sum.hpp"

namespace stiles {
namespace {

using Element = VectorSpace::Element;

/// The most vectors that one pass takes.
constexpr int batch = 3;

/// `out` = Σ factor × values . Returns the sum of its squares.
template <int count>
double add_up(const Tiles& tiles, const Element* terms, Field<float>& out) {
  const int longitudes = out.block().longitudes;
  const auto add_row = [&](int k, int j, double* squares) __attribute__((flatten)) {
    std::array<Pack<float>, count> factors;
    std::array<Row<float>, count> rows;
    std::array<Lookahead<float, 1>, count> next;
    unrolled<count>([&](int n) {
      factors[n] = splat<float>(terms[n].factor);
      rows[n] = terms[n].values->field.row(k, j);
      next[n] = terms[n].values->field.template above<1>(k, j);
    });
    const Row<float> target = out.row(k, j);
    *squares = circle_sum<float>(
        longitudes,
        [&](int i) {
          unrolled<count>([&](int n) { next[n].fetch(i); });
          Pack<float> value = factors[0] * rows[0][i];
          unrolled<count - 1>([&](int n) { value += factors[n + 1] * rows[n + 1][i]; });
          target.set(i, value);
          return value * value;
        },
        out.above<1>(k, j));
    target.wrap(longitudes);
  };
  return tiles.sum_over_rows(1, add_row).front();
}

}  // namespace

std::shared_ptr<VectorSpace::Values> VectorSpace::unused() {
  auto found = std::find_if(pool_.begin(), pool_.end(),
                            [](const auto& values) { return values.use_count() == 1; });
  if (found == pool_.end()) {
    found = pool_.insert(found, std::make_shared<Values>(Values{{block(), halo_}, {}}));
  }
  (*found)->squares.reset();
  return *found;
}

Element VectorSpace::constant(double value) {
  const Element ones{unused()};
  ones.values->field.fill(0, [](int, int, int) { return 1; });
  return {ones.values, value};
}

Element VectorSpace::sum(std::vector<Element> terms) {
  tiles_.balance();
  std::erase_if(terms, [](const Element& term) { return !term.values; });
  while (terms.size() > 1) {
    const int count = std::min<int>(batch, std::ssize(terms));
    const bool in_place = terms[0].values.use_count() == 2;  // The pool has the other.
    const Element result{in_place ? terms[0].values : unused()};
    result.values->squares =
        (count == 2 ? add_up<2> : add_up<batch>)(tiles_, terms.data(), result.values->field);
    terms.erase(terms.begin() + 1, terms.begin() + count);
    terms[0] = result;
  }
  return terms.empty() ? Element{} : terms[0];
}

void VectorSpace::dots(const Element& x, std::span<const Element> others, double* results) const {
  const int count = static_cast<int>(others.size());
  std::fill_n(results, count, 0.0);
  if (!x.values) return;
  const auto multiply_rows = [&](int k, int j, double* products) __attribute__((flatten)) {
    for (int n = 0; n < count; ++n) {
      if (!others[n].values) continue;
      products[n] = circle_sum<float>(
          block().longitudes,
          [a = x.values->field.row(k, j), b = others[n].values->field.row(k, j)](int i) {
            return a[i] * b[i];
          },
          x.values->field.above<1>(k, j), others[n].values->field.above<1>(k, j));
    }
  };
  const std::vector<double> sums = tiles_.sum_over_rows(count, multiply_rows);
  for (int n = 0; n < count; ++n) results[n] = x.factor * others[n].factor * sums[n];
}

double VectorSpace::squares(const Element& x) const {
  if (!x.values) return 0;
  if (!x.values->squares) {
    const Element plain{x.values};
    dots(plain, {&plain, 1}, &x.values->squares.emplace());
  }
  return x.factor * x.factor * *x.values->squares;
}

}  // namespace stiles
