// What is broken in a network at one moment. The simulator and the lab both keep one as they play
// a scenario's failures, and GroundTruth reads it. Failures may overlap, so they are counted.
#pragma once

#include <map>

#include "manifest/distances.hpp"
#include "research/scenario/scenario.hpp"

namespace verip {

class NetworkState {
 public:
  enum class Change : std::uint8_t { begins, ends };

  // `wiring` must outlive this object.
  explicit NetworkState(const Manifest& wiring);
  // With the scenario's failures that never end.
  static NetworkState lasting(const Manifest& wiring, const Scenario& scenario);

  void change_outage(LinkId link, Change change);  // A loss of carrier.
  // For one of the links that the failure concerns.
  void change_failure(const LinkFailure& failure, LinkId link, Change change);
  void change_hang(RouterId router, Change change);

  bool has_carrier(LinkId link) const { return outages_[raw(link)] == 0; }
  bool is_hung(RouterId router) const { return hangs_[raw(router)] > 0; }
  // Whether what the router sends on the link is lost, whatever the carrier says.
  bool is_muted(RouterId router, LinkId link) const {
    return is_hung(router) || (!mutes_.empty() && mutes_.contains({router, link}));
  }
  bool can_send(RouterId router, LinkId link) const {
    return has_carrier(link) && !is_muted(router, link);
  }
  // The link's ends that can send. Any two of them can route through each other.
  std::size_t working_ends(LinkId link) const;
  // The hops that work in both directions. RIP needs both: updates go one way, traffic the other.
  PathFilter live_paths() const;

 private:
  const Manifest& wiring_;
  std::vector<int> outages_;  // By link.
  std::vector<int> hangs_;    // By router.
  std::map<std::pair<RouterId, LinkId>, int> mutes_;
};

}  // namespace verip
