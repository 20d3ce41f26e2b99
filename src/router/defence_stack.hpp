#pragma once

#include "router/defence_context.hpp"

namespace verip {

// Owns the configured defences, passes each event to them in order, and combines their verdicts.
class DefenceStack {
 public:
  DefenceStack(Core& core, const Links& links, const RouteTable& table, SideChannel& side_channel);

  // Destroys the defences and constructs them afresh from the configuration.
  void restart();
  bool empty() const { return members_.empty(); }

  // Each defence sees the claim as those before it amended it.
  Verdict judge(Claim claim);
  void neighbour_found(const Neighbour& neighbour);
  void neighbour_lost(const Neighbour& neighbour);
  void receive(const Datagram& datagram);
  const DefenceHooks& hooks() const { return hooks_; }

  void advance();
  Time deadline() const;
  std::vector<DefenceContext::Reconsideration> take_reconsiderations();
  std::vector<OwnedDatagram> take_released();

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
  DefenceHooks hooks_;
  std::vector<Member> members_;
};

}  // namespace verip
