// Wan, Kranakis and van Oorschot, "S-RIP: A Secure Distance Vector Routing Protocol", 2004, with
// the variants in Lück's thesis. A new route is held while the routers along it are asked for their
// metrics (Walk, Checks); Reputations decides how many must agree. See docs/defences/s-rip.md.
#pragma once

#include "defence/published/s_rip/checks.hpp"
#include "defence/registry.hpp"

namespace verip::s_rip {

DefenceKind kind();

// What the routing table says about a prefix.
Answer truthful_answer(const DefenceContext& context, const Prefix& prefix);

class SRip final : public Defence, QueryRelay::Client {
 public:
  SRip(DefenceContext& context, const Settings& settings);

  Verdict judge(const Claim& claim) override;
  void on_neighbour_lost(const Neighbour& neighbour) override { checks_.forget(neighbour.id); }
  void on_timer() override { checks_.advance(); }
  Reception on_message(const Message& message) override { return query_relay_.receive(message); }

 private:
  std::optional<Verdict> check_self_consistency(const Claim& claim, RouterId advertiser);
  std::optional<Bytes> answer(RouterId asker, ByteView question) override;
  bool process_answer(RouterId sender, Nonce nonce, ByteView answer) override;

  DefenceContext& context_;
  Settings settings_;
  Reputations reputations_;
  QueryRelay query_relay_;
  Checks checks_;
};

}  // namespace verip::s_rip
