// Which costs a router can honestly advertise on a link: Mittal and Vigna, "Sensor-Based Intrusion
// Detection for Intra-Domain Distance-Vector Routing", 2002, §5.2.
#pragma once

#include <map>

#include "manifest/distances.hpp"

namespace verip::sensor {

// Where the routes to a prefix end.
struct Destination {
  std::vector<RouterId> owners;
  std::optional<LinkId> link;  // If the prefix is a link's subnet. No path crosses that link.
  // False if the owner may originate it at any metric: in a range, a summary, or redistributed.
  bool starts_at_one = false;

  friend auto operator<=>(const Destination&, const Destination&) = default;
};

Destination destination_of(const Manifest& manifest, const Prefix& prefix);

// One link of a path, and the router at its far end.
struct Step {
  LinkId link{};
  RouterId router{};

  friend auto operator<=>(const Step&, const Step&) = default;
};
using Path = std::vector<Step>;

enum class CostClass : std::uint8_t { optimal, suboptimal, impossible };

// The paths without a loop from one router to one destination, leaving out those that split horizon
// forbids it to advertise on `link`. There can be exponentially many, so each search is bounded.
class PathSet {
 public:
  static constexpr std::size_t max_paths = 8;  // Of one cost.
  static constexpr std::size_t max_search_steps = 20'000;

  struct OfOneCost {
    std::vector<Path> paths;
    bool is_complete = true;  // Otherwise there may be more.
  };

  PathSet(const Manifest& manifest, RouterId router, LinkId link, const Destination& destination);

  Metric optimal() const { return to_go_.at(raw(router_)); }
  // A cost is impossible only where that is certain. 16 is sub-optimal.
  CostClass classify(Metric cost);
  const OfOneCost& with_cost(Metric cost);
  const Destination& destination() const { return destination_; }

 private:
  void search(RouterId at, int left, Path& path, OfOneCost& found);
  // Split horizon forbids only the first step: on a shared LAN, another router may cross it later.
  bool may_use(RouterId from, LinkId link) const {
    return (from != router_ || link != link_) && link != destination_.link;
  }

  const Manifest& manifest_;
  RouterId router_;
  LinkId link_;
  Destination destination_;
  std::vector<Metric> to_go_;  // By router: its least metric for the destination.
  std::map<Metric, OfOneCost> by_cost_;
  std::size_t steps_left_ = 0;
};

// Computes distances and path sets on demand, and caches a bounded number of them.
class CostModel {
 public:
  explicit CostModel(const Manifest& manifest) : manifest_(manifest) {}

  const Manifest& manifest() const { return manifest_; }
  // Over every link, split horizon or not. Nothing honest is below these.
  const Distances& distances_from(RouterId router);
  // Valid until the next call.
  PathSet& paths(RouterId router, LinkId link, const Destination& destination);

 private:
  const Manifest& manifest_;
  std::map<RouterId, Distances> distances_;
  std::map<std::tuple<RouterId, LinkId, Destination>, PathSet> paths_;
};

}  // namespace verip::sensor
