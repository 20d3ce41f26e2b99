// RIP's use of BFD (RFC 5882). It has the host keep a session with each neighbour on an interface
// that has `bfd`, and keeps a neighbour out of use from when its session fails until it is up
// again. A neighbour whose session has never been up is used like any other.
#pragma once

#include "router/output.hpp"

namespace verip {

class BfdClient {
 public:
  BfdClient(Core& core, Links& links, Output& output)
      : core_(core), links_(links), output_(output) {}

  // Starts and stops sessions to match the neighbours and the configuration, if those have changed.
  void update_sessions();
  // Returns the neighbour to drop, if there is one.
  Neighbour* on_event(const bfd::Event& event);
  // For each authentic response. False if its sender must not be used.
  bool admits(RipInterface& rip_interface, const Datagram& response);
  // Call once in each update interval.
  void review_failures();

 private:
  void forget_failure(RipInterface& rip_interface, const Address& address);

  Core& core_;
  Links& links_;
  Output& output_;
  std::map<bfd::PeerId, bfd::Peer> peers_;
  std::optional<std::uint64_t> links_version_;  // That to which `peers_` corresponds.
};

}  // namespace verip
