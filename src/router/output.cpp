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
constexpr Duration gathering_time = 20ms;
// Neighbours that react at once need not be asked.
constexpr Duration wait_before_asking = 250ms;
constexpr std::ptrdiff_t max_answers_in_progress = 64;

// RIPng's packets are three times as large, and fill a peer's buffer that much sooner.
unsigned packet_weight(const UpdateDestination& audience) {
  return audience.version == Version::ng ? 3 : 1;
}

Duration packet_interval(const UpdateDestination& audience) {
  return Duration(1s) * packet_weight(audience) /
         audience.rip_interface->config().packets_per_second;
}

TokenBucket pace_for(const UpdateDestination& audience) {
  return {burst_packets / packet_weight(audience), packet_interval(audience)};
}

Address broadcast_address(const Prefix& subnet) {
  return Address::ipv4(subnet.length() >= 31
                           ? ~0U
                           : subnet.address().ipv4_value() | ~mask_of_length(subnet.length()));
}

std::vector<UpdateDestination> audiences_on(const RipInterface& rip_interface) {
  const InterfaceConfig& config = rip_interface.config();
  const bool is_ipv4 = rip_interface.family() == Family::ipv4;
  std::vector<UpdateDestination> audiences;
  for (const auto& [version, spoken] :
       {std::pair(Version::v1, is_ipv4 && config.send.v1),
        std::pair(Version::v2, is_ipv4 && config.send.v2), std::pair(Version::ng, !is_ipv4)}) {
    if (!spoken) continue;
    const bool broadcasts = version == Version::v1 || (version == Version::v2 && config.broadcast);
    const Address everyone = broadcasts ? broadcast_address(rip_interface.subnet)
                                        : wire::group_for(rip_interface.family());
    if (!config.passive)
      audiences.push_back({&rip_interface, everyone, rip_interface.port(), version});
    for (const Address& neighbour : config.neighbours) {
      if (rip_interface.is_on_link(neighbour))
        audiences.push_back({&rip_interface, neighbour, rip_interface.port(), version});
    }
  }
  return audiences;
}

}  // namespace

void Output::open(const RipInterface& rip_interface) {
  const InterfaceConfig& config = rip_interface.config();
  std::vector<UpdateDestination> missing = audiences_on(rip_interface);
  std::erase_if(listeners_, [&](Listener& listener) {
    if (&listener.rip_interface() != &rip_interface || listener.one_off) return false;
    const bool stays = listener.circuit.has_value() == config.demand_circuit &&
                       std::erase(missing, listener.stream.audience()) > 0;
    if (!stays) dismiss(listener);
    return !stays;
  });
  for (const UpdateDestination& audience : missing) {
    Listener& listener = add_listener(audience, false);
    if (config.demand_circuit) listener.circuit.emplace(core_.now);
  }

  for (Listener& listener : listeners_) {
    if (&listener.rip_interface() != &rip_interface || listener.one_off) continue;
    listener.pace = pace_for(listener.stream.audience());
    listener.stream.queue_table(true);
    if (listener.circuit) {
      listener.circuit->ask_for_table(core_.now);
    } else {
      send_request(listener.stream.audience());
    }
  }
  if (const Period period{config.update, rip_interface.family()}; !periodic_.contains(period))
    schedule_periodic(period);
  next_burst_ = core_.now;
}

void Output::close(const RipInterface& rip_interface, bool can_still_send) {
  std::erase_if(listeners_, [&](Listener& listener) {
    if (&listener.rip_interface() != &rip_interface) return false;
    if (can_still_send && !listener.one_off) dismiss(listener);
    return true;
  });
  keys_.forget(rip_interface);
}

// At once, since the listener will not be there to be paced.
void Output::dismiss(Listener& listener) {
  listener.stream.queue_farewell();
  while (listener.stream.is_busy()) {
    if (listener.circuit) {
      outlet_.transmitter.begin(listener.stream.audience(), Command::update_response);
      listener.stream.fill_packet();
      outlet_.transmitter.send();
    } else {
      send_packet(listener);
    }
  }
}

Output::Listener& Output::add_listener(const UpdateDestination& audience, bool one_off) {
  return listeners_.emplace_back(Listener{Stream(outlet_, audience), pace_for(audience), one_off});
}

void Output::send_request(const UpdateDestination& audience) {
  outlet_.transmitter.begin(audience, Command::request);
  outlet_.transmitter.add(wire::RawEntry::whole_table_request());
  outlet_.transmitter.send();
}

void Output::route_changed(RouteId id) {
  changes_.insert(id);
  if (next_triggered_ == never)
    next_triggered_ = std::max(core_.now + gathering_time, triggers_held_until_);
}

void Output::route_lost(RouteId id) {
  if (core_.config.triggering != Triggering::fast || core_.now < asking_held_until_) return;
  lost_.insert(id);
  next_asking_ = std::min(next_asking_, core_.now + wait_before_asking);
}

void Output::send_table_to(const UpdateDestination& asker) {
  const auto same = std::ranges::find(
      listeners_, asker, [](const Listener& listener) { return listener.stream.audience(); });
  if (same != listeners_.end()) {
    same->stream.queue_table(true);  // It may have restarted, and missed the beginning.
  } else if (std::ranges::count(listeners_, true, &Listener::one_off) < max_answers_in_progress) {
    add_listener(asker, true).stream.queue_table(true);
  }
  next_burst_ = core_.now;
}

// RFC 2453 §3.9.1: the entries come back as they were, with our metrics.
void Output::answer(const UpdateDestination& asker, const wire::Packet& request) {
  if (request.asks_for_whole_table()) {
    send_table_to(asker);
    return;
  }
  const Advertiser advertiser(outlet_.links, outlet_.table, asker);
  Transmitter& packet = outlet_.transmitter;
  packet.begin(asker, Command::response);
  for (std::size_t i = 0; i < request.entry_count(); ++i) {
    wire::RawEntry entry = request.entry(i);
    if (asker.version == Version::ng) {
      auto asked = wire::RipngEntry::from(entry);
      asked.metric = advertiser.metric_of(Prefix(asked.address, asked.length)).value();
      packet.add(asked.to_raw());
    } else if (entry.family != wire::family_authentication) {
      Prefix prefix;
      const bool valid =
          wire::decode_prefix(entry, asker.rip_interface->subnet, prefix) == wire::DropReason::none;
      entry.metric = (valid ? advertiser.metric_of(prefix) : Metric::infinity()).value();
      packet.add(entry);
    }
    if (!packet.has_room()) packet.send();
  }
  packet.send();
}

void Output::take_demand_packet(const UpdateDestination& sender, const wire::Packet& packet) {
  if (packet.command == Command::update_response) {
    outlet_.transmitter.begin(sender, Command::update_acknowledge, packet.demand);
    outlet_.transmitter.send();
  }
  for (Listener& listener : listeners_) {
    const UpdateDestination& audience = listener.stream.audience();
    const bool is_another_peer =
        audience.rip_interface->is_on_link(audience.address) && audience.address != sender.address;
    if (!listener.circuit || audience.rip_interface != sender.rip_interface || is_another_peer)
      continue;
    if (packet.command == Command::update_request) listener.circuit->heard_request();
    if (packet.command == Command::update_response)
      listener.circuit->heard_response(packet.demand, core_.now);
    if (packet.command == Command::update_acknowledge)
      listener.circuit->heard_acknowledgement(packet.demand);
  }
  next_burst_ = core_.now;
}

bool Output::still_owes(RouteId id) const {
  return std::ranges::any_of(listeners_, [&](const Listener& listener) {
    return listener.circuit && listener.circuit->is_answering() && listener.stream.owes(id);
  });
}

void Output::send_table_everywhere() {
  keys_.next_sequence();
  for (Listener& listener : listeners_) listener.stream.queue_table(false);
  next_burst_ = core_.now;
}

void Output::say_goodbye() {
  keys_.next_sequence();
  next_periodic_ = never;
  next_triggered_ = never;
  next_asking_ = never;
  for (Listener& listener : listeners_) listener.stream.queue_farewell();
  next_burst_ = core_.now;
}

bool Output::is_idle() const {
  return std::ranges::none_of(listeners_, [](const Listener& listener) {
    return listener.stream.is_busy() && (!listener.circuit || listener.circuit->is_answering());
  });
}

void Output::advance() {
  if (core_.now >= next_periodic_) start_periodic_updates();
  if (core_.now >= next_triggered_) start_triggered_update();
  if (core_.now >= next_asking_) ask_about_lost_routes();
  if (core_.now >= next_burst_) send_bursts();
}

// Of 30 s, RFC 2453 §3.8 moves an update by up to 5 s either way, and RFC 2080 §2.3 by up to 15.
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
  for (Listener& listener : listeners_) {
    const auto due = periodic_.find(
        {listener.rip_interface().config().update, listener.rip_interface().family()});
    if (listener.is_periodic() && due != periodic_.end() && due->second <= core_.now) {
      listener.stream.queue_table(false);
    } else if (!listener.one_off) {
      reaches_all = false;
    }
  }
  for (const auto& [period, due] : periodic_) {
    if (due <= core_.now) schedule_periodic(period);
  }
  next_burst_ = core_.now;
  // §3.10.1: it makes a waiting triggered update needless, unless pacing would delay the news.
  if (reaches_all && outlet_.table_is_small()) {
    changes_.clear();
    next_triggered_ = never;
  }
}

void Output::start_triggered_update() {
  keys_.next_sequence();
  for (Listener& listener : listeners_) {
    if (!listener.one_off) listener.stream.queue_changes(changes_);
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

// Each answer is a whole table, so asking at most once an interval keeps to twice the usual load.
void Output::ask_about_lost_routes() {
  next_asking_ = never;
  std::array<bool, 2> still_lost{};
  while (!lost_.empty()) {
    const Route& route = outlet_.table[lost_.take()];
    if (route.state == Route::State::withdrawn) still_lost[raw(route.prefix.family())] = true;
  }
  for (const Listener& listener : listeners_) {
    if (!listener.is_periodic() || !still_lost[raw(listener.rip_interface().family())]) continue;
    send_request(listener.stream.audience());
    asking_held_until_ = core_.now + core_.config.timers.update;
  }
}

void Output::send_bursts() {
  next_burst_ = never;
  for (Listener& listener : listeners_) {
    Stream& stream = listener.stream;
    if (listener.circuit) {
      next_burst_ = std::min(next_burst_, listener.circuit->advance(outlet_, stream));
      if (listener.circuit->take_loss()) lost_circuits_.push_back(stream.audience());
      continue;
    }
    while (stream.is_busy() && listener.pace.take(core_.now)) send_packet(listener);
    if (!stream.is_busy()) continue;
    const unsigned more = paced_packets / packet_weight(stream.audience()) - 1;
    next_burst_ =
        std::min(next_burst_, listener.pace.ready_at() + more * packet_interval(stream.audience()));
  }
  std::erase_if(listeners_, [](const Listener& listener) {
    return listener.one_off && !listener.stream.is_busy();
  });
}

void Output::send_packet(Listener& listener) {
  outlet_.transmitter.begin(listener.stream.audience(), Command::response);
  listener.stream.fill_packet();
  outlet_.transmitter.send();
}

}  // namespace verip
