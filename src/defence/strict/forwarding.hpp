// Finds the next hops that do not deliver.
//
// A trial is a series of probes along one way, and ends with the first that arrives. Everyone
// upstream of a blackhole sees it fail, so the longer a router's route, the longer it waits: the
// router just before the blackhole acts first, and the others' probes then get through.
#pragma once

#include "defence/strict/probes.hpp"
#include "defence/strict/prompts.hpp"

namespace verip::strict {

class Forwarding {
 public:
  Forwarding(View& view, Probes& probes, Prompts& prompts, Duration spacing, TrialId first_trial);

  void advance();
  void on_route_changed(const Prefix& prefix);
  // With the detours of the graph before.
  void on_graph_changed(const LiveGraph& before);
  void on_prompt(const Prompts::Question& question);
  void on_reply(RouterId sender, const Prompts::Question& reply);
  // An echo or a receipt.
  void on_arrival(RouterId destination, TrialId trial);

 private:
  struct Trial {
    // Starts the count of lost probes again.
    void extend();

    TrialId id{};
    Time next;
    bool was_prompted = false;
    int sent = 0;
    int sent_since_prompt = 0;
    int extensions = 0;
    Metric claim;
    Metric highest_claim = Metric::connected();
    std::optional<bool> passes_plain_routers;
    Time last_sent;
    Time confirmed;  // When the neighbour last stood by its route.
  };
  // A way that has delivered only once its next hop was prompted.
  struct Suspicion {
    int relapses = 0;
    Time until;
    Time next_trial;
  };

  std::optional<Way> way_in_use(RouterId destination, Family family) const;
  std::optional<Metric> claim_on(const Way& way) const;
  bool can_try(const Way& way) const;
  bool is_covert(const Way& way) const;
  void start(const Way& way, bool was_prompted = false);
  void start_all_through(const Way& failing);
  void take_turn(RouterId destination, Random& random);
  void start_routine();
  void start_round();
  void follow_detours(RouterId destination, const std::set<RouterId>& newly_avoided);
  void step_trials();
  // False once it has failed.
  bool step(const Way& way, Trial& trial);
  int probes_allowed(const Way& way, Metric claim) const;

  View& view_;
  Probes& probes_;
  Prompts& prompts_;
  Duration spacing_;
  Detours detours_;
  std::uint64_t next_trial_;
  std::map<Way, Trial> trials_;
  std::map<Way, Suspicion> suspicions_;
  std::map<Way, Time> delivered_;  // Within the last round.
  std::map<Adjacency, Time> last_sweep_;
  std::set<std::pair<RouterId, Family>> rerouted_;
  std::vector<Time> routine_;  // By destination: when its turn comes.
  Time next_routine_;
  Time next_round_;
  Time next_step_ = never;
};

}  // namespace verip::strict
