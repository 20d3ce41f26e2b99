#include "router/defence_context.hpp"

#include "base/format.hpp"

namespace verip {

std::optional<KnownRoute> DefenceContext::route(const Prefix& prefix) const {
  const RouteId id = table_.find(prefix);
  if (id == no_route || !table_[id].is_live()) return std::nullopt;
  return KnownRoute{table_[id].metric, links_.neighbours().find(table_[id].from)};
}

std::vector<KnownRoute> DefenceContext::offers(const Prefix& prefix) const {
  std::vector<KnownRoute> usable;
  const RouteId id = table_.find(prefix);
  if (id == no_route) return usable;
  table_.for_each_offer(id, [&](OfferId offer_id) {
    const Offer& offer = table_[offer_id];
    if (!is_neighbour(offer.from) || !offer.metric.is_finite()) return;
    const Neighbour& neighbour = links_.neighbours()[offer.from];
    usable.push_back({offer.total, &neighbour, offer.metric, offer.heard.time(core_.now)});
  });
  return usable;
}

bool DefenceContext::is_offered(NeighbourId neighbour, const Prefix& prefix) const {
  const RouteId id = table_.find(prefix);
  return id != no_route && table_.find_offer(id, neighbour) != no_offer;
}

void DefenceContext::set_distrust(NeighbourId neighbour, double distrust) {
  if (core_.config.mode == Mode::enforce &&
      std::exchange(links_.neighbours()[neighbour].distrust, distrust) != distrust)
    reconsider_all(neighbour);
}

void DefenceContext::send_probe(const Neighbour& via, const Address& destination,
                                std::uint16_t port, std::uint8_t ttl) {
  tally("probes");
  // ICMP errors cannot reach a link-local source. Use a global one, if possible this interface's.
  Address source = via.rip_interface->local;
  for (const auto& [id, interface] : links_.interfaces()) {
    for (const InterfaceAddress& own : interface.state.addresses) {
      const bool is_better = source.is_ipv6_link_local() ||
                             (!source.is_ipv4() && id == via.rip_interface->interface_id());
      if (is_better && interface.state.up && !own.local.is_ipv4() && is_routable(own))
        source = own.local;
    }
  }
  core_.host.send({.interface = via.rip_interface->interface_id(),
                   .source = source,
                   .destination = destination,
                   .source_port = core_.config.side_channel_port,
                   .destination_port = port,
                   .ttl = ttl,
                   .via = via.address});
}

// The clock keeps the number rising where the state folder has been lost.
std::optional<std::uint64_t> DefenceContext::reserve_number(std::string_view name,
                                                            bool by_the_clock) {
  const std::uint64_t number = std::max(core_.load_number(name).value_or(0) + 1,
                                        by_the_clock ? core_.plausible_unix_time() : 0);
  if (!core_.host.store(name, ByteWriter().u64(number).view())) return std::nullopt;
  return number;
}

void DefenceContext::alert(const Address& neighbour, const Prefix& prefix, Metric claim,
                           std::string evidence, std::vector<std::string> suspects) {
  ++core_.counters.alerts;
  core_.host.alert(
      {core_.now, name_, neighbour, prefix, claim, std::move(evidence), std::move(suspects)});
}

void DefenceContext::inform(std::string_view message) {
  core_.host.log(Severity::info, fmt::format("{}: {}", name_, message));
}

void DefenceContext::warn(std::string_view message) {
  core_.warn_rate_limited([&] { return fmt::format("{}: {}", name_, message); });
}

}  // namespace verip
