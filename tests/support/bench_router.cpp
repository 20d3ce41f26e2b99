#include "support/bench_router.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"
#include "config/config.hpp"
#include "manifest/manifest_file.hpp"

namespace verip {

RouterConfig BenchRouter::read(std::string_view toml, std::string_view manifest_toml) const {
  Preloaded preloaded{.private_key = private_key};
  if (!manifest_toml.empty()) {
    preloaded.manifest = std::make_shared<const Manifest>(
        read_manifest({"network.toml", std::string(manifest_toml)}));
  }
  const Value document = parse_toml({"veripd.toml", fmt::format("format = 1\n{}", toml)});
  return read_config(document, "veripd.toml", preloaded).router;
}

void BenchRouter::reload(std::string_view toml, std::string_view manifest_toml) {
  router_->reconfigure(read(toml, manifest_toml), now);
  wait(100ms);
}

void BenchRouter::hear_ripng(std::string_view from, const Bytes& payload, std::uint16_t source_port,
                             std::uint8_t hop_limit) {
  router_->receive({InterfaceId{1}, Address::parse(from).value(), Address::parse("ff02::9").value(),
                    source_port, 521, hop_limit, payload},
                   now);
}

Advertised BenchRouter::next_update(unsigned number) {
  wait(6s);
  sent.clear();
  wait(46s);
  return advertised(number);
}

void BenchRouter::start(std::string_view toml, std::string_view manifest_toml,
                        const std::function<void(RouterConfig&)>& adjust) {
  RouterConfig config = read(toml, manifest_toml);
  if (adjust) adjust(config);
  kernel.clear();
  router_ = std::make_unique<Router>(*this, std::move(config), now);
  set_interface(0, true, {"10.0.0.1/24"});
  set_interface(1, true, {"10.0.1.1/24"});
  wait(0s);
}

void BenchRouter::start_plain(std::string_view interface_lines) {
  start(fmt::format("[[interface]]\nname = 'e0'\n{0}\n[[interface]]\nname = 'e1'\n{0}\n",
                    interface_lines));
}

// An address is "10.0.0.1/24" or "10.0.0.1 10.0.0.2/32", the second with a peer.
void BenchRouter::set_interface(unsigned number, bool up,
                                const std::vector<std::string>& addresses) {
  InterfaceState state{InterfaceId{number + 1}, fmt::format("e{}", number), up};
  for (const std::string& text : addresses) {
    const std::vector<std::string_view> words = split_words(text);
    state.addresses.push_back({Address::parse(split(words.front(), '/')[0]).value(),
                               Prefix::parse(words.back()).value()});
  }
  router_->update_interface(state, now);
}

void BenchRouter::hear(std::string_view from, const Bytes& payload, std::uint16_t source_port,
                       std::uint16_t destination_port) {
  const Address source = Address::parse(from).value();
  const Address ours = Prefix(source, 24).address().plus(1);
  router_->receive(
      {InterfaceId{source.to_bytes()[2] + 1U}, source,
       destination_port == 520 ? wire::rip_group : ours, source_port, destination_port, 1, payload},
      now);
}

void BenchRouter::wait(Duration duration) {
  const Time end = now + duration;
  while (router_->deadline() <= end) {
    now = std::max(now, router_->deadline());
    router_->advance(now);
  }
  now = end;
}

std::string BenchRouter::route(std::string_view prefix) const {
  const Prefix wanted = Prefix::parse(prefix).value();
  const RouteId id = router_->table().find(wanted);
  const Route found = id == no_route ? Route() : router_->table()[id];
  if (found.is_installed() != kernel.contains(wanted)) return "the host's table differs";
  if (found.is_installed() && kernel.at(wanted).front().is_discard()) return "discard";
  if (!found.is_learned()) return found.is_live() ? "own" : "none";
  std::vector<std::string> gateways;
  for (const NextHop& next_hop : kernel.at(wanted))
    gateways.push_back(next_hop.address.to_string());
  std::ranges::sort(gateways);
  return fmt::format("via {} metric {}", join(gateways), found.metric);
}

const FilteredRoute* BenchRouter::filtered_route(std::string_view from,
                                                 std::string_view prefix) const {
  const RouteId id = router_->table().find(Prefix::parse(prefix).value());
  for (const Neighbour* neighbour : router_->links().neighbours().all()) {
    if (id == no_route || neighbour->address.to_string() != from) continue;
    return router_->decision().filtered_route(router_->table().find_offer(id, neighbour->id));
  }
  return nullptr;
}

Advertised BenchRouter::advertised(unsigned number) const {
  Advertised metrics;
  for (const SentPacket& packet : sent) {
    if (packet.header.interface != InterfaceId{number + 1} || packet.header.source_port != 520 ||
        packet.payload[0] != 2)
      continue;
    for (const PlainEntry& entry : entries_in(packet.payload)) metrics[entry.prefix] = entry.metric;
  }
  return metrics;
}

void BenchRouter::send(const Datagram& datagram) {
  sent.push_back({now, datagram, Bytes(datagram.payload.begin(), datagram.payload.end())});
  sent.back().header.payload = {};
}

void BenchRouter::route_changed(const Prefix& prefix, std::span<const NextHop> next_hops) {
  kernel[prefix].assign(next_hops.begin(), next_hops.end());
  if (next_hops.empty()) kernel.erase(prefix);
}

bool BenchRouter::store(std::string_view name, ByteView record) {
  if (disk_is_full) return false;
  disk[std::string(name)].assign(record.begin(), record.end());
  return true;
}

std::optional<Bytes> BenchRouter::load(std::string_view name) {
  const auto found = disk.find(name);
  return found == disk.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace verip
