// RIP-TP. judge() applies the triangle checks and holds a suspect claim. After each update,
// on_update() spends that update's probes on its suspects, and the rest on the unverified backlog.
#pragma once

#include <set>

#include "defence/published/rip_tp/probing.hpp"
#include "defence/published/rip_tp/rules.hpp"
#include "defence/published/rip_tp/sharing.hpp"

namespace verip::rip_tp {

struct Settings {
  ProbeSettings probing;
  Bounds probes;
  Bounds failures;
  bool install_unprobed = false;  // As the paper does, also in place of a working route.
  bool sharing = true;
};

class TriangleProbing final : public Defence {
 public:
  TriangleProbing(DefenceContext& context, const Settings& settings);

  Verdict judge(const Claim& claim) override;
  void on_update(const Neighbour& neighbour, std::span<const wire::Entry> entries);
  void on_neighbour_found(const Neighbour& neighbour) override;
  void on_neighbour_lost(const Neighbour& neighbour) override;
  void on_timer() override;
  Reception on_message(const Message& message) override {
    return sharing_ ? sharing_->receive(message) : Reception::not_mine;
  }

 private:
  using Key = std::pair<NeighbourId, Prefix>;

  // The changed claims of one packet.
  struct Update {
    std::vector<std::pair<Key, Metric>> claims;
    std::size_t threshold = 0;
    std::size_t failures = 0;
  };
  struct Entry {
    Metric claimed;
    TriangleCheck check{};
    bool verified = false;  // The paper's verification bit.
    bool waits = false;     // Held until it is verified.
    bool is_probed = false;
    ProbeSession session;
    Time due;  // For its next probe.
    Duration pause{};
  };
  // The order of the backlog: by due time, so never-probed entries first, and held ones among them.
  using Rank = std::tuple<Time, bool, Key>;
  static Rank rank_of(const Key& key, const Entry& entry) { return {entry.due, !entry.waits, key}; }

  Entry& open(const Key& key, const Claim& claim);
  Entry* find(const Key& key, Metric claimed);
  void erase(const Key& key);
  void probe(const Key& key, const std::shared_ptr<Update>& update);
  void process_report(const Key& key, Entry& entry, const Prober::Report& report, Update* update);
  void verify(const Key& key, Entry& entry, bool share);
  void on_verified(RouterId router, const Prefix& prefix, Metric metric);

  DefenceContext& context_;
  Settings settings_;
  Prober prober_;
  std::optional<Sharing> sharing_;
  std::map<Key, Entry> entries_;
  std::set<Rank> backlog_;
  Update arriving_;
  Time next_sweep_;
};

}  // namespace verip::rip_tp
