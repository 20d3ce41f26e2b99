// The control bytes of an Ariadne-style route discovery, with and without cumulative authentication
// (Hu, Perrig and Johnson, "Efficient Security Mechanisms for Routing Protocols", §5.3).
// docs/crypto.md says how this model differs from the paper's simulation.
#pragma once

#include "base/random.hpp"

namespace verip::experiments {

// For each node, those that hear it.
using RadioNetwork = std::vector<std::vector<std::uint32_t>>;

struct RadioField {
  std::uint32_t nodes = 50;
  double width = 1500;  // All in metres.
  double depth = 300;
  double range = 250;
};

// Nodes are placed uniformly. The network may fall into parts.
RadioNetwork random_radio_network(const RadioField& field, Random& random);

struct DiscoveryCost {
  std::uint64_t requests = 0;  // Transmissions.
  std::uint64_t replies = 0;
  std::uint64_t routes = 0;  // Replies that the initiator found authentic.
  std::uint64_t bytes_with_mac_lists = 0;
  std::uint64_t bytes_cumulative = 0;

  DiscoveryCost& operator+=(const DiscoveryCost& other);
  double saving() const;
};

// One flood, and a reply to each copy that reaches the target. MACs and keys are counted as
// `value_bytes` each: ours have 16, the paper's 10. Throws Error unless the initiator and the
// target are two nodes of the network.
DiscoveryCost discover_route(const RadioNetwork& network, std::uint32_t initiator,
                             std::uint32_t target, std::size_t value_bytes, Random& random);

// The sum over random networks, with one discovery between two random nodes in each.
DiscoveryCost discover_routes(const RadioField& field, std::uint32_t networks,
                              std::size_t value_bytes, Random random);

}  // namespace verip::experiments
