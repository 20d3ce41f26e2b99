#pragma once

#include <queue>

#include "research/sim/transients.hpp"

namespace verip {

struct SimulationOptions {
  std::string pcap_path;                       // Empty for none.
  std::function<void(double share)> progress;  // Called about a thousand times in a run.
  // Changes a router's configuration beyond what a scenario can say.
  std::function<void(RouterId, RouterConfig&)> adjust;
  RouterLog log;
  PacketTap tap;
};

// A discrete-event run of a blueprint, which must outlive it. The same blueprint gives the same
// run, byte for byte.
class Simulation {
 public:
  explicit Simulation(const NetworkSetup& setup, SimulationOptions options = {});

  void run_until(Time end);
  // Runs to the scenario's end and scores it.
  Outcome finish();
  // Destroys the honest routers, and returns the bytes that one held on average.
  double destroy_and_measure_heap() &&;

  const Router& router(RouterId id) const { return nodes_[raw(id)]->router(); }
  Score score() const;
  GroundTruth truth() const;
  const std::vector<bool>& link_is_up() const { return fabric_.link_is_up(); }
  Time last_route_change() const { return world_.last_route_change; }
  // Null for an honest router.
  const Attacker* attacker(RouterId id) const { return nodes_[raw(id)]->attacker(); }
  PacketTrace trace(RouterId from, RouterId to) const {
    return fabric_.trace(from, setup_.address(to));
  }
  // As if it had just arrived over a link.
  void deliver(RouterId id, const Datagram& datagram);
  // As a reload would.
  void reconfigure(RouterId id, RouterConfig config);

 private:
  void start_router(RouterId id, Node::Hardware hardware);
  void count_work(RouterId id, Outcome& outcome) const;
  void charge_crypto(std::optional<RouterId> id);
  void plan_link_events(Random random);
  void plan_outage(LinkId link, Duration from, std::optional<Duration> until);
  void change_link(LinkId link, int outages);
  void begin_attack();
  void schedule(RouterId id);
  void wake_next();
  Tables tables() const;
  std::size_t count_false_routes() const;

  const NetworkSetup& setup_;
  SimulationOptions options_;
  Random random_;
  std::unique_ptr<PcapWriter> capture_;
  Outcome outcome_;
  std::vector<std::unique_ptr<Node>> nodes_;
  Fabric fabric_;
  Transients transients_;
  World world_;
  CryptoWork crypto_work_;
  CryptoWork crypto_mark_;

  std::multimap<Time, std::function<void()>> script_;  // Link events, restarts and the attack.
  std::vector<int> outages_;                           // By link: the reasons for it to be down.
  // A router's entry counts only if it matches wake_times_; the others are left to drain.
  using Wake = std::pair<Time, RouterId>;
  std::priority_queue<Wake, std::vector<Wake>, std::greater<>> wakes_;
  std::vector<Time> wake_times_;
};

// Throws Error if a simulation of the network would not fit in memory.
void require_simulable(const NetworkDescription& network);

}  // namespace verip
