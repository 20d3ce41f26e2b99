#include "defence/strict/probes.hpp"

namespace verip::strict {
namespace {

constexpr std::size_t max_padding = 64;
constexpr std::size_t receipts_per_prober = 8;
constexpr Duration receipt_lifetime = 10s;

}  // namespace

std::optional<Address> router_address(const Manifest& manifest, RouterId router, Family family) {
  const std::vector<Address>& addresses = manifest.router(router).addresses;
  const auto found = std::ranges::find(addresses, family, &Address::family);
  return found == addresses.end() ? std::nullopt : std::optional(*found);
}

Probes::Probes(DefenceContext& context) : context_(context) {
  const Manifest& manifest = context.manifest();
  for (const RouterId router : manifest.routers()) {
    for (const Family family : {Family::ipv4, Family::ipv6}) {
      const auto address = router_address(manifest, router, family);
      if (address && manifest.router(router).public_key) routers_.emplace(*address, router);
    }
  }
}

std::optional<RouterId> Probes::router_at(const Address& address) const {
  const auto found = routers_.find(address);
  return found == routers_.end() ? std::nullopt : std::optional(found->second);
}

// The payload names its sender, since one key serves both directions.
void Probes::send(const Neighbour& via, RouterId destination, SessionId session,
                  bool wants_receipt) {
  const Manifest& manifest = context_.manifest();
  Random random(context_.nonce());
  ByteWriter plain;
  write_router(plain, manifest, context_.self());
  plain.u64(raw(session)).u8(wants_receipt ? 1 : 0).bytes(Bytes(random.below(max_padding)));
  const auto payload = context_.side_channel().encrypt(destination, plain.view());
  const auto from = router_address(manifest, context_.self(), via.address.family());
  const auto to = router_address(manifest, destination, via.address.family());
  if (!payload || !from || !to) return;
  const auto any_port = [&] {
    return static_cast<std::uint16_t>(first_dynamic_port +
                                      random.below(UINT16_MAX - first_dynamic_port));
  };
  context_.send({.interface = via.rip_interface->interface_id(),
                 .source = *from,
                 .destination = *to,
                 .source_port = any_port(),
                 .destination_port = any_port(),
                 .payload = *payload,
                 .via = via.address});
}

bool Probes::receive(const Datagram& datagram, Lsa& own) {
  const auto prober = router_at(datagram.source);
  const auto plain =
      prober ? context_.side_channel().decrypt(*prober, datagram.payload) : std::nullopt;
  if (!prober || !plain) return false;
  ByteReader reader(*plain);
  const auto named = read_router(reader, context_.manifest());
  const SessionId session{reader.u64()};
  const bool wants_receipt = reader.u8() == 1;
  if (!reader.ok() || named != prober) return false;
  const Time now = context_.now();
  if (budgets_.try_emplace(*prober, 64, 10ms).first->second.take(now)) {
    context_.side_channel().send_routed(*prober, {record_type(Protocol::strict, Kind::echo),
                                                  ByteWriter().u64(raw(session)).view()});
  }
  if (!wants_receipt || receipts_.contains({*prober, session})) return false;

  // Keep each prober's highest session numbers, so that replayed probes cannot push them out.
  std::erase_if(receipts_,
                [&](const auto& receipt) { return now - receipt.second > receipt_lifetime; });
  receipts_[{*prober, session}] = now;
  const auto oldest = receipts_.lower_bound({*prober, SessionId()});
  if (std::distance(oldest, receipts_.upper_bound({*prober, SessionId{UINT64_MAX}})) >
      std::ptrdiff_t{receipts_per_prober})
    receipts_.erase(oldest);
  if (receipts_.size() > Lsa::max_receipts)
    receipts_.erase(std::ranges::min_element(receipts_, {},
                                             [](const auto& receipt) { return receipt.second; }));
  own.receipts.clear();
  for (const auto& [receipt, time] : receipts_) own.receipts.insert(receipt);
  return true;
}

}  // namespace verip::strict
