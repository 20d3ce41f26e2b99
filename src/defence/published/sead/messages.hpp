#pragma once

#include "defence/published/shared/anchors.hpp"

namespace verip::sead {

enum class Kind : std::uint8_t { proof = 1, request };

// A sequence number, across all of an origin's chains.
struct Number {
  Generation generation{};
  crypto::Sequence sequence{};

  Number next() const { return {generation, id_at<crypto::Sequence>(raw(sequence) + 1)}; }
  friend auto operator<=>(const Number&, const Number&) = default;
};

// As a proof: its sender could have this metric for the origin's prefixes, under this number. As a
// request: send the proofs from this number on that are no worse than this metric.
//   | origin 8 | generation 8 | sequence 4 | metric 1 | values, 16 each |
struct Proof {
  wire::NameHash origin{};
  Number number;
  Metric metric;
  std::vector<crypto::ChainValue> values;  // None in a request.
};

Bytes encode(const Proof& proof);
std::optional<Proof> decode_proof(ByteView bytes);

}  // namespace verip::sead
