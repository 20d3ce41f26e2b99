// The newest LSA of every router. The database signs our own LSA, floods all of them hop by hop,
// and expires those that are no longer refreshed.
//
// An LSA carries the anchor of a hash chain. While nothing changes, its origin signs nothing: in
// each period it floods a refresh, the chain's next value. A refresh names its LSA's sequence
// number, so a router that missed the LSA asks for it. No two routers' clocks are compared.
//   fragment:  | first 8 bytes of the signature | index 1 | count 1 | part of the signed LSA |
//   refresh:   | origin 8 | sequence 8 | chain position 1 | chain value 16 |
#pragma once

#include "defence/shared/reliable_channel.hpp"
#include "defence/strict/lsa.hpp"
#include "verip/crypto/one_way_chain.hpp"

namespace verip::strict {

class LinkStateDatabase {
 public:
  static constexpr std::uint32_t chain_length = 255;
  static constexpr int intervals_per_period = 2;
  static constexpr int lifetime_periods = 5;

  class Client {
   public:
    virtual ~Client() = default;
    // Another router's LSA is new, has expired, or is fresh again.
    virtual void on_lsa_changed(RouterId origin) = 0;
    // Whether to flood that router's LSA. Only the simulator's attackers say no.
    virtual bool floods(RouterId /*origin*/) const { return true; }
  };

  // Our LSAs are numbered from `first_sequence`, or from above one of ours that a neighbour holds.
  LinkStateDatabase(DefenceContext& context, ReliableChannel& channel, Client& client,
                    std::uint64_t first_sequence);

  // Null if there is none, or if it has expired.
  std::shared_ptr<const Lsa> lsa(RouterId origin) const;
  // Schedules a new LSA of ours, unless the content is unchanged.
  void originate(const Lsa& lsa);
  // Starts an exchange of refreshes, in which each side finds the LSAs that it lacks.
  void synchronise(RouterId router);
  // These two are public for the simulator's attackers, which replay and forge signed LSAs.
  ByteView signed_bytes(RouterId origin) const { return entries_[raw(origin)].bytes; }
  void send_signed(RouterId to, ByteView bytes);

  // Empty for another kind of record.
  std::optional<Reception> receive(const Message& message, Kind kind);
  void advance();

 private:
  struct Entry {
    std::uint64_t sequence = 0;
    Bytes bytes;
    std::shared_ptr<const Lsa> lsa;
    std::optional<crypto::ChainVerifier> chain;
    Duration period{};
    // Estimated origination time: the minimum of (arrival - position * period) over all refreshes.
    // Expiry counts from it, so delaying a refresh cannot extend the LSA's life.
    Time originated;
    Time fresh_until;
    bool is_fresh = false;
    // Limits the flooding that one origin can cause by changing its LSA without end.
    TokenBucket flooding{16, 200ms};
  };
  struct Sender {
    std::map<std::uint64_t, std::vector<Bytes>> fragments;  // By LSA, while incomplete.
    TokenBucket forgeries{16, 100ms};  // Spent by failed verifications, which cost CPU.
    TokenBucket database_requests{8, 1s};
  };

  crypto::Domain domain(RouterId origin, std::uint64_t sequence) const;
  void sign();
  void refresh_own();
  bool receive_fragment(RouterId sender, ByteView record);
  bool receive_lsa(RouterId sender, Bytes bytes);
  bool receive_refresh(RouterId sender, ByteView record);
  void update_expiry(RouterId origin);
  void send_refresh(RouterId to, RouterId origin);
  void send_lsa(RouterId to, RouterId origin);
  void flood();
  void expire();

  DefenceContext& context_;
  ReliableChannel& channel_;
  Client& client_;
  std::vector<Entry> entries_;  // By router.
  std::map<RouterId, Sender> senders_;

  Lsa own_;
  std::uint64_t next_sequence_;
  std::optional<crypto::OneWayChain> own_chain_;
  TokenBucket signing_{8, 250ms};
  Time next_signing_ = never;
  Time next_refresh_ = never;

  // By origin: the neighbour that sent it, which needs no copy.
  std::map<RouterId, RouterId> lsas_to_flood_;
  std::map<RouterId, RouterId> refreshes_to_flood_;
  Time next_refresh_flood_ = never;
  Time next_expiry_ = never;
};

}  // namespace verip::strict
