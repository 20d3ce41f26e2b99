// RIP output processing (RFC 2453 §3.10): when updates and requests are sent, and to whom. Each
// destination has an OutputSession. Timers only mark routes as due in its UpdateCursor; packets are
// built later, at the pace that the interface allows, and sent by the Transmitter.
#pragma once

#include <list>

#include "router/demand_circuit.hpp"

namespace verip {

class Output {
 public:
  Output(Core& core, const Links& links, const RouteTable& table, Keys& keys,
         const DefenceHooks& hooks)
      : core_(core), keys_(keys), context_{core, links, table, Transmitter(core, keys, hooks)} {}

  // Starts the updates on a subnet, or adapts them to its new settings. Either way it asks for the
  // neighbours' tables and sends its own.
  void open(const RipInterface& rip_interface);
  // Stops the updates on a subnet. With `can_still_send`, first withdraws all that was advertised.
  void close(const RipInterface& rip_interface, bool can_still_send);

  // A demand circuit that has been stopped goes on until its withdrawals are acknowledged.
  bool has_closing_circuit(InterfaceId interface) const;
  void abandon_closing_circuits(const Interface& interface);
  // True if the datagram was an acknowledgement for such a circuit.
  bool acknowledges_closing_circuit(const Datagram& datagram);

  void route_changed(RouteId id);
  // A learned route has no offer left.
  void route_lost(RouteId id);
  void send_table_everywhere();
  void request_table_from(const RipInterface& rip_interface, const Address& neighbour);
  // The advertised summaries that need a discard route, if they may have changed.
  std::optional<std::map<Prefix, Metric>> take_summaries();
  // Withdraws everything everywhere, at the usual pace, and sends nothing after that.
  void withdraw_all();

  void answer(const UpdateDestination& requester, const wire::Packet& request);
  // RFC 2091's commands. Acknowledges an Update Response, whose entries the caller processes.
  void process_demand_packet(const UpdateDestination& sender, const wire::Packet& packet);
  // The demand circuits whose peers have stopped acknowledging since the last call.
  std::vector<UpdateDestination> take_lost_circuits() { return std::exchange(lost_circuits_, {}); }
  bool has_unsent(RouteId id) const;

  void advance();
  Time deadline() const {
    return std::min({next_periodic_, next_triggered_, next_burst_, next_request_});
  }
  bool is_idle() const;

 private:
  // What a closing circuit needs of its RipInterface and settings, which may be gone.
  struct FormerInterface {
    RipInterface rip_interface;
    InterfaceConfig config;
  };
  struct OutputSession {
    UpdateCursor cursor;
    TokenBucket pace;
    bool is_reply = false;  // It sends the table once, in answer to a request, and then ends.
    std::optional<DemandCircuit> circuit;
    std::unique_ptr<FormerInterface> closing;

    const RipInterface& rip_interface() const { return *cursor.destination().rip_interface; }
    bool is_periodic() const { return !is_reply && !circuit; }
    bool reaches(const Address& neighbour) const;
    bool is_idle() const;
  };
  // Sessions with the same update interval and address family share a timer.
  using Period = std::pair<Duration, Family>;

  OutputSession& add_session(const UpdateDestination& destination, bool is_reply);
  // Withdraws all that the session advertised. True if the session can be removed at once.
  bool end_session(OutputSession& session);
  void send_request(const UpdateDestination& destination);
  void send_table_to(const UpdateDestination& requester);
  void schedule_periodic(const Period& period);
  void start_periodic_updates();
  void start_triggered_update();
  void request_lost_routes();
  void send_bursts();
  void send_packet(OutputSession& session);

  Core& core_;
  Keys& keys_;
  OutputContext context_;
  std::list<OutputSession> sessions_;
  std::vector<UpdateDestination> lost_circuits_;

  std::map<Period, Time> periodic_;
  Time next_periodic_ = never;
  RouteSet changes_;  // Since the last triggered update.
  Time next_triggered_ = never;
  Time triggers_held_until_;
  // The burst lets a failure cross the network and converge; the rate is near §3.10.1's mean.
  TokenBucket trigger_budget_{10, 2s};
  RouteSet lost_;  // For request_lost_routes().
  Time next_request_ = never;
  Time requests_held_until_;
  Time next_burst_ = never;
};

}  // namespace verip
