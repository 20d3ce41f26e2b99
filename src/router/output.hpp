// When updates and requests leave, and to whom: RFC 2453 §3.10.
#pragma once

#include <list>

#include "router/demand_circuit.hpp"

namespace verip {

class Output {
 public:
  Output(Core& core, const Links& links, const RouteTable& table, Keys& keys)
      : core_(core), keys_(keys), outlet_{core, links, table, Transmitter(core, keys)} {}

  // Starts the updates on a subnet, or adapts them to its new settings. Either way it asks for the
  // neighbours' tables and sends its own.
  void open(const RipInterface& rip_interface);
  // With `can_still_send`, it first withdraws what it has advertised there.
  void close(const RipInterface& rip_interface, bool can_still_send);

  void route_changed(RouteId id);
  // A learned route has no offer left.
  void route_lost(RouteId id);
  void send_table_everywhere();
  // Withdraws everything everywhere, at the usual pace, and sends nothing after that.
  void say_goodbye();
  void set_editor(UpdateEditor* editor) { outlet_.transmitter.editor = editor; }
  void on_sent(std::function<void(const RipInterface&, const Datagram&)> watcher) {
    outlet_.transmitter.on_sent = std::move(watcher);
  }

  void answer(const UpdateDestination& asker, const wire::Packet& request);
  // Commands 9 to 11. It acknowledges a response, whose entries are the caller's to read.
  void take_demand_packet(const UpdateDestination& sender, const wire::Packet& packet);
  // The audiences of demand circuits whose peers have just been given up.
  std::vector<UpdateDestination> take_lost_circuits() { return std::exchange(lost_circuits_, {}); }
  bool still_owes(RouteId id) const;

  void advance();
  Time deadline() const {
    return std::min({next_periodic_, next_triggered_, next_burst_, next_asking_});
  }
  bool is_idle() const;

 private:
  struct Listener {
    Stream stream;
    TokenBucket pace;
    bool one_off = false;  // The answer to a request.
    std::optional<DemandCircuit> circuit;

    const RipInterface& rip_interface() const { return *stream.audience().rip_interface; }
    bool is_periodic() const { return !one_off && !circuit; }
  };
  // Listeners with one interval share a timer.
  using Period = std::pair<Duration, Family>;

  Listener& add_listener(const UpdateDestination& audience, bool one_off);
  void dismiss(Listener& listener);
  void send_request(const UpdateDestination& audience);
  void send_table_to(const UpdateDestination& asker);
  void schedule_periodic(const Period& period);
  void start_periodic_updates();
  void start_triggered_update();
  void ask_about_lost_routes();
  void send_bursts();
  void send_packet(Listener& listener);

  Core& core_;
  Keys& keys_;
  Outlet outlet_;
  std::list<Listener> listeners_;
  std::vector<UpdateDestination> lost_circuits_;

  std::map<Period, Time> periodic_;
  Time next_periodic_ = never;
  RouteSet changes_;  // Since the last triggered update.
  Time next_triggered_ = never;
  Time triggers_held_until_;
  // Enough for a failure to cross the network and settle. Then the RFC's mean rate, or near it.
  TokenBucket trigger_budget_{10, 2s};
  RouteSet lost_;
  Time next_asking_ = never;
  Time asking_held_until_;
  Time next_burst_ = never;
};

}  // namespace verip
