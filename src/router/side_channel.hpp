// Authenticated, replay-protected messages between any two routers that have keys in the manifest.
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

  // After a change of manifest or key, for which `before` was the manifest. Peers whose keys are
  // the same keep their sequence numbers and replay windows.
  void rekey(const Manifest* before);

  // These do nothing if `to` has no key.
  void send_on_link(RouterId to, const LinkPeer& link_peer, const wire::Record& record) {
    send_on_link(to, link_peer, {&record, 1});
  }
  void send_on_link(RouterId to, const LinkPeer& link_peer, std::span<const wire::Record> records);
  // To its address in the manifest, by whatever the routing tables say.
  void send_routed(RouterId to, const wire::Record& record);

  // A datagram that only `to` will accept, for a defence to carry there inside its own messages.
  std::optional<Bytes> seal(RouterId to, const wire::Record& record) {
    return seal(to, {&record, 1});
  }
  // Checks a datagram, however it arrived. What fails is counted and logged as from `source`.
  std::optional<Opened> open(ByteView datagram, const Address& source);
  void drop(wire::DropReason fault, const Address& source);

  // Under a key that only `peer` shares. Empty if it has none, or if the bytes were changed.
  std::optional<Bytes> encrypt(RouterId peer, ByteView plain);
  std::optional<Bytes> decrypt(RouterId peer, ByteView cipher);

 private:
  struct Peer {
    crypto::Hmac key;
    std::uint64_t next_sequence = 0;
    ReplayWindow window;
    TokenBucket budget{4096, 250us};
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
