#include "research/sim/heap_meter.hpp"

namespace {

thread_local constinit std::size_t freed_bytes = 0;

}  // namespace

// Only the sized form knows the size. It passes the memory on, just as the standard one does.
#if !defined(__clang__)
#pragma GCC diagnostic ignored "-Wsized-deallocation"
#endif
// NOLINTNEXTLINE(misc-new-delete-overloads,cert-dcl54-cpp,readability-inconsistent-declaration-parameter-name)
void operator delete(void* memory, std::size_t size) noexcept {
  freed_bytes += size;
  ::operator delete(memory);
}

namespace verip {

std::size_t bytes_freed_by(const std::function<void()>& destroy) {
  const std::size_t before = freed_bytes;
  destroy();
  return freed_bytes - before;
}

}  // namespace verip
