// Same-distance fraud: how often a router can pass on a metric without adding its own hop, by
// reusing the hash values that it has heard from others (Hu, Perrig and Johnson, "Efficient
// Security Mechanisms for Routing Protocols", §4.4 and §4.6).
#pragma once

#include "base/random.hpp"
#include "verip/crypto/hash_tree_chain.hpp"
#include "verip/crypto/mw_chain.hpp"

namespace verip::experiments {

struct Frequency {
  std::uint64_t successes = 0;
  std::uint64_t trials = 0;

  double share() const { return static_cast<double>(successes) / static_cast<double>(trials); }
  double standard_error() const;
};

// In each trial an attacker hears `heard` other routers. All three functions throw Error unless
// there is a trial, and the network has that many routers.

// With routers drawn from a full network, under a new sequence number each time.
// crypto::overlap_probability() is the formula for it.
Frequency leaf_overlap(const crypto::HashTreeShape& shape, unsigned heard, std::uint32_t trials,
                       Random random);

// The same with fixed neighbours: the attacker has id 0, and hears ids 1 to `heard`.
Frequency leaf_overlap_of_neighbours(const crypto::HashTreeShape& shape, unsigned heard,
                                     std::uint32_t trials);

// With routers that sign their ids by one step of an MW-chain instead. The attacker builds a real
// signature from those that it has heard, and succeeds if it verifies.
Frequency mw_forgery(const crypto::MwShape& shape, std::uint64_t routers, unsigned heard,
                     std::uint32_t trials, Random random);

}  // namespace verip::experiments
