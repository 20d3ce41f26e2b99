#include "router/output.hpp"

namespace verip {
namespace {

using wire::Command;
using wire::Version;

// Packets sent back to back before the interface's rate applies.
constexpr unsigned burst_packets = 24;
// While an update is paced, it wakes the host for this many packets at a time.
constexpr unsigned paced_packets = 8;
// One event usually changes many routes; they should share a triggered update.
constexpr Duration trigger_delay = 20ms;
// After a route is lost, neighbours get this long to offer another before they are sent a request.
constexpr Duration request_delay = 250ms;
constexpr std::ptrdiff_t max_replies_in_progress = 64;

// RIPng's packets are three times as large, and fill a peer's buffer that much sooner.
unsigned packet_weight(const UpdateDestination& destination) {
  return destination.version == Version::ng ? 3 : 1;
}

Duration packet_interval(const UpdateDestination& destination) {
  return Duration(1s) * packet_weight(destination) /
         destination.rip_interface->config().packets_per_second;
}

TokenBucket pace_for(const UpdateDestination& destination) {
  return {burst_packets / packet_weight(destination), packet_interval(destination)};
}

Address broadcast_address(const Prefix& subnet) {
  return Address::ipv4(subnet.length() >= 31
                           ? ~0U
                           : subnet.address().ipv4_value() | ~mask_of_length(subnet.length()));
}

std::vector<UpdateDestination> destinations_on(const RipInterface& rip_interface) {
  const InterfaceConfig& config = rip_interface.config();
  const bool is_ipv4 = rip_interface.family() == Family::ipv4;
  std::vector<UpdateDestination> destinations;
  for (const auto& [version, is_sent] :
       {std::pair(Version::v1, is_ipv4 && config.send.v1),
        std::pair(Version::v2, is_ipv4 && config.send.v2), std::pair(Version::ng, !is_ipv4)}) {
    if (!is_sent) continue;
    const bool broadcasts = version == Version::v1 || (version == Version::v2 && config.broadcast);
    const Address everyone = broadcasts ? broadcast_address(rip_interface.subnet)
                                        : wire::group_for(rip_interface.family());
    if (!config.passive)
      destinations.push_back({&rip_interface, everyone, rip_interface.port(), version});
    for (const Address& neighbour : config.neighbours) {
      if (rip_interface.is_on_link(neighbour))
        destinations.push_back({&rip_interface, neighbour, rip_interface.port(), version});
    }
  }
  return destinations;
}

}  // namespace

void Output::open(const RipInterface& rip_interface) {
  const InterfaceConfig& config = rip_interface.config();
  std::vector<UpdateDestination> missing = destinations_on(rip_interface);
  std::erase_if(sessions_, [&](OutputSession& session) {
    if (&session.rip_interface() != &rip_interface || session.is_reply) return false;
    const bool stays = session.circuit.has_value() == config.demand_circuit &&
                       std::erase(missing, session.cursor.destination()) > 0;
    return !stays && end_session(session);
  });
  for (const UpdateDestination& destination : missing) {
    // A new circuit starts with a flush, which makes the old one's withdrawals needless.
    std::erase_if(sessions_, [&](const OutputSession& old) {
      return old.closing && config.demand_circuit &&
             old.rip_interface().interface == rip_interface.interface &&
             old.cursor.destination().address == destination.address;
    });
    OutputSession& session = add_session(destination, false);
    if (config.demand_circuit) session.circuit.emplace(core_.now);
  }

  for (OutputSession& session : sessions_) {
    if (&session.rip_interface() != &rip_interface || session.is_reply) continue;
    session.pace = pace_for(session.cursor.destination());
    session.cursor.queue_table(true);
    if (session.circuit) {
      session.circuit->request_table(core_.now);
    } else {
      send_request(session.cursor.destination());
    }
  }
  if (const Period period{config.update, rip_interface.family()}; !periodic_.contains(period))
    schedule_periodic(period);
  next_burst_ = core_.now;
}

void Output::close(const RipInterface& rip_interface, bool can_still_send) {
  std::erase_if(sessions_, [&](OutputSession& session) {
    if (&session.rip_interface() != &rip_interface) return false;
    return !can_still_send || session.is_reply || end_session(session);
  });
  context_.summaries_may_differ = true;
  keys_.forget(rip_interface);
}

bool Output::OutputSession::reaches(const Address& neighbour) const {
  const Address& destination = cursor.destination().address;
  return rip_interface().is_on_link(destination) ? destination == neighbour
                                                 : rip_interface().is_on_link(neighbour);
}

bool Output::OutputSession::is_idle() const {
  if (!circuit) return !cursor.is_busy();
  return !circuit->is_peer_alive() || (!cursor.is_busy() && !circuit->awaits_ack());
}

Output::OutputSession& Output::add_session(const UpdateDestination& destination, bool is_reply) {
  return sessions_.emplace_back(
      OutputSession{UpdateCursor(context_, destination), pace_for(destination), is_reply});
}

void Output::send_request(const UpdateDestination& destination) {
  context_.transmitter.begin(destination, Command::request);
  context_.transmitter.add(wire::RawEntry::whole_table_request());
  context_.transmitter.send();
}

void Output::request_table_from(const RipInterface& rip_interface, const Address& neighbour) {
  const Version ipv4_version = rip_interface.config().send.v2 ? Version::v2 : Version::v1;
  send_request({&rip_interface, neighbour, rip_interface.port(),
                neighbour.is_ipv4() ? ipv4_version : Version::ng});
}

std::optional<std::map<Prefix, Metric>> Output::take_summaries() {
  if (!std::exchange(context_.summaries_may_differ, false)) return std::nullopt;
  std::map<Prefix, Metric> summaries;
  for (const OutputSession& session : sessions_) {
    if (!session.is_reply) session.cursor.collect_summaries(summaries);
  }
  return summaries;
}

void Output::route_changed(RouteId id) {
  changes_.insert(id);
  if (next_triggered_ == never)
    next_triggered_ = std::max(core_.now + trigger_delay, triggers_held_until_);
}

void Output::route_lost(RouteId id) {
  if (core_.config.triggering != Triggering::fast || core_.now < requests_held_until_) return;
  lost_.insert(id);
  next_request_ = std::min(next_request_, core_.now + request_delay);
}

void Output::send_table_to(const UpdateDestination& requester) {
  const auto same = std::ranges::find(sessions_, requester, [](const OutputSession& session) {
    return session.cursor.destination();
  });
  if (same != sessions_.end()) {
    same->cursor.queue_table(true);  // The requester may have missed the beginning.
  } else if (std::ranges::count(sessions_, true, &OutputSession::is_reply) <
             max_replies_in_progress) {
    add_session(requester, true).cursor.queue_table(true);
  }
  next_burst_ = core_.now;
}

// RFC 2453 §3.9.1: a request for specific entries gets them back with our metrics filled in.
void Output::answer(const UpdateDestination& requester, const wire::Packet& request) {
  if (request.asks_for_whole_table()) {
    send_table_to(requester);
    return;
  }
  const Advertiser advertiser(context_.links, context_.table, requester);
  Transmitter& packet = context_.transmitter;
  packet.begin(requester, Command::response);
  for (std::size_t i = 0; i < request.entry_count(); ++i) {
    wire::RawEntry entry = request.entry(i);
    if (requester.version == Version::ng) {
      auto asked = wire::RipngEntry::from(entry);
      asked.metric = advertiser.metric_of(Prefix(asked.address, asked.length)).value();
      packet.add(asked.to_raw());
    } else if (entry.family != wire::family_authentication) {
      Prefix prefix;
      const bool valid = wire::decode_prefix(entry, requester.rip_interface->subnet, prefix) ==
                         wire::DropReason::none;
      entry.metric = (valid ? advertiser.metric_of(prefix) : Metric::infinity()).value();
      packet.add(entry);
    }
    if (!packet.has_room()) packet.send();
  }
  packet.send();
}

void Output::process_demand_packet(const UpdateDestination& sender, const wire::Packet& packet) {
  if (packet.command == Command::update_response) {
    context_.transmitter.begin(sender, Command::update_acknowledge, packet.demand);
    context_.transmitter.send();
  }
  for (OutputSession& session : sessions_) {
    if (!session.circuit || &session.rip_interface() != sender.rip_interface ||
        !session.reaches(sender.address))
      continue;
    if (packet.command == Command::update_request) session.circuit->on_request();
    if (packet.command == Command::update_response)
      session.circuit->on_response(packet.demand, core_.now);
    if (packet.command == Command::update_acknowledge)
      session.circuit->on_acknowledgement(packet.demand);
  }
  next_burst_ = core_.now;
}

bool Output::has_unsent(RouteId id) const {
  return std::ranges::any_of(sessions_, [&](const OutputSession& session) {
    return session.circuit && session.circuit->is_peer_alive() && session.cursor.has_unsent(id);
  });
}

void Output::send_table_everywhere() {
  keys_.next_sequence();
  for (OutputSession& session : sessions_) session.cursor.queue_table(false);
  next_burst_ = core_.now;
}

void Output::withdraw_all() {
  keys_.next_sequence();
  next_periodic_ = never;
  next_triggered_ = never;
  next_request_ = never;
  for (OutputSession& session : sessions_) session.cursor.queue_withdrawals();
  next_burst_ = core_.now;
}

bool Output::is_idle() const { return std::ranges::all_of(sessions_, &OutputSession::is_idle); }

void Output::advance() {
  if (core_.now >= next_periodic_) start_periodic_updates();
  if (core_.now >= next_triggered_) start_triggered_update();
  if (core_.now >= next_request_) request_lost_routes();
  if (core_.now >= next_burst_) send_bursts();
}

// Jitter, in proportion to the RFCs' for 30 s: ±5 s (RFC 2453 §3.8), or ±15 s (RFC 2080 §2.3).
void Output::schedule_periodic(const Period& period) {
  const auto& [interval, family] = period;
  const Duration jitter = interval / (family == Family::ipv4 ? 6 : 2);
  periodic_[period] = core_.now + core_.random.between(interval - jitter, interval + jitter);
  next_periodic_ = never;
  for (const auto& [other, due] : periodic_) next_periodic_ = std::min(next_periodic_, due);
}

void Output::start_periodic_updates() {
  keys_.next_sequence();
  bool reaches_all = true;
  for (OutputSession& session : sessions_) {
    const auto due =
        periodic_.find({session.rip_interface().config().update, session.rip_interface().family()});
    if (session.is_periodic() && due != periodic_.end() && due->second <= core_.now) {
      session.cursor.queue_table(false);
    } else if (!session.is_reply) {
      reaches_all = false;
    }
  }
  for (const auto& [period, due] : periodic_) {
    if (due <= core_.now) schedule_periodic(period);
  }
  next_burst_ = core_.now;
  // §3.10.1: a full update replaces a pending triggered one, unless pacing would delay the change.
  if (reaches_all && context_.table_is_small()) {
    changes_.clear();
    next_triggered_ = never;
  }
}

void Output::start_triggered_update() {
  keys_.next_sequence();
  for (OutputSession& session : sessions_) {
    if (!session.is_reply) session.cursor.queue_changes(changes_);
  }
  changes_.clear();
  ++core_.counters.triggered_updates;
  next_triggered_ = never;
  next_burst_ = core_.now;

  trigger_budget_.take(core_.now);
  const Time ready = trigger_budget_.ready_at();
  const bool goes_on_at_once = core_.config.triggering == Triggering::fast && ready <= core_.now;
  triggers_held_until_ =
      goes_on_at_once ? core_.now : std::max(ready, core_.now + core_.random.between(1s, 5s));
}

// Requests the neighbours' tables if a lost route is still unreachable. Each answer is a whole
// table, so this happens at most once in an update interval, which at worst doubles the load.
void Output::request_lost_routes() {
  next_request_ = never;
  std::array<bool, 2> still_lost{};
  while (!lost_.empty()) {
    const Route& route = context_.table[lost_.take()];
    if (route.state == Route::State::withdrawn) still_lost[raw(route.prefix.family())] = true;
  }
  for (const OutputSession& session : sessions_) {
    if (!session.is_periodic() || !still_lost[raw(session.rip_interface().family())]) continue;
    send_request(session.cursor.destination());
    requests_held_until_ = core_.now + core_.config.timers.update;
  }
}

void Output::send_bursts() {
  next_burst_ = never;
  for (OutputSession& session : sessions_) {
    UpdateCursor& cursor = session.cursor;
    if (session.circuit) {
      next_burst_ = std::min(next_burst_, session.circuit->advance(context_, cursor));
      if (session.circuit->take_loss() && !session.closing)
        lost_circuits_.push_back(cursor.destination());
      continue;
    }
    while (cursor.is_busy() && session.pace.take(core_.now)) send_packet(session);
    if (!cursor.is_busy()) continue;
    const unsigned more = paced_packets / packet_weight(cursor.destination()) - 1;
    next_burst_ = std::min(next_burst_,
                           session.pace.ready_at() + more * packet_interval(cursor.destination()));
  }
  std::erase_if(sessions_, [](const OutputSession& session) {
    return (session.is_reply || session.closing) && session.is_idle();
  });
}

void Output::send_packet(OutputSession& session) {
  context_.transmitter.begin(session.cursor.destination(), Command::response);
  session.cursor.fill_packet();
  context_.transmitter.send();
}

}  // namespace verip
