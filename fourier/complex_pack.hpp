// A complex number in each lane of a pack.
#pragma once

#include <complex>

#include "core/simd.hpp"

namespace stiles {

template <class Real>
struct ComplexPack {
  Pack<Real> re = splat<Real>(0);
  Pack<Real> im = splat<Real>(0);

  ComplexPack() = default;
  ComplexPack(Pack<Real> real, Pack<Real> imaginary) : re(real), im(imaginary) {}
  // GCC's own copies go in pieces of 16 bytes, and a whole pack that is read next then stalls.
  ComplexPack(const ComplexPack& other) : re(other.re.data), im(other.im.data) {}
  ComplexPack& operator=(const ComplexPack& other) {
    re.data = other.re.data;
    im.data = other.im.data;
    return *this;
  }

  ComplexPack operator+(const ComplexPack& other) const { return {re + other.re, im + other.im}; }
  ComplexPack operator-(const ComplexPack& other) const { return {re - other.re, im - other.im}; }
  ComplexPack operator*(Real factor) const { return {re * factor, im * factor}; }
  ComplexPack times(std::complex<Real> factor) const {
    return {re * factor.real() - im * factor.imag(), im * factor.real() + re * factor.imag()};
  }
  ComplexPack times_i(Real factor) const { return {im * -factor, re * factor}; }
  ComplexPack conjugate() const { return {re, -im}; }
  void add(Real factor, const ComplexPack& other) {
    re = xsimd::fma(Pack<Real>(factor), other.re, re);
    im = xsimd::fma(Pack<Real>(factor), other.im, im);
  }
};

}  // namespace stiles
