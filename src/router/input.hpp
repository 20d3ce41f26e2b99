// RIP input processing: RFC 2453 §3.9 and RFC 2080 §2.4. A packet goes through a flat run of
// checks, each of which returns a DropReason; drop_packet() counts and logs the first that fails. A
// request then goes to Output, and the valid entries of a response to Decision.
#pragma once

#include "router/bfd_client.hpp"
#include "router/decision.hpp"

namespace verip {

class Input {
 public:
  Input(Core& core, Links& links, Keys& keys, DefenceStack& defences, Decision& decision,
        Output& output, BfdClient& bfd)
      : core_(core),
        links_(links),
        keys_(keys),
        defences_(defences),
        decision_(decision),
        output_(output),
        bfd_(bfd) {}

  // Returns why the packet was dropped, if it was.
  wire::DropReason receive(Interface& interface, const Datagram& datagram);
  // Processes a packet that a defence held back and has now released.
  void resume(Interface& interface, const Datagram& datagram);

 private:
  // A packet being processed, with what the checks have found so far.
  struct ReceiveContext {
    Interface& interface;
    const Datagram& datagram;
    wire::Packet packet;
    RipInterface* rip_interface = nullptr;
    Neighbour* neighbour = nullptr;  // Null until the sender's first response is accepted.
    bool is_resumed = false;

    // Routers send from the RIP port, and diagnostic tools from any other.
    bool is_from_router() const { return datagram.source_port == datagram.destination_port; }
    UpdateDestination sender() const {
      return {rip_interface, datagram.source, datagram.source_port, packet.version};
    }
  };

  wire::DropReason process_packet(ReceiveContext& rx);
  static void find_interface(ReceiveContext& rx);
  static wire::DropReason check_header(const ReceiveContext& rx);
  wire::DropReason process_request(const ReceiveContext& rx);
  wire::DropReason process_response(ReceiveContext& rx);
  void decode_entries(const ReceiveContext& rx);
  void process_entries(const ReceiveContext& rx);
  Address usable_next_hop(const ReceiveContext& rx, const Address& named) const;
  void drop_packet(const ReceiveContext& rx, wire::DropReason reason);
  void drop_entry(const ReceiveContext& rx, const wire::RawEntry& entry, wire::DropReason reason);

  Core& core_;
  Links& links_;
  Keys& keys_;
  DefenceStack& defences_;
  Decision& decision_;
  Output& output_;
  BfdClient& bfd_;
  // Reused for each packet: its valid entries, and the index of each in the packet.
  std::vector<wire::Entry> update_;
  std::vector<std::size_t> positions_;
};

}  // namespace verip
