// The fields that the papers add to RIP's updates. Each router keeps a table of notes for each
// neighbour, and the neighbour a copy of it.
//
// Changes travel as numbered messages, and each set of changes takes effect as a whole. A gap in
// the numbers that repetition does not close shows that a message was deleted: it is counted, and
// the session starts afresh (Smith's message protection).
#pragma once

#include "defence/shared/reliable_channel.hpp"

namespace verip {

// The keys mean nothing here. No note is empty.
using RouteAttributes = std::map<std::uint64_t, Bytes>;

class AttributeSync {
 public:
  static constexpr std::size_t max_bytes = 4 << 20;  // Of one neighbour's notes.

  // Beyond the side channel's MAC. Both ends must choose the same.
  enum class Protection : std::uint8_t { none, signature, encryption };

  class Client {
   public:
    virtual ~Client() = default;

    // A neighbour's notes have changed. False if they make no sense.
    virtual bool on_attributes(RouterId neighbour, const RouteAttributes& attributes) = 0;
    // It lacks ours, so publish() is due.
    virtual void on_resync_request(RouterId neighbour) = 0;
  };

  AttributeSync(DefenceContext& context, ReliableChannel& channel, Protection protection,
                Client& client);

  // Sends what differs from the last time.
  void publish(RouterId to, RouteAttributes attributes);
  // Has the neighbour start afresh if we have fallen behind.
  void ask(RouterId neighbour);
  // Empty if there are none.
  const RouteAttributes& attributes_of(RouterId neighbour) const;
  void forget(RouterId neighbour);

  Reception receive(const Message& message);
  void advance();

 private:
  // The high half is drawn at each start, and the low half counts.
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
    bool is_first = true;  // The first set of a session replaces all notes.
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
