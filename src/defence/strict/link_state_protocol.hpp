// The part of strict that checks nobody. It originates this router's LSA, floods the others', keeps
// the live graph up to date, sends packet digests, and answers probes and route queries. Changes
// are gathered and acted on in on_timer(). The class Strict, in strict.cpp, adds the checks.
#pragma once

#include "defence/strict/adjacency_monitor.hpp"
#include "defence/strict/probes.hpp"
#include "defence/strict/route_queries.hpp"
#include "defence/strict/sender_authentication.hpp"

namespace verip::strict {

// The simulator's attacker derives from this class too, hence the virtual base.
class LinkStateProtocol : public virtual Defence, protected LinkStateDatabase::Client {
 public:
  explicit LinkStateProtocol(DefenceContext& context);

  void on_neighbour_found(const Neighbour& neighbour) override;
  void on_neighbour_lost(const Neighbour& neighbour) override;
  Reception on_message(const Message& message) override;
  void on_timer() override;

 protected:
  void on_lsa_changed(RouterId origin) override;
  // Once an update interval.
  virtual void on_round() {}
  virtual void on_paths_changed(LiveGraph& /*before*/) {}
  virtual void on_route_query(const RouteQueries::Query& /*query*/) {}
  virtual void on_route_reply(RouterId /*sender*/, const RouteQueries::Query& /*reply*/) {}
  virtual void on_probe_arrived(RouterId /*destination*/, SessionId /*session*/) {}
  // Virtual only so that the simulator's attackers can originate a false LSA.
  virtual void originate() { database_.originate(state_.own); }

  SharedState& state() { return state_; }
  const SharedState& state() const { return state_; }
  Probes& probes() { return probes_; }
  RouteQueries& route_queries() { return route_queries_; }
  SenderAuthentication& sender_authentication() { return sender_authentication_; }
  // The first number for LSAs and probe sessions. It rises with every start of the router.
  std::uint64_t first_number() const { return first_number_; }

 private:
  void schedule_scan();
  void schedule_rebuild();
  std::unique_ptr<LiveGraph> build_graph() const;

  DefenceContext& context_;
  std::uint64_t first_number_;
  ReliableChannel channel_;
  LinkStateDatabase database_;
  SharedState state_;
  AdjacencyMonitor adjacency_monitor_;
  SenderAuthentication sender_authentication_;
  Probes probes_;
  RouteQueries route_queries_;
  bool needs_scan_ = true;
  // Limits rebuilds, since a graph with other paths has every offer judged again.
  TokenBucket rebuilds_{32, 100ms};
  Time next_rebuild_ = never;
  Time next_round_;
};

}  // namespace verip::strict
