#include "sensor/placement.hpp"

#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "manifest/distances.hpp"

namespace verip::sensor {
namespace {

constexpr std::size_t max_routers_to_place = 5000;
// Steps of path-following after which no new beginning or swap is tried: a few seconds.
constexpr std::uint64_t work_for_improving = 200'000'000;
constexpr std::uint64_t work_at_most = 3'000'000'000;

class Placer {
 public:
  explicit Placer(const Manifest& manifest)
      : manifest_(manifest),
        watched_(manifest.routers().size()),
        reached_(manifest.routers().size()) {
    for (const RouterId router : manifest.routers()) distances_.emplace_back(manifest, router);
  }

  Placement run(std::size_t count) {
    std::vector<LinkId> first_links;
    for (std::size_t index = 0; index < manifest_.link_count(); ++index)
      first_links.push_back(id_at<LinkId>(index));
    std::ranges::stable_sort(first_links, std::greater(),
                             [this](LinkId link) { return links_around(link); });
    Placement best;
    for (const LinkId first : first_links) {
      std::vector<LinkId> links{first};
      while (links.size() < std::min(count, manifest_.link_count())) add_best(links);
      improve(links);
      if (const std::size_t covered = score(links); covered > best.verifiable)
        best = {links, covered};
      if (work_ > work_for_improving || count >= manifest_.link_count()) break;
    }
    for (const Distances& from : distances_) best.pairs += from.within(Metric(15)).size() - 1;
    std::ranges::sort(best.links);
    return best;
  }

 private:
  std::size_t links_around(LinkId link) const {
    std::size_t count = 0;
    for (const LinkEnd& end : manifest_.link(link).ends)
      count += manifest_.links_of(end.router).size();
    return count;
  }

  // From each router, follows the watched links that lie on its shortest paths.
  std::size_t score(const std::vector<LinkId>& links) {
    std::vector<RouterId> touched;
    for (const LinkId link : links) {
      for (const LinkEnd& end : manifest_.link(link).ends) {
        if (watched_[raw(end.router)].empty()) touched.push_back(end.router);
        watched_[raw(end.router)].push_back(link);
      }
    }
    std::size_t covered = 0;
    for (const RouterId from : touched) covered += reach_from(from);
    for (const RouterId router : touched) watched_[raw(router)].clear();
    if (work_ > work_at_most)
      throw Error(
          "that many sensors on so large a network would take too long to place; ask for fewer");
    return covered;
  }

  std::size_t reach_from(RouterId from) {
    const Distances& distances = distances_[raw(from)];
    queue_.assign(1, from);
    reached_[raw(from)] = ++search_;
    for (std::size_t i = 0; i < queue_.size(); ++i) {
      const RouterId at = queue_[i];
      for (const LinkId id : watched_[raw(at)]) {
        const LinkDescription& link = manifest_.link(id);
        const Metric onward = distances.to(at) + link.end_of(at)->cost;
        for (const LinkEnd& end : link.ends) {
          ++work_;
          if (onward.is_finite() && distances.to(end.router) == onward &&
              std::exchange(reached_[raw(end.router)], search_) != search_)
            queue_.push_back(end.router);
        }
      }
    }
    return queue_.size() - 1;
  }

  std::size_t add_best(std::vector<LinkId>& links) {
    std::vector<bool> is_taken(manifest_.link_count());
    for (const LinkId link : links) is_taken[raw(link)] = true;
    std::pair<std::size_t, std::size_t> best_rank;
    LinkId best{};
    links.emplace_back();
    for (std::size_t index = 0; index < is_taken.size(); ++index) {
      if (is_taken[index]) continue;
      links.back() = id_at<LinkId>(index);
      const auto rank = std::pair(score(links), links_around(links.back()));
      if (rank > best_rank) std::tie(best_rank, best) = std::pair(rank, links.back());
    }
    links.back() = best;
    return best_rank.first;
  }

  // Takes out the oldest link and adds the best, until a whole round gains nothing.
  void improve(std::vector<LinkId>& links) {
    std::size_t covered = score(links);
    for (std::size_t idle = 0; idle < links.size() && work_ <= work_for_improving; ++idle) {
      links.erase(links.begin());
      if (const std::size_t now = add_best(links); std::exchange(covered, now) < now) idle = 0;
    }
  }

  const Manifest& manifest_;
  std::vector<Distances> distances_;
  std::vector<std::vector<LinkId>> watched_;  // By router.
  std::vector<std::uint64_t> reached_;        // By router: the last search that got there.
  std::vector<RouterId> queue_;
  std::uint64_t search_ = 0;
  std::uint64_t work_ = 0;
};

}  // namespace

Placement place_sensors(const Manifest& manifest, std::size_t count) {
  if (manifest.routers().size() > max_routers_to_place)
    throw Error(
        fmt::format("sensors can be placed among at most {} routers", max_routers_to_place));
  return Placer(manifest).run(count);
}

}  // namespace verip::sensor
