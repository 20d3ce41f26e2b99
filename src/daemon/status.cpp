#include "daemon/status.hpp"

#include <set>

namespace verip {
namespace {

std::int64_t whole_seconds(Duration duration) {
  return std::max<std::int64_t>(0, std::chrono::floor<std::chrono::seconds>(duration).count());
}

Value router_name(const Router& router, const Neighbour& neighbour) {
  return neighbour.router ? Value(router.links().name_of(neighbour)) : Value();
}

// Every row has every key, so that scripts need no special cases.
Value blank_row(const Route& route, std::string_view status) {
  return Value::object({{"prefix", route.prefix.to_string()},
                        {"status", status},
                        {"source", "rip"},
                        {"next_hop", {}},
                        {"metric", route.metric.value()},
                        {"from", {}},
                        {"router", {}},
                        {"interface", {}},
                        {"tag", raw(route.tag)},
                        {"expires_in", {}},
                        {"defence", {}},
                        {"reason", {}}});
}

std::string_view status_of(const Offer& offer, const FilteredRoute* filtered_route, Mode mode) {
  if (offer.in_use) return "installed";
  if (filtered_route && mode == Mode::enforce) {
    if (filtered_route->verdict.kind == Verdict::Kind::refuse) return "refused";
    if (filtered_route->verdict.kind == Verdict::Kind::hold) return "held";
  }
  return offer.state == Offer::State::deferred ? "unchecked" : "spare";
}

Value learned_row(const Router& router, RouteId route_id, OfferId id, Time now) {
  const Offer& offer = router.table()[id];
  const Neighbour& neighbour = router.links().neighbours()[offer.from];
  const FilteredRoute* filtered_route = router.decision().filtered_route(id);
  const wire::Entry entry = filtered_route && !offer.in_use
                                ? imported(neighbour, filtered_route->claim)
                                : router.selection().effective(route_id, offer);

  Value row =
      blank_row(router.table()[route_id], status_of(offer, filtered_route, router.config().mode));
  row.set("next_hop",
          (entry.next_hop.is_unspecified() ? neighbour.address : entry.next_hop).to_string());
  row.set("metric", entry.metric.value());
  row.set("from", neighbour.address.to_string());
  row.set("router", router_name(router, neighbour));
  row.set("interface", neighbour.rip_interface->interface->state.name);
  row.set("tag", raw(entry.tag));
  if (const Time expiry = router.decision().expiry_of(id); expiry != never)
    row.set("expires_in", whole_seconds(expiry - now));
  if (filtered_route) {
    row.set("defence", filtered_route->verdict.defence);
    row.set("reason", filtered_route->verdict.reason);
  } else if (const std::string risk = router.selection().loop_risk(offer); !risk.empty()) {
    row.set("reason", risk);
  }
  return row;
}

Value drops_document(const Counters& counters) {
  Value drops = Value::object();
  for (std::size_t i = 0; i < counters.drops.size(); ++i) {
    if (counters.drops[i] > 0)
      drops.set(std::string(wire::name(id_at<wire::DropReason>(i))), counters.drops[i]);
  }
  return drops;
}

Value ignored_senders(const Interface& interface, Time since) {
  Value senders = Value::List();
  for (const IgnoredSender& sender : interface.ignored_senders) {
    if (sender.time < since) continue;
    senders.push_back(Value::object({{"address", sender.address.to_string()},
                                     {"reason", wire::name(sender.reason)},
                                     {"text", wire::describe(sender.reason)}}));
  }
  return senders;
}

Value interface_row(const InterfaceConfig& config, const Interface& interface,
                    std::string_view state, const std::vector<std::string>& problems, Time now) {
  Value addresses = Value::List();
  for (const InterfaceAddress& address : interface.state.addresses) {
    if (address.local.is_loopback()) continue;
    const bool has_peer = !address.subnet.contains(address.local);
    addresses.push_back(address.local.to_string() +
                        (has_peer ? " peer " + address.subnet.to_string()
                                  : '/' + std::to_string(address.subnet.length())));
  }
  std::size_t neighbours = 0;
  for (const RipInterface* rip_interface : interface.rip_interfaces)
    neighbours += rip_interface->neighbours.size();
  Value keys = Value::List();
  for (const KeyConfig& key : config.keys) {
    keys.push_back(
        Value::object({{"id", raw(key.key.id())},
                       {"algorithm", wire::algorithm_names()[raw(key.key.algorithm())]}}));
  }
  const Counters& counters = interface.counters;
  return Value::object({{"name", interface.state.name},
                        {"state", state},
                        {"addresses", addresses},
                        {"cost", config.cost.value()},
                        {"passive", config.passive},
                        {"keys", keys},
                        {"neighbours", neighbours},
                        {"packets_received", counters.packets_received},
                        {"packets_sent", counters.packets_sent},
                        {"bad_packets", counters.bad_packets},
                        {"bad_entries", counters.bad_entries},
                        {"dropped", drops_document(counters)},
                        {"problems", problems},
                        {"ignored", ignored_senders(interface, now - config.timeout)}});
}

std::string_view why_down(const bfd::Session& session) {
  if (session.remote_state() == bfd::State::admin_down) return "the neighbour has shut it down";
  if (session.diagnostic() != bfd::Diagnostic::none) return bfd::describe(session.diagnostic());
  return session.state() == bfd::State::init ? "the neighbour does not hear us"
                                             : "the neighbour has not answered";
}

}  // namespace

void AlertLog::add(const Alert& alert, const RouterConfig& config, WallTime wall) {
  if (rows_.size() == capacity) rows_.pop_front();
  rows_.push_back(Value::object(
      {{"time", format_wall_time(wall)},
       {"router", config.manifest ? Value(config.manifest->name(config.self)) : Value()},
       {"defence", alert.defence},
       {"from", alert.neighbour.to_string()},
       {"prefix", alert.prefix.to_string()},
       {"claim", alert.claim.value()},
       {"evidence", alert.evidence},
       {"suspects", alert.suspects}}));
}

Value::List route_rows(const Router& router, const KernelSync& kernel, RouteId id, bool with_spares,
                       Time now) {
  const RouteTable& table = router.table();
  const Route& route = table[id];
  Value::List rows;
  if (route.state == Route::State::withdrawn) {
    rows.push_back(blank_row(route, "withdrawn"));
    rows[0].set("expires_in",
                whole_seconds(route.timer_start.time(now) + router.config().timers.garbage - now));
  } else if (route.is_learned()) {
    rows.push_back(learned_row(router, id, table.find_offer(id, route.from), now));
  } else if (route.is_live()) {
    rows.push_back(blank_row(route, "own"));
    rows[0].set("source", route.from == from_connected ? "connected" : "configured");
    if (is_redistributed(route.from)) rows[0].set("source", "kernel");
    if (route.from == from_summary) rows[0].set("source", "summary");
  }
  table.for_each_offer(id, [&](OfferId offer_id) {
    const Offer& offer = table[offer_id];
    if (!is_neighbour(offer.from) || offer.from == route.from) return;
    if (with_spares || offer.in_use || offer.state == Offer::State::filtered ||
        !router.selection().loop_risk(offer).empty())
      rows.push_back(learned_row(router, id, offer_id, now));
  });
  for (Value& row : rows) {
    const std::string_view reason = kernel.why_left_out(route.prefix);
    if (!reason.empty() && row["status"].text() == "installed" && row["reason"].is_null())
      row.set("reason", reason);
  }
  return rows;
}

Value::List neighbour_rows(const Router& router, Time now) {
  Value::List rows;
  for (const Neighbour* neighbour : router.links().neighbours().all()) {
    rows.push_back(Value::object({{"address", neighbour->address.to_string()},
                                  {"router", router_name(router, *neighbour)},
                                  {"interface", neighbour->rip_interface->interface->state.name},
                                  {"routes", neighbour->offers},
                                  {"held", neighbour->held},
                                  {"refused", neighbour->refused},
                                  {"bad_packets", neighbour->bad_packets},
                                  {"bad_entries", neighbour->bad_entries},
                                  {"last_heard", whole_seconds(now - neighbour->last_heard)}}));
  }
  return rows;
}

Value::List interface_rows(const Router& router, const InterfaceProblems& problems, bool all,
                           Time now) {
  Value::List rows;
  std::set<std::string> listed;
  for (const auto& [id, interface] : router.links().interfaces()) {
    listed.insert(interface.state.name);
    if (interface.config) {
      rows.push_back(interface_row(*interface.config, interface, interface.state.up ? "up" : "down",
                                   problems.of(interface), now));
    } else if (all || problems.is_meant_for_rip(interface)) {
      rows.push_back(interface_row({}, interface, "off", problems.of(interface), now));
    }
  }
  for (const InterfaceConfig& config : router.config().interfaces) {
    if (!config.enabled || !config.names_one_interface() || !listed.insert(config.name).second)
      continue;
    rows.push_back(interface_row(config, {.state = {.name = config.name}}, "absent", {}, now));
  }
  return rows;
}

Value::List bfd_rows(const Router& router, const BfdThread& bfd, Time now) {
  Value::List rows;
  for (const bfd::Session& session : bfd.sessions()) {
    const bfd::Peer& peer = session.peer();
    const auto interface = router.links().interfaces().find(peer.id.interface);
    if (interface == router.links().interfaces().end()) continue;
    const bool is_up = session.state() == bfd::State::up;
    rows.push_back(Value::object(
        {{"address", peer.id.address.to_string()},
         {"interface", interface->second.state.name},
         {"state", bfd::name(session.state())},
         {"remote_state", bfd::name(session.remote_state())},
         {"in_state_for", whole_seconds(now - session.last_change())},
         {"interval", to_seconds(session.transmit_interval())},
         {"detection_time", is_up ? Value(to_seconds(session.detection_time())) : Value()},
         {"authenticated", !peer.config.keys.empty()},
         {"failures", session.failures()},
         {"reason",
          is_up
              ? Value()
              : Value(bfd.error_on(peer.id.interface).value_or(std::string(why_down(session))))}}));
  }
  return rows;
}

Value counters_document(const Counters& counters) {
  return Value::object({{"packets_received", counters.packets_received},
                        {"packets_sent", counters.packets_sent},
                        {"entries_received", counters.entries_received},
                        {"triggered_updates", counters.triggered_updates},
                        {"route_changes", counters.route_changes},
                        {"bad_packets", counters.bad_packets},
                        {"bad_entries", counters.bad_entries},
                        {"bad_messages", counters.bad_messages},
                        {"refusals", counters.refusals},
                        {"alerts", counters.alerts},
                        {"dropped", drops_document(counters)}});
}

}  // namespace verip
