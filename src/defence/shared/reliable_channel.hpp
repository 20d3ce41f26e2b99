// Carries one defence's records to adjacent routers, without needing routes. Records are queued for
// each peer, packed into datagrams and paced. With Delivery::acknowledged, a datagram ends with a
// numbered ack request, and is retransmitted until the ack comes or the attempts run out.
#pragma once

#include <deque>

#include "defence/shared/records.hpp"
#include "router/defence_context.hpp"

namespace verip {

class ReliableChannel {
 public:
  // An acknowledged record may arrive twice, and after later ones.
  enum class Delivery : std::uint8_t { once, acknowledged };

  // Leaves room for the ack request: a record header and a 4-byte number.
  static constexpr std::size_t max_record_size = wire::max_record_size - 8;
  // For each peer. Records posted beyond this are dropped, and are not counted.
  static constexpr std::size_t max_queued_bytes = 4 << 20;

  ReliableChannel(DefenceContext& context, Protocol protocol, Delivery delivery)
      : context_(context), protocol_(protocol), delivery_(delivery) {}

  Protocol protocol() const { return protocol_; }
  // The adjacent routers that have keys, and have been heard in RIP or here.
  std::vector<RouterId> routers() const;
  bool knows(RouterId router) const { return peers_.contains(router); }
  // True if the neighbour has a key and is a new peer.
  bool add(const Neighbour& neighbour);
  void remove(const Neighbour& neighbour);

  template <typename Kind>
  void post(RouterId to, Kind kind, ByteView value) {
    enqueue(to, {record_type(protocol_, kind), value});
  }
  template <typename Kind>
  void post_to_all(Kind kind, ByteView value, std::optional<RouterId> except = {}) {
    for (const auto& [router, peer] : peers_) {
      if (router != except) post(router, kind, value);
    }
  }

  // Call first for every message. Empty if the record is for the caller to read: it is of this
  // protocol, from an adjacent router, and neither an ack nor an ack request.
  std::optional<Reception> receive(const Message& message);
  void advance();

 private:
  struct Item {
    wire::RecordType type{};
    Bytes value;
  };
  struct Batch {
    std::vector<Item> items;
    std::uint32_t number = 0;  // 0 if it needs no ack.
    Time due;
    unsigned attempts = 0;
  };
  struct Peer {
    std::deque<Item> queue;
    std::size_t queued_bytes = 0;
    std::deque<Batch> unacknowledged;
    // Half the rate that the receiver's side channel admits.
    TokenBucket pace{64, 500us};
    // For a router that is silent in RIP: where its last message came from.
    std::optional<LinkPeer> link_peer;
    Time heard;
  };

  void enqueue(RouterId to, const wire::Record& record);
  std::optional<LinkPeer> link_to(RouterId router, const Peer& peer) const;
  Batch take_batch(Peer& peer);
  void send(RouterId router, const LinkPeer& link_peer, Batch& batch);
  Time send_due(RouterId router, Peer& peer, const LinkPeer& link_peer);

  DefenceContext& context_;
  Protocol protocol_;
  Delivery delivery_;
  std::map<RouterId, Peer> peers_;
  std::uint32_t batches_ = 0;
  Time due_ = never;
};

}  // namespace verip
