#include "router/defence_context.hpp"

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

}  // namespace verip
