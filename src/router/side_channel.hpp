// The side channel: authenticated, replay-protected UDP messages that defences exchange beside RIP.
// Any two routers with public keys in the manifest derive a shared HMAC key, without a handshake.
// wire/side_channel.hpp has the format, and docs/side-channel.md the design.
#pragma once

#include <bitset>
#include <unordered_map>

#include "router/links.hpp"

namespace verip {

// How to reach a router on a shared link without any route.
struct LinkPeer {
  InterfaceId interface{};
  Address local;
  Address remote;

  static LinkPeer to(const Neighbour& neighbour) {
    return {neighbour.rip_interface->interface_id(), neighbour.rip_interface->local,
            neighbour.address};
  }
};

// One key serves both directions: the tag covers sender and receiver, so nothing can be reflected.
std::optional<crypto::Hmac> pairwise_key(const crypto::PrivateKey& ours,
                                         const crypto::PublicKey& theirs);

// Knows which of the last 1,024 sequence numbers have been seen, since paths reorder datagrams.
class ReplayWindow {
 public:
  // True once for each number, unless it is older than the window.
  bool admit(std::uint64_t sequence);

 private:
  std::uint64_t newest_ = 0;
  std::bitset<1024> seen_;  // Bit n: newest_ - n.
};

class SideChannel {
 public:
  struct Opened {
    RouterId sender{};
    std::vector<wire::Record> records;  // They point into the datagram.
  };

  explicit SideChannel(Core& core) : core_(core) {}

  // Derives the keys again after a reload; `before` is the old manifest. A peer whose key is
  // unchanged keeps its sequence number and replay window.
  void rekey(const Manifest* before);

  // These do nothing if `to` has no key.
  void send_on_link(RouterId to, const LinkPeer& link_peer, const wire::Record& record) {
    send_on_link(to, link_peer, {&record, 1});
  }
  void send_on_link(RouterId to, const LinkPeer& link_peer, std::span<const wire::Record> records);
  // Sends to the router's address in the manifest, along the ordinary routes.
  void send_routed(RouterId to, const wire::Record& record);

  // A datagram that only `to` will accept, for a defence to carry there inside its own messages.
  std::optional<Bytes> seal(RouterId to, const wire::Record& record) {
    return seal(to, {&record, 1});
  }
  // Verifies a sealed datagram, direct or relayed. Failures are counted and logged with `source`.
  std::optional<Opened> open(ByteView datagram, const Address& source);
  void drop(wire::DropReason reason, const Address& source);

  // Under a key shared only with `peer`. Empty if there is no such key, or if decryption fails.
  std::optional<Bytes> encrypt(RouterId peer, ByteView plain);
  std::optional<Bytes> decrypt(RouterId peer, ByteView cipher);

 private:
  struct Peer {
    crypto::Hmac key;
    std::uint64_t next_sequence = 0;
    ReplayWindow window;
    TokenBucket budget{4096, 250us};  // A burst of 4,096, then 4,000 a second.
  };

  Peer* peer(RouterId router);
  std::uint64_t first_sequence();
  std::optional<crypto::Secret<32>> cipher_key(RouterId router);
  wire::DropReason check(ByteView datagram, Opened& opened);
  std::optional<Bytes> seal(RouterId to, std::span<const wire::Record> records);
  void send(RouterId to, std::span<const wire::Record> records, Datagram datagram);

  Core& core_;
  std::unordered_map<RouterId, Peer> peers_;
  std::optional<std::uint64_t> epoch_;
};

}  // namespace verip
