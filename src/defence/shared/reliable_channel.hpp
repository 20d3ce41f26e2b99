// Records for adjacent routers: gathered into datagrams, paced, and if need be repeated until they
// are acknowledged. It needs no routes.
#pragma once

#include <deque>

#include "defence/shared/records.hpp"
#include "router/defence_context.hpp"

namespace verip {

class ReliableChannel {
 public:
  // An acknowledged record may arrive twice, and after later ones.
  enum class Delivery : std::uint8_t { once, acknowledged };

  // Leaves room for the number of an acknowledged datagram.
  static constexpr std::size_t max_record_size = wire::max_record_size - 8;
  // For each router. What is posted beyond it is dropped, as a link might.
  static constexpr std::size_t max_queued_bytes = 4 << 20;

  ReliableChannel(DefenceContext& context, Protocol protocol, Delivery delivery)
      : context_(context), protocol_(protocol), delivery_(delivery) {}

  Protocol protocol() const { return protocol_; }
  // The adjacent routers that have keys, and have been heard in RIP or here.
  std::vector<RouterId> routers() const;
  bool knows(RouterId router) const { return peers_.contains(router); }
  // True if it is a router with a key, and was not among them before.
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

  // Sees every message first. Empty for a record of this protocol, from an adjacent router, that is
  // the caller's to read.
  std::optional<Reception> receive(const Message& message);
  void advance();

 private:
  struct Item {
    wire::RecordType type{};
    Bytes value;
  };
  struct Batch {
    std::vector<Item> items;
    std::uint32_t number = 0;
    Time due;
    unsigned attempts = 0;
  };
  struct Peer {
    std::deque<Item> queue;
    std::size_t queued_bytes = 0;
    std::deque<Batch> unacknowledged;
    // Half of what the side channel admits.
    TokenBucket pace{64, 500us};
    // For a router that is silent in RIP: the way its last message came.
    std::optional<LinkPeer> link_peer;
    Time heard;
  };

  void enqueue(RouterId to, const wire::Record& record);
  std::optional<LinkPeer> way_to(RouterId router, const Peer& peer) const;
  Batch take_batch(Peer& peer);
  void send(RouterId router, const LinkPeer& link_peer, Batch& batch);
  Time serve(RouterId router, Peer& peer, const LinkPeer& link_peer);

  DefenceContext& context_;
  Protocol protocol_;
  Delivery delivery_;
  std::map<RouterId, Peer> peers_;
  std::uint32_t batches_ = 0;
  Time due_ = never;
};

}  // namespace verip
