// The discrete-event simulator. Each router is the shipped engine, hosted by a Node; the Fabric
// carries packets between them. A virtual clock jumps to the earliest of three kinds of event: a
// scripted one, a packet's arrival, or a router's timer. One seed gives one run, byte for byte.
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

// The setup must outlive the simulation.
class Simulation {
 public:
  explicit Simulation(const NetworkSetup& setup, SimulationOptions options = {});

  void run_until(Time end);
  // Runs to the scenario's end and scores it.
  Outcome finish();
  // Destroys the honest routers, and returns the mean heap bytes that each one held.
  double destroy_and_measure_heap() &&;

  const Router& router(RouterId id) const { return nodes_[raw(id)]->router(); }
  const bfd::Sessions& bfd_sessions(RouterId id) const { return nodes_[raw(id)]->bfd_sessions(); }
  Score score() const;
  GroundTruth truth() const;
  const NetworkState& state() const { return fabric_.state(); }
  // Null for an honest router.
  const Attacker* attacker(RouterId id) const { return nodes_[raw(id)]->attacker(); }
  PacketTrace trace(RouterId from, RouterId to) const {
    return fabric_.trace(from, setup_.address(to));
  }
  // Injects a datagram into a router, as if it had just arrived over a link.
  void deliver(RouterId id, const Datagram& datagram);
  void reconfigure(RouterId id, RouterConfig config);

 private:
  using Change = NetworkState::Change;

  void start_router(RouterId id, Node::PersistentState persistent);
  void add_counters(RouterId id, Outcome& outcome) const;
  void charge_crypto(std::optional<RouterId> id);
  void plan(Duration from, std::optional<Duration> until,
            const std::function<void(Change)>& action);
  void plan_failures();
  void plan_churn(Random random);
  void change_outage(LinkId link, Change change);
  void change_failure(const LinkFailure& failure, LinkId link, Change change);
  void change_hang(RouterId id, Change change);
  void report_carrier(RouterId id, LinkId link);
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

  std::multimap<Time, std::function<void()>> script_;  // Failures, restarts and the attack.
  // The routers' timers. An entry that differs from wake_times_ is stale, and is skipped when due.
  using Wake = std::pair<Time, RouterId>;
  std::priority_queue<Wake, std::vector<Wake>, std::greater<>> wakes_;
  std::vector<Time> wake_times_;
};

// Throws Error if a simulation of the network would not fit in memory.
void require_simulable(const NetworkDescription& network);

}  // namespace verip
