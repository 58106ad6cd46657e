#include "core/memory.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <new>

namespace stiles {

void* allocate_aligned(std::size_t bytes) {
  // A stencil touches many pages at once. So an array takes the huge pages that it fills more than
  // a quarter of.
  const std::size_t in_huge_pages = (bytes + 3 * huge_page / 4) / huge_page * huge_page;
  void* memory = nullptr;
  if (posix_memalign(&memory, in_huge_pages > 0 ? huge_page : cache_line,
                     std::max(bytes, in_huge_pages)) != 0) {
    throw std::bad_alloc();
  }
#ifdef MADV_HUGEPAGE
  // This is only advice, so a refusal does no harm.
  if (in_huge_pages > 0) madvise(memory, in_huge_pages, MADV_HUGEPAGE);
#endif
  return memory;
}

void free_aligned(void* memory) { std::free(memory); }

}  // namespace stiles
