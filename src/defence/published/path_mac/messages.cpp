#include "defence/published/path_mac/messages.hpp"

namespace verip::path_mac {
namespace {

constexpr std::size_t max_hops = 15;

// Unix seconds, in five bytes: sums of such times cannot overflow.
ByteWriter& write_time(ByteWriter& writer, WallTime time) {
  const std::uint64_t seconds =
      std::chrono::floor<std::chrono::seconds>(time).time_since_epoch().count();
  return writer.u8(static_cast<std::uint8_t>(seconds >> 32))
      .u32(static_cast<std::uint32_t>(seconds));
}

WallTime read_time(ByteReader& reader) {
  const std::int64_t high = reader.u8();
  return WallTime(std::chrono::seconds(high << 32 | reader.u32()));
}

}  // namespace

Bytes immutable_part(crypto::NodeId origin) { return ByteWriter().u64(raw(origin)).take(); }

Bytes encode(const Beacon& beacon) {
  ByteWriter writer;
  write_time(writer, beacon.sent).bytes(beacon.path.authenticator.bytes);
  for (const crypto::NodeId node : beacon.path.nodes) writer.u64(raw(node));
  return writer.take();
}

std::optional<Beacon> decode_beacon(ByteView bytes) {
  ByteReader reader(bytes);
  Beacon beacon{read_time(reader), {.authenticator = read_chain_value(reader)}};
  std::vector<crypto::NodeId>& nodes = beacon.path.nodes;
  while (!reader.at_end() && nodes.size() < max_hops) {
    const crypto::NodeId node{reader.u64()};
    if (std::ranges::count(nodes, node) != 0) reader.fail();
    nodes.push_back(node);
  }
  if (!reader.finished() || nodes.empty()) return std::nullopt;
  return beacon;
}

Bytes encode(const Disclosure& disclosure) {
  ByteWriter writer;
  writer.u64(raw(disclosure.owner)).u64(raw(disclosure.generation));
  return writer.u32(raw(disclosure.key.position)).bytes(disclosure.key.value.bytes).take();
}

std::optional<Disclosure> decode_disclosure(ByteView bytes) {
  ByteReader reader(bytes);
  const Disclosure disclosure{wire::NameHash{reader.u64()},
                              Generation{reader.u64()},
                              {crypto::Position{reader.u32()}, read_chain_value(reader)}};
  return reader.finished() ? std::optional(disclosure) : std::nullopt;
}

Bytes encode(const ChainParameters& parameters) {
  ByteWriter writer;
  write_time(writer.u8(raw(parameters.backend)), parameters.schedule.start)
      .u32(parameters.schedule.intervals);
  return writer.u64(parameters.schedule.delay.count())
      .u64(parameters.period.count())
      .bytes(parameters.anchor.bytes)
      .take();
}

std::optional<ChainParameters> decode_parameters(ByteView bytes) {
  ByteReader reader(bytes);
  const ChainParameters parameters{
      read_backend(reader),
      {read_time(reader), key_interval, reader.u32(), Duration(reader.u64())},
      Duration(reader.u64()),
      read_chain_value(reader)};
  const crypto::TeslaSchedule& schedule = parameters.schedule;
  if (!reader.finished() || schedule.intervals == 0 || schedule.intervals > max_keys ||
      schedule.delay <= 0s || schedule.delay > greatest_delay || parameters.period < key_interval ||
      parameters.period > greatest_period)
    return std::nullopt;
  return parameters;
}

}  // namespace verip::path_mac
