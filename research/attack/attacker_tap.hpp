#pragma once

#include "router/defence_context.hpp"

namespace verip {

// Gives the attacker a view of incoming routes, and a timer. It is installed as the router's first
// defence, and accepts everything.
class AttackerTap final : public Defence {
 public:
  AttackerTap(DefenceContext& context, std::function<void()> on_tick)
      : context_(context), on_tick_(std::move(on_tick)) {}

  Verdict judge(const Claim& claim) override;
  void on_timer() override;
  Reception on_message(const Message& message) override;

  Time now() const { return context_.now(); }
  DefenceContext& context() { return context_; }
  // The metric that the next hop advertised; 16 without a learned route.
  Metric metric_heard(const Prefix& prefix) const;
  Metric best_ever_heard(const Prefix& prefix) const;

  // Starts calling `on_tick`, 30 times in each update interval.
  void start_ticking() { context_.wake_by(context_.now()); }
  std::uint64_t ticks() const { return ticks_; }
  // From now on, drops the queries and answers that other routers relay through this one.
  void drop_queries() { is_mute_ = true; }

 private:
  DefenceContext& context_;
  std::function<void()> on_tick_;
  std::unordered_map<Prefix, Metric, PrefixHash> best_ever_;
  std::uint64_t ticks_ = 0;
  bool is_mute_ = false;
};

}  // namespace verip
