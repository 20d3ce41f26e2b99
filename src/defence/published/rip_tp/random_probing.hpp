#pragma once

#include "defence/published/rip_tp/probing.hpp"

namespace verip::rip_tp {

// RIP-RP. It takes every claim, and probes a few of each update. One that fails is refused until it
// is heard again.
class RandomProbing final : public Defence {
 public:
  RandomProbing(DefenceContext& context, const ProbeSettings& settings, std::size_t probes)
      : context_(context),
        settings_(settings),
        probes_(probes),
        prober_(context, Protocol::rip_rp, settings.hop_delay) {
    context.hooks().update_processed.add(std::bind_front(&RandomProbing::on_update, this));
  }

  Verdict judge(const Claim& claim) override;
  void on_update(const Neighbour& neighbour, std::span<const wire::Entry> entries);
  void on_neighbour_lost(const Neighbour& neighbour) override;
  void on_timer() override { prober_.advance(); }

 private:
  using Key = std::pair<NeighbourId, Prefix>;
  struct ProbedClaim {
    Metric claimed;
    ProbeSession session;
    bool is_refused = false;
    bool alerted = false;
  };

  void process_report(const Key& key, Metric claimed, const Prober::Report& report);

  DefenceContext& context_;
  ProbeSettings settings_;
  std::size_t probes_;
  Prober prober_;
  std::map<Key, ProbedClaim> probed_;
  Time next_sweep_;
};

}  // namespace verip::rip_tp
