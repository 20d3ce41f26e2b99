// Smith's protected update: a router signs that it joins two networks, and at what cost.
#pragma once

#include <memory>

#include "manifest/manifest.hpp"

namespace verip::implicit_path {

struct Interface {
  Prefix network;
  Address address;  // The signer's.
};

//   | destination, predecessor: 2 prefixes each | signer 8 | sequence 8 | cost 1 | Ed25519 64 |
struct SignedLink {
  Interface destination;  // A link, or the signer's own address.
  Interface predecessor;
  wire::NameHash signer{};
  std::uint64_t sequence = 0;
  Metric cost;  // Of the destination. 16 says that the link is down.
  crypto::Signature signature;

  void sign(const crypto::PrivateKey& key);
  bool is_signed_by(const crypto::PublicKey& key) const;
  Bytes encode() const;
  static std::optional<SignedLink> decode(ByteView bytes);
};

// A network as our manifest knows it: a link, or a router's own address.
enum class Network : std::uint64_t {};
constexpr Network network_of(LinkId link) { return Network{raw(link)}; }
constexpr Network network_of(RouterId router) {
  return Network{std::uint64_t{1} << 32 | raw(router)};
}

// The cross-check: the address lies in the network, and is the signer's. Otherwise empty.
std::optional<Network> locate(const Manifest& manifest, RouterId signer,
                              const Interface& interface);
Interface interface_on(const Manifest& manifest, RouterId router, Network network);

// A SignedLink that has passed every check.
struct Hop {
  Network destination{};
  Network predecessor{};
  RouterId signer{};
  std::uint64_t sequence = 0;
  Metric cost;
  Bytes encoded;
};
using HopPointer = std::shared_ptr<const Hop>;

}  // namespace verip::implicit_path
