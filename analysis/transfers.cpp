#include "analysis/transfers.hpp"

#include "analysis/projection.hpp"
#include "analysis/terms.hpp"

namespace stiles {

Transfers::Transfers(int max_degree, int width)
    : truncation_{max_degree}, width_(width), nonlinear_(truncation_) {
  momentum.resize(at(2, 0, 0, 0));
  entropy.resize(momentum.size());
}

HarmonicFlow Transfers::split(const HarmonicFlow& flow, Range some_bands) const {
  const std::size_t modes = truncation_.modes();
  HarmonicFlow result;
  result.resize(some_bands.size() * modes, 1);
  for_each_mode(truncation_, [&](int l, int, int mode) {
    if (!some_bands.contains(l / width_)) return;
    for (std::size_t n = 0; n < result.fields(); ++n) {
      result.field(n)[(l / width_ - some_bands.begin) * modes + mode] = flow.field(n)[mode];
    }
  });
  return result;
}

void Transfers::add(const FlowOnSpheres& sphere, double density, double weight) {
  const HarmonicFlow& flow = sphere.value;
  const std::size_t modes = truncation_.modes();
  for_each_group(bands(), [&](Range advected) {
    nonlinear_.set_cargo({{}, split(flow, advected), split(sphere.slope, advected)});
    for (int advecting = 0; advecting < bands(); ++advecting) {
      const HarmonicFlow& rate =
          nonlinear_.advection_by(split(flow, {advecting, advecting + 1}), sphere.radius.front());
      for (int band = advected.begin; band < advected.end; ++band) {
        for_each_mode(truncation_, [&](int l, int m, int mode) {
          const std::size_t n = (band - advected.begin) * modes + mode;
          const std::size_t place = at(set_of(m), l, advecting, band);
          const double factor = weight * multiplicity(m);
          momentum[place] -= factor * density * dot_product(flow, mode, rate, n, l);
          entropy[place] -= factor * real_product(flow.entropy()[mode], rate.entropy()[n]);
        });
      }
    }
  });
}

}  // namespace stiles
