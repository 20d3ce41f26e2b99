#include "daemon/metrics.hpp"

namespace verip {
namespace {

void add_interfaces(Exposition& out, const Router& router) {
  const auto for_each = [&](std::string_view name, std::string_view help,
                            std::uint64_t (*value)(const Interface&)) {
    out.begin(name, help);
    for (const auto& [id, interface] : router.links().interfaces()) {
      if (interface.config) out.add(value(interface), {label("interface", interface.state.name)});
    }
  };
  for_each("interface_up", "Whether it has a carrier.",
           [](const Interface& i) -> std::uint64_t { return i.state.up ? 1 : 0; });
  for_each("packets_received_total", "RIP packets received.",
           [](const Interface& i) { return i.counters.packets_received; });
  for_each("packets_sent_total", "RIP packets sent.",
           [](const Interface& i) { return i.counters.packets_sent; });
}

void add_neighbours(Exposition& out, const Router& router) {
  const auto for_each = [&](std::string_view name, std::string_view help,
                            std::size_t Neighbour::* count) {
    out.begin(name, help);
    for (const Neighbour* neighbour : router.links().neighbours().all()) {
      out.add(neighbour->*count,
              {label("interface", neighbour->rip_interface->interface->state.name),
               label("address", neighbour->address.to_string()),
               label("router", router.links().name_of(*neighbour))});
    }
  };
  for_each("neighbour_routes", "Routes that it offers.", &Neighbour::offers);
  for_each("neighbour_held_routes", "Of those, the ones that wait for a defence.",
           &Neighbour::held);
  for_each("neighbour_refused_routes", "Of those, the ones that a defence refuses or amends.",
           &Neighbour::refused);
}

void add_bfd_sessions(Exposition& out, const Router& router,
                      const std::vector<bfd::Session>& sessions) {
  const auto for_each = [&](std::string_view name, std::string_view help,
                            std::uint64_t (*value)(const bfd::Session&)) {
    out.begin(name, help);
    for (const bfd::Session& session : sessions) {
      const bfd::PeerId& peer = session.peer().id;
      const auto interface = router.links().interfaces().find(peer.interface);
      if (interface == router.links().interfaces().end()) continue;
      out.add(value(session), {label("interface", interface->second.state.name),
                               label("address", peer.address.to_string())});
    }
  };
  for_each("bfd_up", "Whether the BFD session is up.", [](const bfd::Session& s) -> std::uint64_t {
    return s.state() == bfd::State::up ? 1 : 0;
  });
  for_each("bfd_failures_total", "Failures of the BFD session.",
           [](const bfd::Session& s) { return s.failures(); });
}

}  // namespace

std::string metrics_text(const Router& router, const BfdThread& bfd) {
  const Counters& counters = router.counters();
  Exposition out;
  out.single("routes", "Prefixes in the table, withdrawn and refused ones included.",
             router.table().size());
  out.single("route_changes_total", "Changes to where packets go.", counters.route_changes);
  out.single("entries_received_total", "Route entries received.", counters.entries_received);
  out.single("triggered_updates_total", "Triggered updates sent.", counters.triggered_updates);
  out.single("refusals_total", "Claims that a defence refused.", counters.refusals);
  out.single("alerts_total", "Alerts raised.", counters.alerts);
  out.begin("dropped_total", "Packets, entries and side-channel messages dropped.");
  for (std::size_t i = 1; i < counters.drops.size(); ++i)
    out.add(counters.drops[i],
            {label("reason", std::string(wire::name(id_at<wire::DropReason>(i))))});
  add_interfaces(out, router);
  add_neighbours(out, router);
  add_bfd_sessions(out, router, bfd.sessions());
  return out.take();
}

}  // namespace verip
