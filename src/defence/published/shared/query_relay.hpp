// Carries queries and replies between routers that may have no trusted route to each other yet.
//
// A query follows the very path that is being checked, so no router off that path can spoil the
// check. Each router on the way enters the asker in its temporary table, and the reply follows
// those entries back. Nothing of this reaches the kernel's table.
#pragma once

#include <deque>
#include <map>

#include "defence/shared/records.hpp"
#include "router/defence_context.hpp"

namespace verip {

enum class Nonce : std::uint64_t {};

// S-RIP's temporary table: the return path of each relayed query, kept for one reply.
class TemporaryTable {
 public:
  using Key = std::pair<wire::NameHash, Nonce>;
  struct ReturnPath {
    RouterId router{};
    LinkPeer link_peer;
  };

  static constexpr std::size_t max_per_router = 4096;

  explicit TemporaryTable(Duration lifetime) : lifetime_(lifetime) {}

  // False if the key is in use, or if that router already has max_per_router entries.
  bool insert(const Key& key, const ReturnPath& back, Time now);
  std::optional<ReturnPath> take(const Key& key, Time now);
  std::size_t size() const { return entries_.size(); }

 private:
  struct Added {
    Time time;
    Key key;
    RouterId router{};
  };

  void expire(Time now);

  Duration lifetime_;
  std::map<Key, ReturnPath> entries_;
  std::deque<Added> added_;  // Oldest first.
  std::map<RouterId, std::size_t> counts_;
};

class QueryRelay {
 public:
  static constexpr std::size_t max_path = 15;
  // Of a question or an answer, which travels in a sealed datagram inside an Envelope.
  static constexpr std::size_t max_size =
      2 * wire::max_record_size - wire::max_datagram_size - 25 - 8 * max_path;

  // With `loose`, a router of the path that is not adjacent is reached by the route to its address.
  enum class Routing : std::uint8_t { strict, loose };

  class Client {
   public:
    virtual ~Client() = default;

    // These return nullopt and false for malformed input.
    virtual std::optional<Bytes> answer(RouterId asker, ByteView question) = 0;
    virtual bool process_answer(RouterId sender, Nonce nonce, ByteView answer) = 0;
  };

  QueryRelay(DefenceContext& context, Protocol protocol, Routing routing, Duration reply_time,
             Client& client)
      : context_(context),
        protocol_(protocol),
        routing_(routing),
        temporary_(reply_time),
        client_(client) {}

  // `path` starts with the neighbour and ends with the router asked.
  void send(const Neighbour& neighbour, const std::vector<RouterId>& path, Nonce nonce,
            ByteView question);
  Reception receive(const Message& message);

 private:
  struct Envelope;

  std::optional<Bytes> seal(RouterId to, SharedRecord kind, Nonce nonce, ByteView content);
  void post(RouterId to, const LinkPeer& link_peer, SharedRecord kind, const Envelope& envelope);
  Reception forward(const Message& message, Envelope envelope);
  Reception open(const Message& message, const Envelope& envelope, SharedRecord kind);

  DefenceContext& context_;
  Protocol protocol_;
  Routing routing_;
  TemporaryTable temporary_;
  Client& client_;
};

}  // namespace verip
