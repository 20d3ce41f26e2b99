// The types of the side channel's records, and the fields that many defences' records share.
// docs/side-channel.md gives every record's layout.
//   record:  | Protocol 1 | the protocol's Kind, or a SharedRecord 1 | length 2 | value |
#pragma once

#include "base/ids.hpp"
#include "manifest/manifest.hpp"
#include "verip/crypto/types.hpp"

namespace verip {

// The high byte of a record's type. Part of the wire format: never renumber.
enum class Protocol : std::uint8_t {
  s_rip = 1,
  sead,
  sead_tree,
  path_mac,
  rip_tp,
  rip_rp,
  pair,
  implicit_path,
  s_dv,
  symmetric,
  auxiliary,
  sensors,  // In sensor/messages.hpp.
  strict,
};

// Low bytes from 0xF0 up mean the same in every protocol.
enum class SharedRecord : std::uint8_t {
  ack_request = 0xF0,  // These two are ReliableChannel's.
  ack,
  anchor,
  anchor_request,
  outbound,  // This and the next three are QueryRelay's.
  inbound,
  question,
  answer,
  attributes,
  attributes_request
};

template <typename Kind>
constexpr wire::RecordType record_type(Protocol protocol, Kind kind) {
  return id_at<wire::RecordType>(raw(protocol) << 8 | raw(kind));
}

inline void write_router(ByteWriter& writer, const Manifest& manifest, RouterId router) {
  writer.u64(raw(manifest.name_hash(router)));
}
// Empty for a router that our manifest lacks. That is no error: routers change manifests in turn.
inline std::optional<RouterId> read_router(ByteReader& reader, const Manifest& manifest) {
  return manifest.find(wire::NameHash{reader.u64()});
}

// Fails the reader unless the metric is from 1 to 16.
inline Metric read_metric(ByteReader& reader) {
  const std::uint8_t value = reader.u8();
  if (value < 1 || value > Metric::infinity().value()) reader.fail();
  return Metric(value);
}

inline crypto::ChainValue read_chain_value(ByteReader& reader) {
  return {reader.array<crypto::value_size>()};
}

}  // namespace verip
