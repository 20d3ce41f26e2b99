// A router's settings, already checked. config/config_reader.cpp makes them from veripd.toml.
#pragma once

#include <functional>
#include <memory>

#include "base/time.hpp"
#include "manifest/manifest.hpp"
#include "router/attack_hooks.hpp"
#include "router/bfd/peer.hpp"
#include "router/policy.hpp"
#include "wire/authentication.hpp"

namespace verip {

class Defence;
class DefenceContext;

// RFC 2453 §3.8.
struct Timers {
  Duration update = 30s;
  Duration timeout = 180s;
  Duration garbage = 120s;
  Duration holddown = 0s;  // Not in the RFC; see HoldDowns.

  // Timeout and garbage keep their default ratios to the update interval.
  static constexpr Timers scaled_to(Duration update) { return {update, 6 * update, 4 * update}; }
};

// These bound the router's memory, whatever the neighbours send.
struct Limits {
  std::size_t routes = 4'000'000;  // Every neighbour's offer counts.
  std::size_t routes_per_neighbour = 1'250'000;
  std::size_t redistributed = 250'000;
  std::size_t remembered_packets = 16'384;  // The size of each subnet's ReplayCache.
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

struct Versions {
  bool v1 = false;
  bool v2 = true;
};

// One [[interface]] entry. For each address, the first entry that matches applies.
struct InterfaceConfig {
  std::string name = "*";        // A pattern, as in the shell.
  std::vector<Prefix> networks;  // If there are any, the address must lie in one.
  bool ipv4 = true;
  bool ipv6 = false;
  bool enabled = true;

  std::optional<Prefix> subnet;  // Tells `verip check` which link of the manifest this is.
  Metric cost{1};                // With the inbound offset.
  Metric offset_out{0};
  bool passive = false;                   // No multicast updates and no answers to other routers.
  std::vector<Address> neighbours;        // They get updates by unicast, even if it is passive.
  bool unnumbered = false;                // IPv4 neighbours need not share a subnet with us.
  std::vector<Address> tunnel_endpoints;  // Besides those that the host reports.
  std::optional<bfd::Config> bfd;
  SplitHorizon split_horizon = SplitHorizon::poisoned_reverse;
  Versions send;
  Versions receive;
  bool broadcast = false;
  bool demand_circuit = false;
  bool auto_summary = false;
  std::vector<Prefix> summaries;
  bool summary_discard = true;
  PolicyChain import_policy;  // The router-wide policies, then the interface's.
  PolicyChain export_policy;
  Duration update = Timers().update;
  Duration timeout = Timers().timeout;
  std::size_t max_routes = Limits().routes_per_neighbour;
  // FRR's receive buffer holds about 60 packets, and it takes a millisecond or so for each.
  unsigned packets_per_second = 500;
  std::vector<KeyConfig> keys;
  LastKeyExpiry last_key_expiry = LastKeyExpiry::keep_using;

  bool names_one_interface() const { return name.find_first_of("*?[") == std::string::npos; }
  bool matches(const std::string& interface) const;
  bool matches(const std::string& interface, const Address& address) const;
};

struct Redistribution {
  SourceSet sources;
  std::optional<Family> family;
  Metric metric{1};
  wire::RouteTag tag{};
  PolicyChain policy;
};

enum class Triggering : std::uint8_t {
  fast,     // A burst of triggered updates is not held, and a lost route prompts a request.
  rfc2453,  // A hold of 1 to 5 s after each triggered update (§3.10.1).
};

enum class Mode : std::uint8_t { enforce, monitor };  // Monitor: verdicts are only reported.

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
  std::vector<Redistribution> redistribute;
  std::vector<wire::Entry> originate;
  std::size_t max_paths = 1;
  Triggering triggering = Triggering::fast;

  std::shared_ptr<const Manifest> manifest;
  RouterId self{};  // This router, if there is a manifest.
  std::optional<crypto::PrivateKey> private_key;
  std::uint16_t side_channel_port = wire::default_side_channel_port;
  Mode mode = Mode::enforce;
  std::vector<DefenceChoice> defences;
  UnlistedNeighbours unlisted_neighbours;

  // Null where RIP does not run.
  const InterfaceConfig* config_for(const std::string& interface, const Address& address) const;
};

}  // namespace verip
