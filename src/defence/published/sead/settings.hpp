#pragma once

#include "defence/published/shared/partial_deployment.hpp"
#include "defence/shared/records.hpp"
#include "router/config.hpp"
#include "verip/crypto/hash.hpp"

namespace verip::sead {

inline constexpr Duration least_period = 100ms;
inline constexpr Duration greatest_period = 86400s;
inline constexpr std::uint32_t max_sequences = 4096;
inline constexpr unsigned max_hold_for = 4;

struct Settings {
  Protocol protocol = Protocol::sead;
  Duration period{};               // Between sequence numbers.
  std::uint32_t sequences = 1024;  // In one chain or tree.
  unsigned hold_for = 1;           // §4.4: for how many numbers in a row a metric must be proved.
  crypto::Backend backend{};
  PlainRouters plain_routers = PlainRouters::accept;

  bool skiplists = true;
  std::optional<unsigned> tree_height;  // Otherwise both follow from the size of the network.
  std::optional<unsigned> values_per_router;

  bool has_trees() const { return protocol == Protocol::sead_tree; }
};

Settings read_settings(Protocol protocol, const Field& table, const RouterConfig& router);

}  // namespace verip::sead
