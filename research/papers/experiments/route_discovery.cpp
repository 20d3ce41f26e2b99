#include "research/papers/experiments/route_discovery.hpp"

#include <cmath>
#include <map>
#include <ranges>

#include "base/error.hpp"
#include "verip/crypto/tesla.hpp"

namespace verip::experiments {
namespace {

using crypto::TeslaTime;

constexpr std::size_t address_bytes = 4;
constexpr std::size_t time_bytes = 4;
// IPv4, then type and length, initiator, target, request number and TESLA interval.
constexpr std::size_t header_bytes = 20 + 4 + 2 * address_bytes + 4 + time_bytes;
constexpr Duration longest_hop = 10ms;

class Discovery {
 public:
  Discovery(const RadioNetwork& network, std::size_t value_bytes, Random& random)
      : network_(network), value_bytes_(value_bytes), random_(random) {
    // Keys stay secret for longer than a request can travel.
    const crypto::TeslaSchedule schedule{start_, 1s, 16, 1s + longest_hop * std::ssize(network)};
    keys_due_ = start_ + schedule.delay;
    const crypto::Domain all(crypto::Backend::mmo_aes, {});
    for (std::uint32_t node = 0; node < network.size(); ++node) {
      senders_.emplace_back(all.child(node), crypto::Seed(arbitrary().bytes), schedule);
      receivers_.emplace_back(all.child(node), senders_.back().anchor(), schedule, 100ms);
    }
  }

  // Every node but the target passes on the first copy that it hears.
  DiscoveryCost flood(std::uint32_t initiator, std::uint32_t target) {
    std::vector<bool> has_heard(network_.size());
    has_heard[initiator] = true;
    std::multimap<TeslaTime, std::pair<std::uint32_t, crypto::TeslaPath>> waiting;
    waiting.insert({start_, {initiator, {start_}}});
    while (!waiting.empty()) {
      const auto next = waiting.extract(waiting.begin());
      auto& [node, request] = next.mapped();
      if (!request.extend(crypto::NodeId{node}, senders_[node], packet_.bytes, next.key()))
        continue;
      ++cost_.requests;
      // Both forms carry one value: a hash that stops hops being removed, or the authenticator.
      count_bytes(request, value_bytes_, 0);
      for (const std::uint32_t neighbour : network_[node]) {
        if (neighbour == target) {
          reply_to(request, next.key());
        } else if (!has_heard.at(neighbour)) {
          has_heard[neighbour] = true;
          waiting.insert({next.key() + random_.between(1ms, longest_hop), {neighbour, request}});
        }
      }
    }
    return cost_;
  }

 private:
  crypto::ChainValue arbitrary() {
    crypto::ChainValue value;
    random_.fill(value.bytes);
    return value;
  }

  // The last key added is the initiator's own, which is never sent.
  void reply_to(const crypto::TeslaPath& request, TeslaTime now) {
    auto reply = crypto::TeslaReply::answer(request, packet_.bytes, now, shared_key_);
    for (const crypto::NodeId node : std::views::reverse(request.path.nodes)) {
      ++cost_.replies;
      // Both forms carry the target's MAC and the keys so far. Only the cumulative form also
      // carries the authenticator and, in our encoding, the request's time of arrival.
      count_bytes(request, (1 + reply.keys.size()) * value_bytes_, value_bytes_ + time_bytes);
      reply.add_key(senders_[static_cast<std::size_t>(node)], keys_due_);
    }
    const auto directory = [this](crypto::NodeId node) {
      return &receivers_.at(static_cast<std::size_t>(node));
    };
    cost_.routes += reply.check(packet_.bytes, shared_key_, directory, keys_due_) ==
                    crypto::PathStatus::authentic;
  }

  void count_bytes(const crypto::TeslaPath& request, std::size_t in_both,
                   std::size_t only_cumulative) {
    // The header names the initiator.
    const std::size_t listed = request.path.nodes.size() - 1;
    const std::size_t common = header_bytes + listed * address_bytes + in_both;
    cost_.bytes_with_mac_lists += common + listed * value_bytes_;
    cost_.bytes_cumulative += common + only_cumulative;
  }

  const RadioNetwork& network_;
  std::size_t value_bytes_;
  Random& random_;
  TeslaTime start_;
  TeslaTime keys_due_;
  crypto::ChainValue packet_ = arbitrary();
  crypto::MacKey shared_key_{arbitrary().bytes};
  std::vector<crypto::TeslaSender> senders_;
  std::vector<crypto::TeslaReceiver> receivers_;
  DiscoveryCost cost_;
};

}  // namespace

RadioNetwork random_radio_network(const RadioField& field, Random& random) {
  RadioNetwork network(field.nodes);
  std::vector<std::pair<double, double>> places;
  for (std::uint32_t node = 0; node < field.nodes; ++node) {
    const double x = random.fraction() * field.width;
    const double y = random.fraction() * field.depth;
    for (std::uint32_t other = 0; other < node; ++other) {
      if (std::hypot(x - places[other].first, y - places[other].second) > field.range) continue;
      network[node].push_back(other);
      network[other].push_back(node);
    }
    places.emplace_back(x, y);
  }
  return network;
}

DiscoveryCost& DiscoveryCost::operator+=(const DiscoveryCost& other) {
  requests += other.requests;
  replies += other.replies;
  routes += other.routes;
  bytes_with_mac_lists += other.bytes_with_mac_lists;
  bytes_cumulative += other.bytes_cumulative;
  return *this;
}

double DiscoveryCost::saving() const {
  return 1 - static_cast<double>(bytes_cumulative) / static_cast<double>(bytes_with_mac_lists);
}

DiscoveryCost discover_route(const RadioNetwork& network, std::uint32_t initiator,
                             std::uint32_t target, std::size_t value_bytes, Random& random) {
  if (initiator == target || std::max(initiator, target) >= network.size())
    throw Error("a route discovery needs two different nodes of the network");
  return Discovery(network, value_bytes, random).flood(initiator, target);
}

DiscoveryCost discover_routes(const RadioField& field, std::uint32_t networks,
                              std::size_t value_bytes, Random random) {
  if (networks == 0) throw Error("an experiment needs at least one network");
  DiscoveryCost total;
  // Places are random, so the first two nodes are as good as any.
  for (std::uint32_t i = 0; i < networks; ++i)
    total += discover_route(random_radio_network(field, random), 0, 1, value_bytes, random);
  return total;
}

}  // namespace verip::experiments
