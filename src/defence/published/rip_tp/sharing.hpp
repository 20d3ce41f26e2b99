// Routers with keys tell each other which of their routes they have verified.
#pragma once

#include <functional>

#include "defence/shared/reliable_channel.hpp"

namespace verip::rip_tp {

class Sharing {
 public:
  using Vouched = std::function<void(RouterId neighbour, const Prefix& prefix, Metric metric)>;

  Sharing(DefenceContext& context, Vouched vouched)
      : context_(context),
        channel_(context, Protocol::rip_tp, ReliableChannel::Delivery::once),
        vouched_(std::move(vouched)) {}

  // To all neighbours, or to one.
  void announce(const Prefix& prefix, Metric metric, std::optional<RouterId> to = {});
  // The word may come before the update. Each counts once.
  bool take_word(RouterId neighbour, const Prefix& prefix, Metric metric);

  ReliableChannel& channel() { return channel_; }
  Reception receive(const Message& message);
  void forget_words() { words_.clear(); }

 private:
  DefenceContext& context_;
  ReliableChannel channel_;
  Vouched vouched_;
  std::map<RouterId, std::map<Prefix, Metric>> words_;
};

}  // namespace verip::rip_tp
