// One hash along a branch of an MW-chain's step.
#pragma once

#include "hashchain/chains/hashing.hpp"

namespace verip::crypto {

inline constexpr std::uint32_t max_branch_size = 1024;

// For the hash that leads from `digit` to the one below it.
inline ChainValue branch_tweak(const Hashing& hashing, Position step, std::uint32_t branch,
                               std::uint32_t digit) {
  return hashing.tweak(Purpose::branch_step, number(step), branch * max_branch_size + digit);
}

}  // namespace verip::crypto
