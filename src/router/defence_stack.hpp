#pragma once

#include "router/defence_context.hpp"

namespace verip {

// The configured defences, spoken to as one.
class DefenceStack {
 public:
  DefenceStack(Core& core, const Links& links, const RouteTable& table, SideChannel& side_channel);

  // Makes them anew from the configuration.
  void restart();
  bool empty() const { return members_.empty(); }

  // Each defence sees the claim as those before it amended it.
  Verdict judge(Claim claim);
  void neighbour_found(const Neighbour& neighbour);
  void neighbour_lost(const Neighbour& neighbour);
  bool reads_updates() const {
    return std::ranges::any_of(core_.config.defences, &DefenceChoice::reads_updates);
  }
  void update_heard(const Neighbour& neighbour, std::span<const wire::Entry> entries);
  void packet_seen(const RipInterface& rip_interface, const Datagram& datagram, bool is_own) {
    for (const Member& member : members_)
      member.defence->on_packet(rip_interface, datagram, is_own);
  }
  bool admits(const RipInterface& rip_interface, const Datagram& datagram) {
    return std::ranges::all_of(members_, [&](const Member& member) {
      return member.defence->admits(rip_interface, datagram);
    });
  }
  void links_changed() {
    for (const Member& member : members_) member.defence->on_links_changed();
  }
  void idle() {
    for (const Member& member : members_) member.defence->on_idle();
  }
  void receive_probe(const Datagram& datagram) {
    for (const Member& member : members_) member.defence->on_stray(datagram);
  }
  void route_changed(const Prefix& prefix) {
    for (const Member& member : members_) member.defence->on_route_changed(prefix);
  }
  void receive(const Datagram& datagram);
  void receive(const IcmpError& error);

  void advance();
  Time deadline() const;
  std::vector<DefenceContext::Reconsideration> take_reconsiderations();
  std::vector<KeptDatagram> take_released();

 private:
  struct Member {
    std::unique_ptr<DefenceContext> context;
    std::unique_ptr<Defence> defence;
  };

  Reception deliver(const Message& message);

  Core& core_;
  const Links& links_;
  const RouteTable& table_;
  SideChannel& side_channel_;
  std::vector<Member> members_;
};

}  // namespace verip
