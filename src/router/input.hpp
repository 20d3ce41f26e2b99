// The checks on a received RIP packet, in the order of RFC 2453 §3.9 and RFC 2080 §2.4.
#pragma once

#include "router/decision.hpp"

namespace verip {

class Input {
 public:
  Input(Core& core, Links& links, Keys& keys, DefenceStack& defences, Decision& decision,
        Output& output)
      : core_(core),
        links_(links),
        keys_(keys),
        defences_(defences),
        decision_(decision),
        output_(output) {}

  void receive(Interface& interface, const Datagram& datagram);
  // For one that a defence has held back.
  void resume(Interface& interface, const Datagram& datagram);

 private:
  // A packet on its way through the checks, with what they have found so far.
  struct Arrival {
    Interface& interface;
    const Datagram& datagram;
    wire::Packet packet;
    RipInterface* rip_interface = nullptr;
    Neighbour* neighbour = nullptr;
    bool is_resumed = false;

    bool is_from_router() const { return datagram.source_port == datagram.destination_port; }
    UpdateDestination sender() const {
      return {rip_interface, datagram.source, datagram.source_port, packet.version};
    }
  };

  wire::DropReason take(Arrival& arrival);
  static void place(Arrival& arrival);
  static wire::DropReason check_envelope(const Arrival& arrival);
  wire::DropReason take_request(const Arrival& arrival);
  wire::DropReason take_response(Arrival& arrival);
  void decode_entries(const Arrival& arrival);
  void take_entries(const Arrival& arrival);
  Address usable_next_hop(const Arrival& arrival, const Address& named) const;
  void drop_packet(const Arrival& arrival, wire::DropReason fault);
  void drop_entry(const Arrival& arrival, const wire::RawEntry& entry, wire::DropReason fault);

  Core& core_;
  Links& links_;
  Keys& keys_;
  DefenceStack& defences_;
  Decision& decision_;
  Output& output_;
  // Scratch space: a packet's valid entries, and where each stood in it.
  std::vector<wire::Entry> update_;
  std::vector<std::size_t> positions_;
};

}  // namespace verip
