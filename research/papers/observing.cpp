#include "research/papers/observing.hpp"

namespace verip::reproduce {

std::optional<wire::RecordType> first_record(const SimPacket& packet) {
  if (packet.error || packet.destination_port != wire::default_side_channel_port ||
      packet.payload.size() < wire::datagram_header_size + wire::record_header_size)
    return std::nullopt;
  return wire::RecordType{
      ByteReader(ByteView(packet.payload).subspan(wire::datagram_header_size)).u16()};
}

double total_tally(const NetworkSetup& setup, const Simulation& simulation, std::string_view name) {
  double total = 0;
  for (const RouterId router : setup.manifest().routers()) {
    const auto& tallies = simulation.router(router).counters().tallies;
    if (const auto found = tallies.find(name); found != tallies.end())
      total += static_cast<double>(found->second);
  }
  return total;
}

Value settings_for(const std::string& defence, std::initializer_list<Value::Member> settings) {
  return Value::object({{defence, Value::object(settings)}});
}

}  // namespace verip::reproduce
