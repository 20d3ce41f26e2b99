// RIP-TP's sharing: routers with keys announce the routes they have verified, which saves probes.
//   | prefix | metric 1 |
#pragma once

#include <functional>

#include "defence/shared/reliable_channel.hpp"

namespace verip::rip_tp {

class Sharing {
 public:
  using OnVerified = std::function<void(RouterId neighbour, const Prefix& prefix, Metric metric)>;

  Sharing(DefenceContext& context, OnVerified on_verified)
      : context_(context),
        channel_(context, Protocol::rip_tp, ReliableChannel::Delivery::once),
        on_verified_(std::move(on_verified)) {}

  // To all neighbours, or to one.
  void announce(const Prefix& prefix, Metric metric, std::optional<RouterId> to = {});
  // Whether the neighbour announced this route ahead of its update. Each announcement counts once.
  bool consume(RouterId neighbour, const Prefix& prefix, Metric metric);

  ReliableChannel& channel() { return channel_; }
  Reception receive(const Message& message);
  void clear() { announced_.clear(); }

 private:
  DefenceContext& context_;
  ReliableChannel channel_;
  OnVerified on_verified_;
  std::map<RouterId, std::map<Prefix, Metric>> announced_;
};

}  // namespace verip::rip_tp
