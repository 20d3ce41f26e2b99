// Every construction hashes through Hashing, which makes the tweak for a purpose and position,
// counts the hashes, and passes them in batches to the domain's kernel (see kernels/kernel.hpp).
#pragma once

#include <bit>

#include "hashchain/kernels/kernel.hpp"

namespace verip::crypto {

template <typename Index>
constexpr std::uint32_t number(Index index) {
  return static_cast<std::uint32_t>(index);
}

// Part of the format: never renumber.
enum class Purpose : std::uint8_t {
  child_domain = 1,
  head = 2,
  chain_step = 3,
  tree_leaf = 4,
  tree_node = 5,
  sequence_head = 6,
  sequence_step = 7,
  step_value = 8,
  step_leaf = 9,
  step_node = 10,
  branch_head = 11,
  branch_step = 12,
  branch_join = 13,
  randomiser = 14,
  message = 15,
  lower_head = 16,
  mac_key = 17,
};

// The first byte of a MAC's input, as one key may sign both hops and replies. Part of the format.
inline constexpr std::array<std::uint8_t, 1> hop_label{1};
inline constexpr std::array<std::uint8_t, 1> reply_label{2};

inline thread_local std::uint64_t hash_count = 0;

class Hashing {
 public:
  explicit Hashing(const Domain& domain) : domain_(domain) {}

  // The domain's salt XORed with these 16 bytes, the indices being little-endian:
  //   purpose (1)  minor (3)  major (4)  zero (8)
  ChainValue tweak(Purpose purpose, std::uint32_t major, std::uint32_t minor = 0) const {
    std::uint64_t fields = std::uint64_t{major} << 32 | minor << 8 | number(purpose);
    if constexpr (std::endian::native == std::endian::big) fields = __builtin_bswap64(fields);
    using Words = std::uint64_t __attribute__((vector_size(value_size)));
    return std::bit_cast<ChainValue>(std::bit_cast<Words>(domain_.salt_) ^ Words{fields, 0});
  }

  ChainValue single(const ChainValue& tweak, ChainValue value) const {
    singles(&tweak, &value, &value, 1);
    return value;
  }
  ChainValue pair(const ChainValue& tweak, const ChainValue& left, const ChainValue& right) const {
    std::array both{left, right};
    pairs(&tweak, both.data(), both.data(), 1);
    return both[0];
  }
  // A secret for one purpose and index. It reveals neither the seed nor any other derived value.
  ChainValue derive(const Seed& seed, Purpose purpose, std::uint32_t major) const {
    ChainValue value;
    std::memcpy(value.bytes.data(), seed.bytes().data(), value_size);
    const ChainValue own_tweak = tweak(purpose, major);
    singles(&own_tweak, &value, &value, 1);
    return value;
  }

  void singles(const ChainValue* tweaks, const ChainValue* in, ChainValue* out,
               std::size_t count) const {
    hash_count += count;
    domain_.kernel_->singles(tweaks, in, out, count);
  }
  void pairs(const ChainValue* tweaks, const ChainValue* in, ChainValue* out,
             std::size_t count) const {
    hash_count += count;
    domain_.kernel_->pairs(tweaks, in, out, count);
  }
  const Kernel* kernel() const { return domain_.kernel_; }

 private:
  const Domain& domain_;
};

}  // namespace verip::crypto
