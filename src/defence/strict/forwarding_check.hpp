// Finds the next hops that do not deliver, and has Detours avoid them.
//
// A probe session sends probes along one path, and ends when the first arrives. After a few losses
// it also sends route queries to the next hop, and after many it fails. Every router upstream of a
// blackhole loses probes, so the longer a router's route, the longer it waits: the router just
// before the blackhole acts first, and the others' probes then get through.
#pragma once

#include "defence/strict/probes.hpp"
#include "defence/strict/route_queries.hpp"

namespace verip::strict {

class ForwardingCheck {
 public:
  ForwardingCheck(SharedState& state, Probes& probes, RouteQueries& route_queries, Duration spacing,
                  SessionId first_session);

  void advance();
  void on_route_changed(const Prefix& prefix);
  void on_graph_changed(const LiveGraph& before);
  void on_route_query(const RouteQueries::Query& query);
  void on_route_reply(RouterId sender, const RouteQueries::Query& reply);
  // An echo or a receipt has shown that a probe arrived.
  void on_probe_arrived(RouterId destination, SessionId session);

 private:
  struct ProbeSession {
    // Starts the count of lost probes again.
    void restart_count();

    SessionId id{};
    Time next;
    bool was_triggered = false;  // By another router's route query or detour.
    int sent = 0;
    int sent_since_query = 0;
    int restarts = 0;
    Metric claim;
    Metric highest_claim = Metric::connected();
    std::optional<bool> passes_plain_routers;
    Time last_sent;
    Time queried = never;    // When the last route query left, if it took the probed link.
    bool was_heard = false;  // The next hop had acknowledged that query when the last probe left.
    Time confirmed;          // When the next hop last replied that it has the route.
  };
  // Of a path that lost probes until we sent a route query, as an on-off blackhole would.
  struct FlapHistory {
    int flaps = 0;
    Time until;
    Time next_session;
  };

  std::optional<ProbePath> path_in_use(RouterId destination, Family family) const;
  std::optional<Metric> claim_on(const ProbePath& path) const;
  bool can_probe(const ProbePath& path) const;
  bool may_be_filtered(const ProbePath& path) const;
  bool is_covert(const ProbePath& path) const;
  void start(const ProbePath& path, bool was_triggered = false);
  void start_all_through(const ProbePath& failing);
  void probe_destination(RouterId destination, Random& random);
  void probe_due_destinations();
  void start_round();
  void follow_detours(RouterId destination, const std::set<RouterId>& newly_avoided);
  void step_sessions();
  // Sends the session's next probe. False if the session is over.
  bool step(const ProbePath& path, ProbeSession& session);
  bool carries_queries(const Neighbour& neighbour) const;
  Detours::Evidence evidence_of(const ProbePath& path, const ProbeSession& session) const;
  int probes_allowed(const ProbePath& path, Metric claim) const;

  SharedState& state_;
  Probes& probes_;
  RouteQueries& route_queries_;
  Duration spacing_;
  Detours detours_;
  std::uint64_t next_session_id_;
  std::map<ProbePath, ProbeSession> sessions_;
  std::map<ProbePath, FlapHistory> flap_histories_;
  std::map<ProbePath, Time> delivered_;  // When a probe last arrived, in this round.
  std::map<Adjacency, Time> last_sweep_;
  std::set<std::pair<RouterId, Family>> rerouted_;
  std::vector<Time> probe_due_;  // By destination router.
  Time next_due_check_;
  Time next_round_;
  Time next_step_ = never;
};

}  // namespace verip::strict
