#pragma once

#include "defence/published/path_mac/settings.hpp"
#include "defence/published/shared/anchors.hpp"
#include "verip/crypto/tesla.hpp"

namespace verip::path_mac {

enum class Kind : std::uint8_t { beacon = 1, key };

// Flooded by each origin once a period, and extended by each hop. Nodes are name hashes.
//   | Unix seconds 5 | authenticator 16 | routers from the origin on, 8 each |
using Beacon = crypto::TeslaPath;

inline crypto::NodeId node_of(const Manifest& manifest, RouterId router) {
  return crypto::NodeId{raw(manifest.name_hash(router))};
}
// What every hop's MAC covers besides the time: the origin.
Bytes immutable_part(crypto::NodeId origin);

//   | owner 8 | generation 8 | position 4 | key 16 |
struct Disclosure {
  wire::NameHash owner{};
  Generation generation{};
  crypto::ChainElement key;
};

//   | backend 1 | start 5 | keys 4 | disclosure delay 8 | period 8 | anchor 16 |
struct ChainParameters {
  crypto::Backend backend{};
  crypto::TeslaSchedule schedule;
  Duration period{};
  crypto::ChainValue anchor;
};

Bytes encode(const Beacon& beacon);
Bytes encode(const Disclosure& disclosure);
Bytes encode(const ChainParameters& parameters);
std::optional<Beacon> decode_beacon(ByteView bytes);
std::optional<Disclosure> decode_disclosure(ByteView bytes);
std::optional<ChainParameters> decode_parameters(ByteView bytes);

}  // namespace verip::path_mac
