// Vectors of 32-bit words, for code that is written once for several widths.
//
// Such code names no instructions: it is inlined into a function that does. It passes vectors only
// by reference, since the calling convention for values depends on the instructions.
#pragma once

#include <cstring>
#include <type_traits>
#include <utility>

#include "verip/crypto/secret.hpp"

namespace verip::crypto {

using Words4 = std::uint32_t __attribute__((vector_size(16)));
using Words8 = std::uint32_t __attribute__((vector_size(32)));
using Words16 = std::uint32_t __attribute__((vector_size(64)));

template <typename Words>
inline constexpr std::size_t words_in = sizeof(Words) / sizeof(std::uint32_t);

using Bytes16 = std::uint8_t __attribute__((vector_size(16)));
using Bytes32 = std::uint8_t __attribute__((vector_size(32)));
using Bytes64 = std::uint8_t __attribute__((vector_size(64)));

template <typename Words, std::size_t... Byte>
[[gnu::always_inline]] inline void swap_bytes(Words& words, std::index_sequence<Byte...> /*all*/) {
  using Bytes = std::conditional_t<sizeof(Words) == 16, Bytes16,
                                   std::conditional_t<sizeof(Words) == 32, Bytes32, Bytes64>>;
  const auto bytes = reinterpret_cast<Bytes>(words);
  words = reinterpret_cast<Words>(__builtin_shufflevector(bytes, bytes, (Byte ^ 3)...));
}

// Between big-endian and little-endian, in each word.
template <typename Words>
[[gnu::always_inline]] inline void swap_bytes(Words& words) {
  swap_bytes(words, std::make_index_sequence<sizeof(Words)>());
}

// With several hashes under way, their vectors do not all fit in registers. Called after a kernel
// that is not inlined, this overwrites the frame that they spilled into.
template <std::size_t Size>
[[gnu::noinline]] void wipe_spilled_vectors() {
  std::array<std::uint8_t, Size> frame;
  wipe(frame.data(), frame.size());
}

}  // namespace verip::crypto
