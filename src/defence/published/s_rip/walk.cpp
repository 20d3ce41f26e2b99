#include "defence/published/s_rip/walk.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "defence/published/shared/query_relay.hpp"

namespace verip::s_rip {
namespace {

using Kind = Finding::Kind;

// The paper's links all cost 1. Ours cost what the manifest says, and may run in parallel.
std::vector<Metric> costs_between(const Manifest& manifest, RouterId from, RouterId to) {
  std::vector<Metric> costs;
  for (const LinkId link : manifest.links_between(from, to))
    costs.push_back(manifest.link(link).end_of(from)->cost);
  return costs;
}

}  // namespace

Finding Walk::step(const Checker& checker, const Answer& answer, bool hears_previous,
                   double reputation) {
  if (auto finding = compare_with_previous(checker, answer, hears_previous))
    return std::move(*finding);
  last_metric_ = answer.metric;
  confidence_.add(reputation);

  if (answer.next_hop) return follow(checker, *answer.next_hop);
  // §3.2, prefix authentication. The sealed reply to our nonce has authenticated the router.
  const RouterId asked = path_.back();
  if (checker.manifest.ownership().owns(asked, prefix_)) return {Kind::pass};
  return {Kind::falsehood,
          fmt::format("{} says that it originates the prefix, which the manifest does not allow",
                      checker.manifest.name(asked)),
          {asked}};
}

std::optional<Finding> Walk::compare_with_previous(const Checker& checker, const Answer& answer,
                                                   bool hears_previous) const {
  const RouterId asked = path_.back();
  const std::string& name = checker.manifest.name(asked);
  if (path_.size() == 1) {
    if (answer.metric == last_metric_) return std::nullopt;
    return Finding{Kind::stale,
                   fmt::format("{} advertises metric {}, but has {} when asked", name, last_metric_,
                               answer.metric),
                   {asked}};
  }

  const RouterId previous = path_[path_.size() - 2];
  const auto adds_up = [&](Metric cost) { return answer.metric + cost == last_metric_; };
  if (hears_previous &&
      std::ranges::any_of(costs_between(checker.manifest, previous, asked), adds_up)) {
    return std::nullopt;
  }
  std::string objection =
      answer.metric.is_finite() ? fmt::format("has metric {}", answer.metric) : "has no route";
  if (!hears_previous) objection = "does not hear it";
  return Finding{Kind::conflict,
                 fmt::format("{} claims metric {} through {}, which {}",
                             checker.manifest.name(previous), last_metric_, name, objection),
                 {previous, asked}};
}

// Self-consistency of the named next hop, loop detection, and the size of the window.
Finding Walk::follow(const Checker& checker, wire::NameHash named) {
  const Manifest& manifest = checker.manifest;
  const RouterId asked = path_.back();
  const std::string& name = manifest.name(asked);
  const auto next = manifest.find(named);
  if (!next)
    return {Kind::falsehood,
            fmt::format("{} names a next hop that is not in the manifest", name),
            {asked}};
  if (manifest.links_between(asked, *next).empty()) {
    return {Kind::falsehood,
            fmt::format("{} names {} as its next hop, but no link joins them", name,
                        manifest.name(*next)),
            {asked}};
  }
  // Honest routers echo our own routes over parallel links, so this one blames nobody.
  if (*next == checker.self)
    return {Kind::unverifiable,
            fmt::format("the route of {} leads back through this router", name)};
  if (std::ranges::count(path_, *next) != 0 || path_.size() == QueryRelay::max_path) {
    return {Kind::conflict,
            fmt::format("the route loops: {} leads back to {}", name, manifest.name(*next)),
            {asked, *next}};
  }

  // The advertiser's own answer is never enough, however high its reputation (§4.2).
  if (path_.size() > 1 && confidence_.reaches(checker.settings.high_threshold)) return {Kind::pass};
  if (!manifest.router(*next).public_key) return end_at_plain_router(checker, *next);
  path_.push_back(*next);
  return {Kind::ask_next};
}

// A plain router cannot be asked, but it cannot have advertised less than 1, or less than 2 for
// another's prefix.
Finding Walk::end_at_plain_router(const Checker& checker, RouterId plain) const {
  const Manifest& manifest = checker.manifest;
  if (checker.settings.plain_routers == PlainRouters::refuse) {
    return {Kind::unverifiable,
            fmt::format("the route passes {}, which does not run s-rip", manifest.name(plain))};
  }
  const RouterId asked = path_.back();
  const Metric least(manifest.ownership().owns(plain, prefix_) ? 1 : 2);
  if (last_metric_ >= least + std::ranges::min(costs_between(manifest, asked, plain)))
    return {Kind::pass};
  return {Kind::falsehood,
          fmt::format("{} claims metric {} through {}, which cannot be so close",
                      manifest.name(asked), last_metric_, manifest.name(plain)),
          {asked, plain}};
}

}  // namespace verip::s_rip
