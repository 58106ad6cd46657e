// Storage for large arrays.
#pragma once

#include <cstddef>
#include <vector>

namespace stiles {

inline constexpr int cache_line = 64;  ///< bytes
inline constexpr std::size_t huge_page = std::size_t{2} << 20U;

/// Memory aligned to a cache line, and backed by huge pages where it is large. Free it with
/// free_aligned.
void* allocate_aligned(std::size_t bytes);
void free_aligned(void* memory);

template <class Value>
struct AlignedAllocator {
  using value_type = Value;

  AlignedAllocator() = default;
  template <class Other>
  explicit AlignedAllocator(const AlignedAllocator<Other>& /*other*/) {}
  Value* allocate(std::size_t count) {
    return static_cast<Value*>(allocate_aligned(count * sizeof(Value)));
  }
  void deallocate(Value* values, std::size_t /*count*/) { free_aligned(values); }
  bool operator==(const AlignedAllocator&) const = default;
};

template <class Value>
using AlignedVector = std::vector<Value, AlignedAllocator<Value>>;

}  // namespace stiles
