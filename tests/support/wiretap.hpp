#pragma once

#include "research/sim/simulation.hpp"

namespace verip {

// Sits in front of one simulated router's defences: it sees the records that reach them, and can
// send with that router's keys. It must outlive the simulation.
struct Wiretap {
  struct Overheard {
    RouterId sender{};
    wire::RecordType type{};
    Bytes value;
  };

  // For SimulationOptions::adjust.
  void install(RouterConfig& config);
  void send(RouterId neighbour, wire::RecordType type, ByteView value) const;

  std::vector<Overheard> records;
  std::size_t icmp_errors = 0;
  // What this picks goes no further.
  std::function<bool(const Message&)> swallows;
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
