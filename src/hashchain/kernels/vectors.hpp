// x86 vectors of 32-bit words, for code that is written once for several widths.
//
// Such code has no target attribute: it is inlined into a function that has one. It passes vectors
// only by reference, since the calling convention for values depends on the instruction set.
#pragma once

#include <immintrin.h>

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

inline const __m128i* unaligned(const void* source) { return static_cast<const __m128i*>(source); }

// Loads 16 bytes from each address. This is faster than one wide load even for adjacent values:
// they were just stored one by one, and a load that spans two stores would stall.
[[gnu::target("avx2")]] inline void gather(Words8& words, const std::array<const void*, 2>& from) {
  words = reinterpret_cast<Words8>(_mm256_loadu2_m128i(unaligned(from[1]), unaligned(from[0])));
}
[[gnu::target("avx512bw")]] inline void gather(Words16& words,
                                               const std::array<const void*, 4>& from) {
  __m512i bits = _mm512_zextsi128_si512(_mm_loadu_si128(unaligned(from[0])));
  bits = _mm512_inserti32x4(bits, _mm_loadu_si128(unaligned(from[1])), 1);
  bits = _mm512_inserti32x4(bits, _mm_loadu_si128(unaligned(from[2])), 2);
  words =
      reinterpret_cast<Words16>(_mm512_inserti32x4(bits, _mm_loadu_si128(unaligned(from[3])), 3));
}

// With several hashes under way, their vectors do not all fit in registers. Called after a kernel
// that is not inlined, this overwrites the frame that they spilled into.
template <std::size_t Size>
[[gnu::noinline]] void wipe_spilled_vectors() {
  std::array<std::uint8_t, Size> frame;
  wipe(frame.data(), frame.size());
}

}  // namespace verip::crypto
