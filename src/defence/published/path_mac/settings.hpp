#pragma once

#include "defence/published/shared/partial_deployment.hpp"
#include "router/config.hpp"
#include "verip/crypto/hash.hpp"

namespace verip::path_mac {

// Each second of the wall clock has its own TESLA key.
inline constexpr Duration key_interval = 1s;
inline constexpr std::uint32_t max_keys = 65'536;
inline constexpr Duration greatest_period = 86400s;
inline constexpr Duration greatest_delay = 180s;

struct Settings {
  Duration period{};          // Between an origin's beacons, in whole seconds.
  Duration clock_error = 1s;  // The most by which any two routers' clocks differ.
  Duration transit = 2s;      // For a beacon to cross the network.
  std::uint32_t keys = 4096;  // In one chain.
  crypto::Backend backend{};
  PlainRouters plain_routers = PlainRouters::accept;

  // A receiver's clock may be ahead of the origin's, and it must allow for being behind the
  // sender's.
  Duration disclosure_delay() const { return transit + 2 * clock_error; }
  // From a router's start to its first key, which no earlier process of it can have used.
  Duration start_delay() const { return clock_error + key_interval; }
};

Settings read_settings(const Field& table, const RouterConfig& router);

}  // namespace verip::path_mac
