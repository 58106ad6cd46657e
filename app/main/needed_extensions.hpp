// The extensions of x86-64 that a compiler may use for this program, and those that it was allowed.
#pragma once

/// Calls `ENTRY(name for __builtin_cpu_supports, the compiler's macro)` for each.
#define STILES_EXTENSIONS(ENTRY)          \
  ENTRY("sse4.2", __SSE4_2__)             \
  ENTRY("sse4a", __SSE4A__)               \
  ENTRY("popcnt", __POPCNT__)             \
  ENTRY("avx", __AVX__)                   \
  ENTRY("avx2", __AVX2__)                 \
  ENTRY("fma", __FMA__)                   \
  ENTRY("fma4", __FMA4__)                 \
  ENTRY("bmi", __BMI__)                   \
  ENTRY("bmi2", __BMI2__)                 \
  ENTRY("gfni", __GFNI__)                 \
  ENTRY("avx512f", __AVX512F__)           \
  ENTRY("avx512bw", __AVX512BW__)         \
  ENTRY("avx512cd", __AVX512CD__)         \
  ENTRY("avx512dq", __AVX512DQ__)         \
  ENTRY("avx512vl", __AVX512VL__)         \
  ENTRY("avx512vbmi", __AVX512VBMI__)     \
  ENTRY("avx512vbmi2", __AVX512VBMI2__)   \
  ENTRY("avx512vnni", __AVX512VNNI__)     \
  ENTRY("avx512bitalg", __AVX512BITALG__) \
  ENTRY("avx512vpopcntdq", __AVX512VPOPCNTDQ__)

namespace stiles {

/// In the order of that list. It is plain data, which any processor can read.
extern const bool is_needed_extension[];

}  // namespace stiles
