// The events that only some defences need. A defence registers for them in its constructor:
//
//   context.hooks().route_changed.add([this](const Prefix& prefix) { changed_.insert(prefix); });
//
// A reload makes the defences anew and clears their handlers, so a handler may capture `this`.
#pragma once

#include <algorithm>
#include <functional>

#include "router/links.hpp"

namespace verip {

// The functions registered for one event. They are called in the order of the configured defences.
template <typename Result, typename... Parameters>
class Hook {
 public:
  void add(std::function<Result(Parameters...)> handler) {
    handlers_.push_back(std::move(handler));
  }
  bool empty() const { return handlers_.empty(); }

  void notify(Parameters... arguments) const {
    for (const auto& handler : handlers_) handler(arguments...);
  }
  // Stops at the first handler that returns false.
  bool all_agree(Parameters... arguments) const {
    return std::ranges::all_of(handlers_,
                               [&](const auto& handler) { return handler(arguments...); });
  }

 private:
  std::vector<std::function<Result(Parameters...)>> handlers_;
};

struct DefenceHooks {
  // Each RIP packet from a subnet where RIP runs, before any check.
  Hook<void, const RipInterface&, const Datagram&> packet_received;
  Hook<void, const RipInterface&, const Datagram&> packet_sent;
  // Each authentic RIP packet but a request. With false the packet is dropped before it changes
  // anything; the defence may keep a copy, and hand that to DefenceContext::release().
  Hook<bool, const RipInterface&, const Datagram&> admit_packet;
  // All entries of one packet, unchanged ones and withdrawals too, after they have been processed.
  Hook<void, const Neighbour&, std::span<const wire::Entry>> update_processed;

  // The route in use has another metric or next hop, or is gone. Only this route is sure to be up
  // to date, so leave any work that reads others to Defence::on_timer().
  Hook<void, const Prefix&> route_changed;
  // An interface or its addresses are changing. Read them later, from Defence::on_timer().
  Hook<void> interfaces_changed;
  // The router has done all that the host's call asked for, and sent what it had to send.
  Hook<void> idle;

  // The reply to a DefenceContext::send_probe().
  Hook<void, const IcmpError&> icmp_error;
  // Another router's probe; see first_dynamic_port. veripd opens the raw socket for these only if
  // a defence has registered here.
  Hook<void, const Datagram&> probe_received;
};

}  // namespace verip
