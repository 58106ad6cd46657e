#include "core/memory.hpp"

#include <sys/mman.h>

#include <cstdlib>
#include <memory>
#include <new>

namespace stiles {

void* allocate_aligned(std::size_t bytes) {
  constexpr std::size_t cache_line = 64;
  void* memory = nullptr;
  if (posix_memalign(&memory, cache_line, bytes) != 0) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  // A stencil touches many pages at once. This is only advice, so a refusal does no harm.
  constexpr std::size_t huge_page = std::size_t{2} << 20U;
  void* start = memory;
  if (std::align(huge_page, huge_page, start, bytes) != nullptr) {
    madvise(start, bytes / huge_page * huge_page, MADV_HUGEPAGE);
  }
#endif
  return memory;
}

void free_aligned(void* memory) { std::free(memory); }

}  // namespace stiles
