#pragma once

#include "sim/simulation.hpp"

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
  DefenceContext* context = nullptr;
};

}  // namespace verip
