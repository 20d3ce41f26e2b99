#include "research/sim/heap_meter.hpp"

namespace {

thread_local constinit std::size_t freed_bytes = 0;

}  // namespace

// Replaces the sized operator delete, the only form that is told the size, and then frees as usual.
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
