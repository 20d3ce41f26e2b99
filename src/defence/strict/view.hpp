// What the parts of strict share.
#pragma once

#include "defence/strict/ledger.hpp"
#include "defence/strict/live_graph.hpp"

namespace verip::strict {

struct View {
  // Null unless it counts.
  std::shared_ptr<const Statement> statement_of(RouterId router) const {
    return graph->counts(router) ? ledger.statement(router) : nullptr;
  }
  const std::string& name(RouterId router) const { return context.manifest().name(router); }
  Duration interval() const { return context.config().timers.update; }
  // Call after changing `own`.
  void own_changed() {
    has_news = true;
    context.wake_by(context.now());
  }

  DefenceContext& context;
  ReliableChannel& channel;
  Ledger& ledger;
  std::unique_ptr<LiveGraph> graph;
  Statement own;
  bool has_news = true;
};

}  // namespace verip::strict
