#include "defence/topology/topology.hpp"

#include <map>

#include "base/format.hpp"
#include "defence/shared/suspects.hpp"
#include "manifest/distances.hpp"

namespace verip::topology {
namespace {

class Topology final : public Defence {
 public:
  explicit Topology(DefenceContext& context) : context_(context) {}

  Verdict judge(const Claim& claim) override {
    if (!claim.neighbour.router) return refuse_unlisted_neighbour(claim.neighbour);
    const Manifest& manifest = context_.manifest();
    const std::vector<RouterId> owners = manifest.ownership().owners(claim.entry.prefix);
    if (owners.empty()) return refuse_unowned_prefix(context_, claim);

    const RouterId sender = *claim.neighbour.router;
    const Metric claimed = claim.entry.metric;
    if (claimed >= bounds_of(sender).around_us.to_nearest(owners))
      return check_next_hop(claim, owners);

    // An honest neighbour may echo our own route: over a parallel link, or without split horizon.
    const Metric least = bounds_of(sender).anywhere.to_nearest(owners);
    if (claimed >= least) {
      return Verdict::refuse(
          fmt::format("at metric {}, the route of {} can only lead back through this router",
                      claimed, manifest.name(sender)));
    }
    const std::string limit =
        least.is_finite() ? fmt::format("allows it no less than {}", least) : "gives it no path";
    return Verdict::refuse_and_alert(
        fmt::format("{} claims metric {}, but the manifest {} to a prefix of {}",
                    manifest.name(sender), claimed, limit, manifest.name(owners[0])),
        possible_origins(context_, claim));
  }

 private:
  struct Bounds {
    Distances around_us;  // In the graph without this router.
    Distances anywhere;
  };

  const Bounds& bounds_of(RouterId router) {
    if (const auto known = bounds_.find(router); known != bounds_.end()) return known->second;
    const Manifest& manifest = context_.manifest();
    Bounds bounds{Distances::avoiding(manifest, router, context_.self()),
                  Distances(manifest, router)};
    return bounds_.emplace(router, std::move(bounds)).first->second;
  }

  // Unchecked, the next-hop field could hand traffic to a router further away, or to nobody. The
  // field is only advice (RFC 2453 §4.4), so the route still works without it.
  Verdict check_next_hop(const Claim& claim, const std::vector<RouterId>& owners) {
    const auto& link = claim.neighbour.rip_interface->link;
    if (claim.entry.next_hop.is_unspecified() || !link) return Verdict::accept();
    const auto gateway = context_.manifest().router_at(*link, claim.entry.next_hop);
    if (gateway && claim.entry.metric >= bounds_of(*gateway).around_us.to_nearest(owners)) {
      return Verdict::accept();
    }
    wire::Entry amended = claim.entry;
    amended.next_hop = Address::unspecified(amended.prefix.family());
    return Verdict::amend(
        amended,
        fmt::format("next hop {} is ignored: the manifest has no router there that is so close",
                    claim.entry.next_hop));
  }

  DefenceContext& context_;
  std::map<RouterId, Bounds> bounds_;
};

DefenceFactory configure(const Field& settings, const RouterConfig& /*router*/) {
  settings.allow_only({});
  return make;
}

}  // namespace

std::unique_ptr<Defence> make(DefenceContext& context) {
  return std::make_unique<Topology>(context);
}

DefenceKind kind() {
  return {.name = "topology",
          .summary = "refuse what the manifest makes impossible",
          .needs_manifest = true,
          .configure = configure};
}

}  // namespace verip::topology
