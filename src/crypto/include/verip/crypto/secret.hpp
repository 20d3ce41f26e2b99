#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace verip::crypto {

using ByteView = std::span<const std::uint8_t>;

// Overwrites memory in a way that the compiler cannot drop.
void wipe(void* memory, std::size_t size);

// Compares in constant time. Inputs of different lengths are unequal.
bool equal(ByteView a, ByteView b);

// From the operating system's generator.
void random_bytes(std::span<std::uint8_t> bytes);

// Bytes that are wiped when they go out of scope.
template <std::size_t Size>
class Secret {
 public:
  Secret() = default;
  Secret(const Secret&) = default;
  Secret& operator=(const Secret&) = default;
  ~Secret() { wipe(bytes_.data(), Size); }

  std::span<std::uint8_t, Size> bytes() { return bytes_; }
  std::span<const std::uint8_t, Size> bytes() const { return bytes_; }

 private:
  std::array<std::uint8_t, Size> bytes_{};
};

// Wipes what it frees, also when a container grows.
template <typename T>
struct WipingAllocator {
  using value_type = T;

  WipingAllocator() = default;
  template <typename Other>
  explicit WipingAllocator(const WipingAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) { return std::allocator<T>().allocate(count); }
  void deallocate(T* memory, std::size_t count) {
    wipe(memory, count * sizeof(T));
    std::allocator<T>().deallocate(memory, count);
  }

  friend bool operator==(WipingAllocator, WipingAllocator) = default;
};

template <typename T>
using SecretVector = std::vector<T, WipingAllocator<T>>;

}  // namespace verip::crypto
