#pragma once

#include <functional>

#include "router/defence_context.hpp"

namespace verip {

// An attacker's ears and clock. It sits among the router's defences, and accepts everything.
class AttackerTap final : public Defence {
 public:
  AttackerTap(DefenceContext& context, std::function<void()> on_beat)
      : context_(context), on_beat_(std::move(on_beat)) {}

  Verdict judge(const Claim& claim) override;
  void on_timer() override;
  Reception on_message(const Message& message) override;

  Time now() const { return context_.now(); }
  DefenceContext& context() { return context_; }
  // What the next hop said; 16 without a learned route.
  Metric metric_heard(const Prefix& prefix) const;
  Metric best_ever_heard(const Prefix& prefix) const;

  // 30 beats to an update interval.
  void start_beating() { context_.wake_by(context_.now()); }
  std::uint64_t beats() const { return beats_; }
  // From now on no question or answer gets past it.
  void swallow_questions() { is_mute_ = true; }

 private:
  DefenceContext& context_;
  std::function<void()> on_beat_;
  std::unordered_map<Prefix, Metric, PrefixHash> best_ever_;
  std::uint64_t beats_ = 0;
  bool is_mute_ = false;
};

}  // namespace verip
