#pragma once

#include "research/sim/simulation.hpp"

namespace verip {

// Captures the side-channel records that reach one simulated router, before its defences see them,
// and can send records with that router's keys. The tap must outlive the simulation.
struct Wiretap {
  struct CapturedRecord {
    RouterId sender{};
    wire::RecordType type{};
    Bytes value;
  };

  // Call this from SimulationOptions::adjust. It adds the tap as the router's first defence.
  void install(RouterConfig& config);
  void send(RouterId neighbour, wire::RecordType type, ByteView value) const;

  std::vector<CapturedRecord> records;
  std::size_t icmp_errors = 0;
  // If this returns true, the router's defences never see the message.
  std::function<bool(const Message&)> should_drop;
  DefenceContext* context = nullptr;
};

// A line of routers that have converged, with a tap on the first two.
struct TappedLine {
  explicit TappedLine(Scenario scenario);

  void wait(Duration duration) { simulation.run_until(now += duration); }
  const Counters& counters() const { return simulation.router(RouterId{0}).counters(); }

  NetworkSetup setup;
  std::array<Wiretap, 2> taps;
  Simulation simulation;
  Time now;
};

}  // namespace verip
