#pragma once

#include <array>
#include <cstdint>
#include <span>

namespace verip::crypto {

using ByteView = std::span<const std::uint8_t>;

// Overwrites memory in a way that the compiler cannot drop.
void wipe(void* memory, std::size_t size);

// Takes the same time wherever the two differ. Different lengths are unequal.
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

}  // namespace verip::crypto
