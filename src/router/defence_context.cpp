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
    usable.push_back({offer.total, &neighbour});
  });
  return usable;
}

bool DefenceContext::is_offered(NeighbourId neighbour, const Prefix& prefix) const {
  const RouteId id = table_.find(prefix);
  return id != no_route && table_.find_offer(id, neighbour) != no_offer;
}

void DefenceContext::send_probe(const Neighbour& via, const Address& destination,
                                std::uint16_t port, std::uint8_t ttl) {
  core_.host.send({.interface = via.attachment->interface_id(),
                   .source = via.attachment->local,
                   .destination = destination,
                   .source_port = core_.config.side_channel_port,
                   .destination_port = port,
                   .ttl = ttl,
                   .via = via.address});
}

std::uint64_t DefenceContext::nonce() {
  std::array<std::uint8_t, 8> bytes{};
  core_.host.random_bytes(bytes);
  return ByteReader(bytes).u64();
}

// The clock keeps the number rising where the state folder has been lost.
std::optional<std::uint64_t> DefenceContext::reserve_number(std::string_view name,
                                                            bool by_the_clock) {
  const std::uint64_t number = std::max(core_.load_number(name).value_or(0) + 1,
                                        by_the_clock ? core_.plausible_unix_time() : 0);
  if (!core_.host.store(name, ByteWriter().u64(number).view())) return std::nullopt;
  return number;
}

void DefenceContext::alert(const Neighbour& neighbour, const Prefix& prefix, Metric claim,
                           std::string evidence, std::vector<std::string> suspects) {
  ++core_.counters.alerts;
  core_.host.alert({core_.now, name_, neighbour.address, prefix, claim, std::move(evidence),
                    std::move(suspects)});
}

void DefenceContext::warn(std::string_view message) {
  core_.warn_sparingly([&] { return fmt::format("{}: {}", name_, message); });
}

}  // namespace verip
