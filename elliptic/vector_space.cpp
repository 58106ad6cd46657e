#include "elliptic/vector_space.hpp"

namespace stiles {
namespace {

/// A sum over circles.
class Total {
 public:
  explicit Total(int longitudes) : longitudes_(longitudes) {
    std::array<float, lanes<float>> real{};
    std::fill_n(real.begin(), longitudes % lanes<float>, 1);
    is_real_ = Row<float>{real.data()}[0] > splat<float>(0);
  }

  /// Calls `term(i)` for each pack of a circle, and adds the lanes that lie in it.
  template <class Term>
  void add(Term term) {
    Pack<float> row = splat<float>(0);
    int i = 0;
    for (const int last = longitudes_ - lanes<float>; i <= last; i += lanes<float>) row += term(i);
    if (i < longitudes_) row += select(is_real_, term(i), splat<float>(0));
    const auto each = lanes_of(row);
    const Row<const float> halves{each.data()};
    sum_ += halves.as<double>(0) + halves.as<double>(lanes<double>);
  }
  double value() const { return sum_of_lanes(sum_); }

 private:
  int longitudes_;
  xsimd::batch_bool<float> is_real_;  // in a last, partial pack
  Pack<double> sum_ = splat<double>(0);
};

using Element = VectorSpace::Element;

/// The most vectors that one pass takes.
constexpr int batch = 3;

/// `out` = Σ factor × values . Returns the sum of its squares.
template <int count>
[[gnu::flatten]] double add_up(const Element* terms, Field<float>& out) {
  std::array<Pack<float>, count> factors;
  unrolled<count>([&](int n) { factors[n] = splat<float>(terms[n].factor); });
  Total squares(out.block().longitudes);
  for_each_row(out.block(), [&](int k, int j) {
    std::array<Row<float>, count> rows;
    unrolled<count>([&](int n) { rows[n] = terms[n].values->field.row(k, j); });
    const Row<float> target = out.row(k, j);
    squares.add([&](int i) {
      Pack<float> value = factors[0] * rows[0][i];
      unrolled<count - 1>([&](int n) { value += factors[n + 1] * rows[n + 1][i]; });
      target.set(i, value);
      return value * value;
    });
    target.wrap(out.block().longitudes);
  });
  return squares.value();
}

}  // namespace

std::shared_ptr<VectorSpace::Values> VectorSpace::unused() {
  auto found = std::find_if(pool_.begin(), pool_.end(),
                            [](const auto& values) { return values.use_count() == 1; });
  if (found == pool_.end()) {
    found = pool_.insert(found, std::make_shared<Values>(Values{{block_, halo_}, {}}));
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
  std::erase_if(terms, [](const Element& term) { return !term.values; });
  while (terms.size() > 1) {
    const int count = std::min<int>(batch, std::ssize(terms));
    const bool in_place = terms[0].values.use_count() == 2;  // The pool has the other.
    const Element result{in_place ? terms[0].values : unused()};
    result.values->squares =
        (count == 2 ? add_up<2> : add_up<batch>)(terms.data(), result.values->field);
    terms.erase(terms.begin() + 1, terms.begin() + count);
    terms[0] = result;
  }
  return terms.empty() ? Element{} : terms[0];
}

[[gnu::flatten]] void VectorSpace::dots(const Element& x, std::span<const Element> others,
                                        double* results) const {
  std::fill_n(results, others.size(), 0.0);
  if (!x.values) return;
  std::vector<Total> totals(others.size(), Total(block_.longitudes));
  for_each_row(block_, [&](int k, int j) {
    for (std::size_t n = 0; n < others.size(); ++n) {
      if (!others[n].values) continue;
      totals[n].add([a = x.values->field.row(k, j), b = others[n].values->field.row(k, j)](int i) {
        return a[i] * b[i];
      });
    }
  });
  for (std::size_t n = 0; n < others.size(); ++n) {
    results[n] = x.factor * others[n].factor * totals[n].value();
  }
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
