// The state that LinkStateProtocol keeps up to date and that strict's checks read.
#pragma once

#include "defence/strict/link_state_database.hpp"
#include "defence/strict/live_graph.hpp"

namespace verip::strict {

struct SharedState {
  // Null unless the live graph uses that router's LSA.
  std::shared_ptr<const Lsa> lsa_of(RouterId router) const {
    return graph->uses_lsa_of(router) ? database.lsa(router) : nullptr;
  }
  const std::string& name(RouterId router) const { return context.manifest().name(router); }
  Duration interval() const { return context.config().timers.update; }
  // Call after changing `own`.
  void own_changed() {
    needs_new_lsa = true;
    context.wake_by(context.now());
  }

  DefenceContext& context;
  ReliableChannel& channel;
  LinkStateDatabase& database;
  std::unique_ptr<LiveGraph> graph;
  Lsa own;  // This router's LSA, as it will next be signed.
  bool needs_new_lsa = true;
  std::map<RouterId, Time> last_acks;  // When each adjacent router last showed that it hears us.
};

}  // namespace verip::strict
