#pragma once

#include "router/defence.hpp"
#include "router/route_table.hpp"

namespace verip {

// A route in use, or one neighbour's usable offer.
struct KnownRoute {
  Metric metric;                         // Ours, with the link's cost added.
  const Neighbour* neighbour = nullptr;  // Null for a route of our own.
};

// All that a defence can see and do. It offers nothing that a real router would not know.
class DefenceContext {
 public:
  struct Reconsideration {
    NeighbourId neighbour{};
    Prefix prefix;
  };

  DefenceContext(Core& core, const Links& links, const RouteTable& table, SideChannel& side_channel)
      : core_(core), links_(links), table_(table), side_channel_(side_channel) {}

  Time now() const { return core_.now; }
  const RouterConfig& config() const { return core_.config; }
  // The registry lets a defence that needs a manifest run only with one.
  const Manifest& manifest() const { return *core_.config.manifest; }
  RouterId self() const { return core_.config.self; }
  const Links& links() const { return links_; }

  std::optional<KnownRoute> route(const Prefix& prefix) const;
  std::vector<KnownRoute> offers(const Prefix& prefix) const;

  // Has every defence judge this offer again, as soon as the present call has returned.
  void reconsider(NeighbourId neighbour, const Prefix& prefix) {
    reconsiderations_.push_back({neighbour, prefix});
  }
  // Asks for on_timer() at this time or before. Each call of on_timer() clears the request.
  void wake_by(Time time) { wake_at_ = std::min(wake_at_, time); }

  SideChannel& side_channel() { return side_channel_; }
  // A plain UDP datagram handed to one neighbour. The ICMP error comes to on_icmp_error().
  void send_probe(const Neighbour& via, const Address& destination, std::uint16_t port,
                  std::uint8_t ttl);

  Random& jitter() { return core_.random; }
  std::uint64_t nonce();

 private:
  friend class DefenceStack;

  Core& core_;
  const Links& links_;
  const RouteTable& table_;
  SideChannel& side_channel_;
  Time wake_at_ = never;
  std::vector<Reconsideration> reconsiderations_;
};

}  // namespace verip
