// Keeps each neighbour's copy of our route attributes, the fields that the papers add to RIP's
// updates, in step with ours.
//
// Changes travel as numbered messages, and a set of changes takes effect as a whole. A gap that
// retransmission does not close is counted, and the session restarts (Smith's message protection).
//   | session 8 | number 4 | is last 1 | part of a set | signature 64, with Protection::signature |
// A set is a list of these, in which size 0 removes the attribute:
//   | key 8 | size 4 | value |
#pragma once

#include "defence/shared/reliable_channel.hpp"

namespace verip {

// Each scheme chooses its own keys. No value is empty.
using RouteAttributes = std::map<std::uint64_t, Bytes>;

class AttributeSync {
 public:
  static constexpr std::size_t max_bytes = 4 << 20;  // Of one neighbour's attributes.

  // Beyond the side channel's MAC. Both ends must choose the same.
  enum class Protection : std::uint8_t { none, signature, encryption };

  class Client {
   public:
    virtual ~Client() = default;

    // A neighbour's attributes have changed. False if they are malformed.
    virtual bool on_attributes(RouterId neighbour, const RouteAttributes& attributes) = 0;
    // The neighbour lacks our attributes, so publish() is due.
    virtual void on_resync_request(RouterId neighbour) = 0;
  };

  AttributeSync(DefenceContext& context, ReliableChannel& channel, Protection protection,
                Client& client);

  // Sends only what has changed since the last call.
  void publish(RouterId to, RouteAttributes attributes);
  // Tells the neighbour how far we have got. It restarts the session if we have fallen behind.
  void ask(RouterId neighbour);
  const RouteAttributes& attributes_of(RouterId neighbour) const;
  void forget(RouterId neighbour);

  Reception receive(const Message& message);
  void advance();

 private:
  // The high 32 bits are random for each run of the defence; the low 32 count its sessions.
  enum class Session : std::uint64_t {};

  struct Outgoing {
    RouteAttributes attributes;
    Session session{};  // None until the first publish().
    std::uint32_t next = 0;
    Time began;
    Time last_sent;
  };
  struct Part {
    bool is_last = false;
    Bytes bytes;
  };
  struct Incoming {
    RouteAttributes attributes;
    std::size_t size = 0;
    Session session{};
    std::uint32_t next = 0;
    bool is_first = true;  // The first set of a session replaces all attributes.
    std::map<std::uint32_t, Part> early;
    Bytes changes;  // Of a set that is not complete yet.
    Time gap_since = never;
    Time asked;
  };

  void send(RouterId to, Outgoing& outgoing, ByteView changes);
  Bytes signed_part(RouterId from, RouterId to, ByteView message) const;
  std::optional<Bytes> unwrap(RouterId sender, ByteView value);
  bool process_part(RouterId sender, ByteView value);
  bool process_request(RouterId sender, ByteView value);
  bool apply(RouterId sender, Incoming& incoming);

  DefenceContext& context_;
  ReliableChannel& channel_;
  Protection protection_;
  Client& client_;
  std::map<RouterId, Outgoing> outgoing_;
  std::map<RouterId, Incoming> incoming_;
  Session last_session_;
  Time next_round_;
};

}  // namespace verip
