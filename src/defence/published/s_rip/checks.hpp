// The checks in progress and their results: batching, timeouts, retries, and when to alert.
#pragma once

#include <set>

#include "defence/published/s_rip/walk.hpp"
#include "defence/published/shared/query_relay.hpp"

namespace verip::s_rip {

class Checks {
 public:
  Checks(DefenceContext& context, const Settings& settings, Reputations& reputations,
         QueryRelay& query_relay)
      : context_(context),
        settings_(settings),
        reputations_(reputations),
        query_relay_(query_relay) {}

  // The result for this claim so far. Starts a check if none has been made or one is due again.
  Verdict verdict_on(const Claim& claim, RouterId advertiser);
  void process_reply(RouterId sender, Nonce nonce, const Reply& reply);
  void forget(NeighbourId neighbour);
  void advance();

 private:
  using Key = std::pair<NeighbourId, Prefix>;

  struct Failure {
    Finding finding;
    Time since;  // When the same finding was first made.
    bool alarming = false;
  };

  struct Check {
    Metric claimed;
    Time last_heard;
    std::optional<Walk> walk;      // While it runs.
    std::optional<Nonce> awaited;  // The query that it is part of; empty until that is sent.
    unsigned attempts = 0;
    bool passed = false;
    std::optional<Failure> failure;
    Duration backoff{};
    bool idle = false;  // It failed, and may be made again.
    Time due = never;   // When a failed check is made again, or a passed one forgotten.
  };

  struct Exchange {
    NeighbourId neighbour{};
    RouterId asked{};
    std::vector<Prefix> prefixes;
    Time deadline;
  };

  void start(const Key& key, Check& check, RouterId advertiser);
  void conclude(const Key& key, Check& check, Finding finding, Duration patience);
  void set_due(const Key& key, Check& check, Time due);
  void erase(std::map<Key, Check>::iterator check);
  Check* awaiting(const Key& key, Nonce nonce);
  void send_queries();
  void send_batch(NeighbourId neighbour, const std::vector<RouterId>& path,
                  std::vector<Prefix> prefixes);
  void expire_exchanges();
  void revisit_due_checks();

  DefenceContext& context_;
  const Settings& settings_;
  Reputations& reputations_;
  QueryRelay& query_relay_;

  std::map<Key, Check> checks_;
  std::map<NeighbourId, std::size_t> counts_;
  std::set<Key> unsent_;
  std::set<std::pair<Time, Key>> schedule_;
  std::map<Nonce, Exchange> exchanges_;
};

}  // namespace verip::s_rip
