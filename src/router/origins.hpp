// The router's own routes: connected, configured, summaries, and those of the host's table. The
// best of each source for a prefix goes to Decision as an offer. An update stamps the routes that
// still exist with a new generation, and then erases the others.
#pragma once

#include "router/decision.hpp"

namespace verip {

class Origins {
 public:
  Origins(Core& core, Links& links, Decision& decision)
      : core_(core), links_(links), decision_(decision) {}

  void update_configured();
  void update_connected(const Interface& interface);
  // The summaries that need a discard route, with their metrics.
  void update_summaries(const std::map<Prefix, Metric>& summaries);

  // A route that is not redistributed is not stored, so a full Internet table costs no memory.
  void add_kernel_route(const KernelRoute& route);
  void remove_kernel_route(const KernelRoute& route);
  // `list` calls add_kernel_route() for every present route. All others are removed.
  void replace_kernel_routes(const std::function<void()>& list);

 private:
  // One prefix may come from several interfaces or kernel routes; `instance` tells them apart.
  struct Key {
    Prefix prefix;
    NeighbourId source{};
    std::uint32_t instance = 0;

    friend auto operator<=>(const Key&, const Key&) = default;
  };
  struct Origin {
    Metric metric;
    wire::RouteTag tag{};
    std::uint32_t generation = 0;
  };

  static Key key_of(const KernelRoute& route);
  std::optional<wire::Entry> redistributed(PolicySubject subject) const;
  void set(const Key& key, const wire::Entry& entry);
  void erase(const Key& key);
  void erase_outdated(std::vector<Key>& previous, std::vector<Key> present);
  void publish(const Key& key);

  Core& core_;
  Links& links_;
  Decision& decision_;
  std::map<Key, Origin> origins_;
  std::vector<Key> configured_;
  std::vector<Key> summaries_;
  std::map<InterfaceId, std::vector<Key>> connected_;
  std::size_t kernel_route_count_ = 0;
  std::uint32_t generation_ = 0;
};

}  // namespace verip
