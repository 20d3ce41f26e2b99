// Every router's newest statement: signing our own, flooding all of them, and knowing which are
// still fresh.
//
// A statement carries the anchor of a hash chain. While nothing changes, its owner only releases
// one value, a pulse, in each period. Pulses also name the statement, so a router that has missed
// one asks for it. No clock is compared with another.
#pragma once

#include "defence/shared/reliable_channel.hpp"
#include "defence/strict/statement.hpp"
#include "verip/crypto/one_way_chain.hpp"

namespace verip::strict {

class Ledger {
 public:
  static constexpr std::uint32_t chain_length = 255;
  static constexpr int intervals_in_a_period = 2;
  static constexpr int periods_of_freshness = 5;

  class Client {
   public:
    virtual ~Client() = default;
    // Another router's statement is new, or has become stale or fresh again.
    virtual void on_statement(RouterId owner) = 0;
    virtual bool relays(RouterId /*owner*/) const { return true; }
  };

  // Our statements are numbered from `first_sequence`, or from above any older one that turns up.
  Ledger(DefenceContext& context, ReliableChannel& channel, Client& client,
         std::uint64_t first_sequence);

  // Null unless it is fresh.
  std::shared_ptr<const Statement> statement(RouterId owner) const;
  // As it was signed. Empty if there is none.
  ByteView signed_bytes(RouterId owner) const { return entries_[raw(owner)].bytes; }
  // Soon, unless it is the same as the last.
  void publish(const Statement& statement);
  // Has an adjacent router and us bring each other up to date.
  void greet(RouterId router);
  void send_signed(RouterId to, ByteView bytes);

  // Empty for another kind of record.
  std::optional<Reception> receive(const Message& message, Kind kind);
  void advance();

 private:
  struct Entry {
    std::uint64_t sequence = 0;
    Bytes bytes;
    std::shared_ptr<const Statement> statement;
    std::optional<crypto::ChainVerifier> chain;
    Duration period{};
    // The earliest that any pulse shows it to have been made. So one that is held back and released
    // later buys no time.
    Time made;
    Time fresh_until;
    bool is_fresh = false;
    // A router that changes its statement without end must not keep the network busy.
    TokenBucket relaying{16, 200ms};
  };
  struct Sender {
    std::map<std::uint64_t, std::vector<Bytes>> pieces;  // By fingerprint.
    TokenBucket forgeries{16, 100ms};
    TokenBucket greetings{8, 1s};
  };

  crypto::Domain domain(RouterId owner, std::uint64_t sequence) const;
  void sign();
  void beat();
  bool take_piece(RouterId sender, ByteView record);
  bool take_signed(RouterId sender, Bytes bytes);
  bool take_pulse(RouterId sender, ByteView record);
  void refresh(RouterId owner);
  void send_pulse(RouterId to, RouterId owner);
  void send_statement(RouterId to, RouterId owner);
  void relay();
  void expire();

  DefenceContext& context_;
  ReliableChannel& channel_;
  Client& client_;
  std::vector<Entry> entries_;  // By router.
  std::map<RouterId, Sender> senders_;

  Statement own_;
  std::uint64_t next_sequence_;
  std::optional<crypto::OneWayChain> own_chain_;
  TokenBucket signing_{8, 250ms};
  Time next_signing_ = never;
  Time next_beat_ = never;

  // By owner: whom it came from.
  std::map<RouterId, RouterId> statements_to_relay_;
  std::map<RouterId, RouterId> pulses_to_relay_;
  Time next_pulses_ = never;
  Time next_expiry_ = never;
};

}  // namespace verip::strict
