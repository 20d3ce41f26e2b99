// Cumulative authentication (§5.2): one MAC authenticates a packet's whole path. Each hop replaces
// it with a MAC over the old one, so removing a hop needs a value that only that hop received.
#pragma once

#include "verip/crypto/types.hpp"

namespace verip::crypto {

// A key for HMAC-SHA-256, whose tags are cut to 128 bits. It is wiped when it goes out of scope.
class MacKey {
 public:
  // Of any length; it should hold 128 secret bits.
  explicit MacKey(ByteView secret);

  ChainValue tag(std::initializer_list<ByteView> parts) const;

 private:
  Secret<32> key_;
};

struct AuthenticatedPath {
  std::vector<NodeId> nodes;
  ChainValue authenticator;

  // Appends a node, using the key that it shares with the verifier. `packet` is the fields that
  // never change in transit. It must name the first node, or the second could pose as the first.
  void extend(NodeId node, const MacKey& key, ByteView packet);
  // With one key for each node. An empty path is not authentic.
  bool verify(std::span<const MacKey> keys, ByteView packet) const;
};

}  // namespace verip::crypto
