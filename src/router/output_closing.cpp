// The part of Output that withdraws a destination's routes when updates to it stop.
#include "router/output.hpp"

namespace verip {

// Periodic updates end without pacing, and what is lost times out. Routes on a demand circuit never
// do, so there the withdrawals are retransmitted like any other update (RFC 2091 §5.1).
bool Output::end_session(OutputSession& session) {
  session.cursor.queue_withdrawals();
  if (!session.circuit) {
    while (session.cursor.is_busy()) send_packet(session);
    return true;
  }
  const RipInterface& original = session.rip_interface();
  session.closing = std::make_unique<FormerInterface>(FormerInterface{original, original.config()});
  RipInterface& copy = session.closing->rip_interface;
  copy.settings = &session.closing->config;
  copy.neighbours.clear();
  session.cursor.move_to(copy);
  next_burst_ = core_.now;
  return false;
}

bool Output::has_closing_circuit(InterfaceId interface) const {
  return std::ranges::any_of(sessions_, [&](const OutputSession& session) {
    return session.closing && session.rip_interface().interface_id() == interface;
  });
}

void Output::abandon_closing_circuits(const Interface& interface) {
  std::erase_if(sessions_, [&](const OutputSession& session) {
    return session.closing && session.rip_interface().interface == &interface;
  });
}

bool Output::acknowledges_closing_circuit(const Datagram& datagram) {
  bool is_taken = false;
  for (OutputSession& session : sessions_) {
    const RipInterface& rip_interface = session.rip_interface();
    if (!session.closing || !session.circuit ||
        rip_interface.interface_id() != datagram.interface || !session.reaches(datagram.source))
      continue;
    wire::Packet packet;
    if (wire::parse_packet(datagram.payload, packet, rip_interface.family()) !=
            wire::DropReason::none ||
        keys_.authenticate(packet, rip_interface.config()) != wire::DropReason::none)
      continue;
    session.circuit->on_acknowledgement(packet.demand);
    next_burst_ = core_.now;
    is_taken = true;
  }
  return is_taken;
}

}  // namespace verip
