// What the SHA-256 kernels share: the constants of FIPS 180-4, and where their one-block messages
// lie. A block is read, and a digest written, in columns of 16 bytes.
#pragma once

#include "hashchain/kernels/kernel.hpp"

namespace verip::crypto {

// The first 32 bits of the fractions of the primes' square or cube roots.
template <std::size_t Count>
consteval std::array<std::uint32_t, Count> prime_root_fractions(int degree) {
  std::array<std::uint32_t, Count> fractions{};
  std::size_t found = 0;
  for (std::uint32_t prime = 2; found < Count; ++prime) {
    std::uint32_t divisor = 2;
    while (prime % divisor != 0) ++divisor;
    if (divisor < prime) continue;
    std::uint64_t root = 0;
    for (std::uint64_t bit = std::uint64_t{1} << 36; bit > 0; bit /= 2) {
      __uint128_t power = 1;
      for (int i = 0; i < degree; ++i) power *= root | bit;
      if (power <= __uint128_t{prime} << 32 * degree) root |= bit;
    }
    fractions[found++] = static_cast<std::uint32_t>(root);
  }
  return fractions;
}

inline constexpr auto sha256_start = prime_root_fractions<8>(2);
inline constexpr auto sha256_round_constants = prime_root_fractions<64>(3);

// Word i of the block is (the word that was read & keep[i]) | add[i].
struct Sha256Padding {
  constexpr explicit Sha256Padding(std::size_t length)
      : columns((length + value_size - 1) / value_size) {
    for (std::size_t word = 0; word < length / 4; ++word) keep[word] = ~0U;
    keep[length / 4] = ~(~0U >> length % 4 * 8);
    add[length / 4] = 0x80000000U >> length % 4 * 8;
    add[15] = static_cast<std::uint32_t>(8 * length);
  }

  std::size_t columns;  // Those that hold some of the message.
  std::array<std::uint32_t, 16> keep{};
  std::array<std::uint32_t, 16> add{};
};

template <std::size_t Width>
struct TweakedJob {
  static constexpr std::size_t digest_columns = 1;
  static constexpr Sha256Padding padding{(1 + Width) * value_size};

  const void* source(std::size_t i, std::size_t column) const {
    return column == 0 ? tweaks + i : in + Width * i + (column - 1);
  }
  void* target(std::size_t i, std::size_t /*column*/) const { return out + i; }

  const ChainValue* tweaks;
  const ChainValue* in;
  ChainValue* out;
};

struct PlainJob {
  static constexpr std::size_t digest_columns = 2;

  const void* source(std::size_t i, std::size_t column) const {
    return messages + i * length + column * value_size;
  }
  void* target(std::size_t i, std::size_t column) const { return &out[i][column * value_size]; }

  const std::uint8_t* messages;
  std::size_t length;
  Sha256Digest* out;
  Sha256Padding padding{length};
};

// From a type with `static void run(Job, std::size_t count)` for each of these jobs.
template <typename Engine>
constexpr Kernel sha256_kernel() {
  return {[](const ChainValue* tweaks, const ChainValue* in, ChainValue* out, std::size_t count) {
            Engine::run(TweakedJob<1>{tweaks, in, out}, count);
          },
          [](const ChainValue* tweaks, const ChainValue* in, ChainValue* out, std::size_t count) {
            Engine::run(TweakedJob<2>{tweaks, in, out}, count);
          },
          [](const std::uint8_t* messages, std::size_t length, Sha256Digest* out,
             std::size_t count) { Engine::run(PlainJob{messages, length, out}, count); }};
}

}  // namespace verip::crypto
