// A router's settings, already checked. daemon/config_reader.cpp makes them from veripd.toml.
#pragma once

#include <functional>
#include <memory>

#include "base/time.hpp"
#include "network/manifest.hpp"
#include "wire/authentication.hpp"

namespace verip {

class Defence;
class DefenceContext;

struct Timers {
  Duration update = 30s;
  Duration timeout = 180s;
  Duration garbage = 120s;

  // In the proportions of the defaults.
  static constexpr Timers scaled_to(Duration update) { return {update, 6 * update, 4 * update}; }
};

// What keeps memory bounded, whatever the neighbours send.
struct Limits {
  std::size_t routes = 4'000'000;  // Every neighbour's offer counts.
  std::size_t routes_per_neighbour = 1'250'000;
  std::size_t neighbours = 4096;
  std::size_t held_per_neighbour = 10'000;
  std::size_t refused_per_neighbour = 10'000;  // Further refusals are counted but not listed.
};

struct Lifetime {
  WallTime from = WallTime::min();
  WallTime until = WallTime::max();

  bool covers(WallTime time) const { return from <= time && time < until; }
};

struct KeyConfig {
  wire::Key key;
  Lifetime send;
  Lifetime accept;
};

enum class SplitHorizon : std::uint8_t { poisoned_reverse, simple, off };
enum class LastKeyExpiry : std::uint8_t { keep_using, stop };

struct InterfaceConfig {
  std::string name;
  std::optional<Prefix> subnet;  // Tells `verip check` which link of the manifest this is.
  Metric cost{1};
  bool passive = false;             // No multicast updates and no answers to other routers.
  std::vector<Address> neighbours;  // They get updates by unicast, even if it is passive.
  SplitHorizon split_horizon = SplitHorizon::poisoned_reverse;
  // FRR's receive buffer holds about 60 packets, and it takes a millisecond or so for each.
  unsigned packets_per_second = 500;
  std::vector<KeyConfig> keys;
  LastKeyExpiry last_key_expiry = LastKeyExpiry::keep_using;
};

enum class Mode : std::uint8_t { enforce, monitor };

using DefenceFactory = std::function<std::unique_ptr<Defence>(DefenceContext&)>;

struct DefenceChoice {
  std::string name;
  DefenceFactory make;
  bool uses_side_channel = false;
};

struct RouterConfig {
  Timers timers;
  Limits limits;
  std::vector<InterfaceConfig> interfaces;
  bool redistribute_connected = false;
  std::vector<Prefix> originate;

  std::shared_ptr<const Manifest> manifest;
  RouterId self{};  // Has a meaning only with a manifest.
  std::optional<crypto::PrivateKey> private_key;
  std::uint16_t side_channel_port = wire::default_side_channel_port;
  Mode mode = Mode::enforce;
  std::vector<DefenceChoice> defences;

  const InterfaceConfig* interface_named(std::string_view name) const {
    for (const InterfaceConfig& interface : interfaces) {
      if (interface.name == name) return &interface;
    }
    return nullptr;
  }
};

}  // namespace verip
