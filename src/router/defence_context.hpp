#pragma once

#include "router/defence.hpp"
#include "router/defence_hooks.hpp"
#include "router/route_table.hpp"

namespace verip {

// A route in use, or one neighbour's usable offer.
struct KnownRoute {
  Metric metric;                         // Ours, with the link's cost added.
  const Neighbour* neighbour = nullptr;  // Null for a route of our own.
  Metric claim;                          // Offers only: the advertised metric that was accepted.
  Time heard;                            // Offers only: when the neighbour last advertised it.
};

// A datagram with its own copy of the payload.
struct OwnedDatagram {
  explicit OwnedDatagram(const Datagram& original)
      : header(original), payload(original.payload.begin(), original.payload.end()) {
    header.payload = {};
  }

  Datagram header;
  Bytes payload;
};

// A defence's interface to the engine: all that it can see and do. It offers nothing that a real
// router would not know, so a simulated defence cannot read the simulator's ground truth.
class DefenceContext {
 public:
  struct Reconsideration {
    NeighbourId neighbour{};
    std::optional<Prefix> prefix;  // Empty for all the neighbour's offers.
  };

  DefenceContext(std::string name, Core& core, const Links& links, const RouteTable& table,
                 SideChannel& side_channel, DefenceHooks& hooks)
      : name_(std::move(name)),
        core_(core),
        links_(links),
        table_(table),
        side_channel_(side_channel),
        hooks_(hooks) {}

  const std::string& name() const { return name_; }
  Time now() const { return core_.now; }
  WallTime wall_time() const { return core_.host.wall_time(); }
  const RouterConfig& config() const { return core_.config; }
  // The registry lets a defence that needs a manifest run only with one.
  const Manifest& manifest() const { return *core_.config.manifest; }
  RouterId self() const { return core_.config.self; }
  const Links& links() const { return links_; }
  DefenceHooks& hooks() { return hooks_; }

  std::optional<KnownRoute> route(const Prefix& prefix) const;
  std::vector<KnownRoute> offers(const Prefix& prefix) const;
  // Whether the neighbour advertises the prefix, even if that offer is unused or filtered.
  bool is_offered(NeighbourId neighbour, const Prefix& prefix) const;

  // Has every defence judge this offer again, as soon as the present call has returned.
  void reconsider(NeighbourId neighbour, const Prefix& prefix) {
    reconsiderations_.push_back({neighbour, prefix});
  }
  // Likewise for all the neighbour's offers. Reads the whole table.
  void reconsider_all(NeighbourId neighbour) { reconsiderations_.push_back({neighbour}); }
  void reconsider_all_of(RouterId router) {
    for (const Neighbour* neighbour : links_.neighbours().all()) {
      if (neighbour->router == router) reconsider_all(neighbour->id);
    }
  }
  // Above 0, this neighbour's accepted routes give way to longer ones from less distrusted
  // neighbours, wherever that cannot form a loop.
  void set_distrust(NeighbourId neighbour, double distrust);
  // Asks for on_timer() at this time or before. Each call of on_timer() clears the request.
  void wake_by(Time time) { wake_at_ = std::min(wake_at_, time); }

  SideChannel& side_channel() { return side_channel_; }
  // Sends an empty UDP datagram through one neighbour. The reply comes to hooks().icmp_error.
  void send_probe(const Neighbour& via, const Address& destination, std::uint16_t port,
                  std::uint8_t ttl);

  // Sends any datagram through the neighbour that its `via` names.
  void send(const Datagram& datagram) { core_.host.send(datagram); }
  bool has_raw_sockets(Family family) const { return core_.host.has_raw_sockets(family); }
  // Resumes a packet that hooks().admit_packet held back, once the present call has returned.
  void release(OwnedDatagram packet) { released_.push_back(std::move(packet)); }

  Random& jitter() { return core_.random; }
  std::uint64_t nonce() { return core_.nonce(); }
  void random_bytes(std::span<std::uint8_t> bytes) { core_.host.random_bytes(bytes); }
  // A counter that rises with each call, even across a crash; with `by_the_clock`, to at least the
  // Unix time. Empty if the new value could not be stored.
  std::optional<std::uint64_t> reserve_number(std::string_view name, bool by_the_clock);

  // Raises an alert that is not tied to a verdict. The defence must limit the rate itself.
  void alert(const Address& neighbour, const Prefix& prefix, Metric claim, std::string evidence,
             std::vector<std::string> suspects);
  void warn(std::string_view message);
  void inform(std::string_view message);
  // Counts an event for experiments. The name must be a literal.
  void tally(std::string_view name) { ++core_.counters.tallies[name]; }

 private:
  friend class DefenceStack;

  std::string name_;
  Core& core_;
  const Links& links_;
  const RouteTable& table_;
  SideChannel& side_channel_;
  DefenceHooks& hooks_;
  Time wake_at_ = never;
  std::vector<Reconsideration> reconsiderations_;
  std::vector<OwnedDatagram> released_;
};

}  // namespace verip
