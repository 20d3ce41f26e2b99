// What a run of the simulator or of the lab produced.
#pragma once

#include "manifest/description.hpp"
#include "router/host.hpp"

namespace verip {

// Shares of the ordered pairs of honest routers that RIP could connect.
struct Score {
  std::size_t pairs = 0;
  double diverted = 0;  // Their packets reach an attacker, though no shortest live path passes one.
  double delivered = 1;  // Their packets arrive.
  double lost = 0;  // Their packets do not arrive, though no shortest live path passes an attacker.
  double looping = 0;  // Their packets go round in a circle.
  double harmed = 0;   // They are diverted, or do not arrive, or both.
};

// The number of such pairs, integrated over the run's time.
struct PairSeconds {
  double diverted = 0;  // From the attack on.
  double undelivered = 0;
  Time last_undelivered;  // The last moment at which any pair was undelivered.
};

// Summed over the honest routers.
struct CryptoWork {
  std::uint64_t hashes = 0;
  std::uint64_t public_key_operations = 0;
};

// One router's route to another's address.
struct TableEntry {
  Metric metric;                // Infinite if there is none.
  std::optional<RouterId> via;  // Empty if the next hop is no router's address.
};

// By router, then by destination.
using Tables = std::vector<std::vector<TableEntry>>;

struct RaisedAlert {
  RouterId router{};
  Alert alert;
};

struct Outcome {
  std::optional<Score> before_attack;
  Score final;
  Tables tables;
  std::vector<RaisedAlert> alerts;  // The first `max_listed_alerts`.
  std::size_t alert_count = 0;
  std::size_t false_alerts = 0;   // Alerts that suspect no attacker.
  std::optional<Time> detection;  // The first alert during the attack that suspects an attacker.
  std::uint64_t entries_received = 0;
  std::uint64_t refusals = 0;

  // What only the simulator can see.
  struct Internals {
    std::uint64_t control_bytes = 0;  // IP packets, counted on every link that they cross.
    std::uint64_t side_channel_bytes = 0;
    std::size_t false_routes = 0;  // Honest routers' routes shorter than any live path.
    Time last_route_change;
    PairSeconds pair_seconds;
    CryptoWork crypto;
  };
  std::optional<Internals> internals;
};

inline constexpr std::size_t max_listed_alerts = 100'000;

}  // namespace verip
