// The proactive form of cumulative authentication (§5.2). Each router sends a beacon every period.
// The others add themselves and pass it on at once, and check it when the keys have followed.
//
// So a beacon is passed on before anyone knows it to be true, and a forged short one could crowd
// out the real ones. Against that, a path that has checked out before is always passed on, and a
// new one only from a neighbour that has brought no bad one of late.
#pragma once

#include "defence/published/path_mac/key_ring.hpp"
#include "defence/published/shared/proof_validator.hpp"

namespace verip::path_mac {

using Path = std::vector<RouterId>;  // From the origin to the neighbour.

class Beacons final : public ProofSource, KeyRing::Client {
 public:
  class Client {
   public:
    virtual ~Client() = default;

    virtual void on_proofs_changed(RouterId /*origin*/) {}
    virtual void on_key(RouterId /*owner*/, ByteView /*record*/) {}
    // Any router on the path may be to blame, or in the case of a key only the sender.
    virtual void on_forged_beacon(const Path& /*path*/, Metric /*metric*/) {}
    virtual void on_forged_key(RouterId /*sender*/, RouterId /*owner*/) {}
  };

  Beacons(DefenceContext& context, const Settings& settings, Client& client);

  Metric proved(RouterId neighbour, RouterId origin) const override;

  void add(const Neighbour& neighbour);
  void remove(const Neighbour& neighbour) { channel_.remove(neighbour); }
  Reception receive(const Message& message);
  void advance();

  ReliableChannel& channel() { return channel_; }
  KeyRing& keys() { return keys_; }

 private:
  struct Candidate {
    Beacon beacon;
    Path path;
    Metric metric;
    WallTime arrived;
    Time give_up_at;
  };
  // One neighbour's beacons of one origin.
  struct PathState {
    std::vector<Candidate> unchecked;
    std::map<Metric, Time> proved_until;
    std::vector<Path> known;  // Those that checked out when last seen, the latest last.
  };
  // The best that we have passed on in one round of one origin.
  struct Relayed {
    Metric any;
    Metric known;
  };
  using Pair = std::pair<RouterId, RouterId>;  // Origin, then neighbour.

  void on_start(WallTime moment) override;
  void on_key(RouterId owner, ByteView record) override;
  void on_forged_key(RouterId sender, RouterId owner) override {
    client_.on_forged_key(sender, owner);
  }

  void originate();
  bool process_beacon(RouterId sender, Beacon beacon);
  bool is_in_time(const Candidate& candidate);
  void relay(const Candidate& candidate, bool is_known);
  bool try_verify(PathState& record, const Candidate& candidate);
  void check_candidates();
  void sweep();

  DefenceContext& context_;
  Settings settings_;
  Client& client_;
  ReliableChannel channel_;
  KeyRing keys_;
  std::map<Pair, PathState> states_;
  std::set<Pair> unchecked_;
  std::map<std::pair<WallTime, RouterId>, Relayed> relayed_;
  std::map<RouterId, Time> distrusted_until_;
  std::set<WallTime> extra_rounds_;
  TokenBucket extra_round_budget_{8, 10s};
  WallTime last_round_;
  Time next_check_ = never;
  Time next_sweep_;
};

}  // namespace verip::path_mac
