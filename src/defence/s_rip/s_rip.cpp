#include "defence/s_rip/s_rip.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"
#include "defence/shared/suspects.hpp"

namespace verip::s_rip {
namespace {

// Checks add up metrics exactly, so here the manifest's costs are more than lower bounds.
void require_manifest_costs(const Field& settings, const RouterConfig& router) {
  const Manifest& manifest = *router.manifest;
  for (const InterfaceConfig& interface : router.interfaces) {
    const auto own_link =
        interface.subnet ? manifest.link_with(router.self, *interface.subnet) : std::nullopt;
    const auto has_its_cost = [&](LinkId link) {
      return own_link.value_or(link) == link &&
             manifest.link(link).end_of(router.self)->cost == interface.cost;
    };
    if (interface.cost == Metric(1) ||
        std::ranges::any_of(manifest.links_of(router.self), has_its_cost))
      continue;
    settings.fail(fmt::format(
        "s-rip needs the manifest to state every cost, but it lacks cost {} of interface {}",
        interface.cost, in_quotes(interface.name)));
  }
}

// A router must advertise just what its table holds, or its answers contradict its updates.
void require_plain_metrics(const Field& settings, const RouterConfig& router) {
  const auto changes_metric = [](const Rule& rule) {
    return rule.set_metric || rule.add_metric != Metric(0);
  };
  for (const InterfaceConfig& interface : router.interfaces) {
    if (interface.offset_out == Metric(0) && interface.summaries.empty() &&
        !interface.auto_summary && !interface.send.v1 &&
        !find_policy_with(interface.import_policy, changes_metric) &&
        !find_policy_with(interface.export_policy, changes_metric)) {
      continue;
    }
    settings.fail(
        fmt::format("s-rip cannot check summaries, version 1, offset_out or policies that change "
                    "metrics, and interface {} has one of them",
                    in_quotes(interface.name)));
  }
}

DefenceFactory configure(const Field& table, const RouterConfig& router) {
  const Settings settings = read_settings(table);
  require_manifest_costs(table, router);
  require_plain_metrics(table, router);
  return [settings](DefenceContext& context) { return std::make_unique<SRip>(context, settings); };
}

}  // namespace

DefenceKind kind() {
  return {.name = "s-rip",
          .summary = "ask the routers along a route whether it adds up",
          .needs_manifest = true,
          .needs_keys = true,
          .uses_side_channel = true,
          .configure = configure};
}

Answer truthful_answer(const DefenceContext& context, const Prefix& prefix) {
  const auto route = context.route(prefix);
  if (!route) return {};
  if (!route->neighbour) return {route->metric};
  return {route->metric, wire::hash_name(context.links().name_of(*route->neighbour))};
}

SRip::SRip(DefenceContext& context, const Settings& settings)
    : context_(context),
      settings_(settings),
      reputations_(settings),
      courier_(
          context, 2 * settings.query_timeout, [this](const Query& query) { return answer(query); },
          [this](RouterId sender, const Reply& reply) { checks_.take_reply(sender, reply); }),
      checks_(context, settings_, reputations_, courier_) {}

Verdict SRip::judge(const Claim& claim) {
  if (settings_.checks_are_off()) return Verdict::accept();
  if (!claim.neighbour.router) return refuse_stranger(claim.neighbour);
  const RouterId advertiser = *claim.neighbour.router;
  if (auto refusal = check_self_consistency(claim, advertiser)) return std::move(*refusal);

  const Manifest& manifest = context_.manifest();
  if (!manifest.router(advertiser).public_key) {
    if (settings_.plain_routers == PlainRouters::accept) return Verdict::accept();
    return Verdict::refuse(fmt::format("{} does not run s-rip", manifest.name(advertiser)));
  }

  const Standing standing = reputations_.standing(advertiser, context_.now());
  if (claim.entry.metric == Metric::connected()) {
    // Without the thesis's challenge, RIP's own authentication vouches for the sender.
    if (!settings_.challenge && standing != Standing::low) return Verdict::accept();
  } else if (standing == Standing::high && settings_.high_reputation == HighReputation::trust) {
    return Verdict::accept();
  }
  return checks_.verdict_on(claim, advertiser);
}

// §3.1 and §3.2: what can be told from the entry and the manifest alone.
std::optional<Verdict> SRip::check_self_consistency(const Claim& claim, RouterId advertiser) {
  const Manifest& manifest = context_.manifest();
  const wire::Entry& entry = claim.entry;
  const std::vector<RouterId> owners = manifest.ownership().owners(entry.prefix);
  if (owners.empty()) return refuse_phantom(context_, claim);

  const std::string& name = manifest.name(advertiser);
  const auto& link = claim.neighbour.attachment->link;
  std::string falsehood;
  if (entry.metric == Metric::connected() && std::ranges::count(owners, advertiser) == 0) {
    falsehood =
        fmt::format("{} claims to originate a prefix of {}", name, manifest.name(owners[0]));
  } else if (!entry.next_hop.is_unspecified() && link &&
             !manifest.router_at(*link, entry.next_hop)) {
    falsehood = fmt::format("{} names next hop {}, which is no router in the manifest", name,
                            entry.next_hop);
  } else {
    return std::nullopt;
  }
  reputations_.record(advertiser, Conduct::incorrect, context_.now());
  return Verdict::refuse_and_alert(std::move(falsehood), {name});
}

Reply SRip::answer(const Query& query) const {
  const auto previous = context_.manifest().find(query.previous);
  Reply reply{query.nonce, previous && context_.links().neighbour_that_is(*previous)};
  for (const Prefix& prefix : query.prefixes)
    reply.answers.push_back(truthful_answer(context_, prefix));
  return reply;
}

}  // namespace verip::s_rip
