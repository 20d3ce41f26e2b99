#include "defence/published/rip_tp/sharing.hpp"

namespace verip::rip_tp {
namespace {

enum class Kind : std::uint8_t { verified = 1 };

}  // namespace

void Sharing::announce(const Prefix& prefix, Metric metric, std::optional<RouterId> to) {
  ByteWriter record;
  wire::write_prefix(record, prefix);
  record.u8(metric.value());
  for (const RouterId router : to ? std::vector{*to} : channel_.routers())
    channel_.post(router, Kind::verified, record.view());
}

bool Sharing::consume(RouterId neighbour, const Prefix& prefix, Metric metric) {
  const auto entry = announced_[neighbour].extract(prefix);
  return entry && entry.mapped() == metric;
}

Reception Sharing::receive(const Message& message) {
  if (const auto reception = channel_.receive(message)) return *reception;
  if (message.record.type != record_type(Protocol::rip_tp, Kind::verified))
    return Reception::not_mine;
  ByteReader reader(message.record.value);
  const Prefix prefix = wire::read_prefix(reader);
  const Metric metric = read_metric(reader);
  if (!reader.finished()) return Reception::malformed;
  std::map<Prefix, Metric>& announced = announced_[message.sender];
  if (announced.size() < context_.config().limits.held_per_neighbour) announced[prefix] = metric;
  on_verified_(message.sender, prefix, metric);
  return Reception::taken;
}

}  // namespace verip::rip_tp
