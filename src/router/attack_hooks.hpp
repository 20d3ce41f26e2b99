// All that the engine offers to simulated attackers. An attacker is an ordinary Router, so that it
// learns routes and signs packets as any other does; research/attack supplies the lies. No
// configuration file, flag or command of veripd can set either of these.
#pragma once

#include <map>

#include "manifest/description.hpp"
#include "wire/rip.hpp"

namespace verip {

struct UpdateDestination;

// Rewrites what the router sends. Router::edit_updates() installs it.
class UpdateEditor {
 public:
  virtual ~UpdateEditor() = default;
  // Before the entry is added to a packet. An empty `honest` or result means no entry.
  virtual std::optional<wire::Entry> edit_entry(const UpdateDestination& destination,
                                                const Prefix& prefix,
                                                const std::optional<wire::Entry>& honest) = 0;
  // After the packet is signed, and before the host and the defences see it.
  virtual void edit_packet(const UpdateDestination& destination,
                           std::span<std::uint8_t> packet) = 0;
};

// Identifies colluding attackers to each other across a tunnel, which the manifest does not list.
using UnlistedNeighbours = std::map<Address, RouterId>;

}  // namespace verip
