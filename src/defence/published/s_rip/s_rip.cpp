#include "defence/published/s_rip/s_rip.hpp"

#include "base/format.hpp"
#include "defence/published/shared/requirements.hpp"
#include "defence/shared/suspects.hpp"

namespace verip::s_rip {
namespace {

DefenceFactory configure(const Field& table, const RouterConfig& router) {
  const Settings settings = read_settings(table);
  require_exact_metrics("s-rip", table, router);
  return [settings](DefenceContext& context) { return std::make_unique<SRip>(context, settings); };
}

}  // namespace

DefenceKind kind() {
  return keyed_kind("s-rip", "ask the routers along a route whether it adds up", configure);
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
      query_relay_(context, Protocol::s_rip, QueryRelay::Routing::strict,
                   2 * settings.query_timeout, *this),
      checks_(context, settings_, reputations_, query_relay_) {}

Verdict SRip::judge(const Claim& claim) {
  if (settings_.checks_are_off()) return Verdict::accept();
  if (!claim.neighbour.router) return refuse_unlisted_neighbour(claim.neighbour);
  const RouterId advertiser = *claim.neighbour.router;
  if (auto refusal = check_self_consistency(claim, advertiser)) return std::move(*refusal);

  const Manifest& manifest = context_.manifest();
  if (!manifest.router(advertiser).public_key) {
    if (settings_.plain_routers == PlainRouters::accept) return Verdict::accept();
    return Verdict::refuse(fmt::format("{} does not run s-rip", manifest.name(advertiser)));
  }

  const Level level = reputations_.level(advertiser, context_.now());
  if (claim.entry.metric == Metric::connected()) {
    // Without the thesis's challenge, RIP's own authentication identifies the sender.
    if (!settings_.challenge && level != Level::low) return Verdict::accept();
  } else if (level == Level::high && settings_.high_reputation == HighReputation::trust) {
    if (claim.just_heard && claim.would_be_used) context_.tally("s-rip routes taken on trust");
    return Verdict::accept();
  }
  return checks_.verdict_on(claim, advertiser);
}

// §3.1 and §3.2: what can be told from the entry and the manifest alone.
std::optional<Verdict> SRip::check_self_consistency(const Claim& claim, RouterId advertiser) {
  const Manifest& manifest = context_.manifest();
  const wire::Entry& entry = claim.entry;
  const std::vector<RouterId> owners = manifest.ownership().owners(entry.prefix);
  if (owners.empty()) return refuse_unowned_prefix(context_, claim);

  const std::string& name = manifest.name(advertiser);
  const auto& link = claim.neighbour.rip_interface->link;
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
  reputations_.record(advertiser, Behaviour::incorrect, context_.now());
  return Verdict::refuse_and_alert(std::move(falsehood), {name});
}

std::optional<Bytes> SRip::answer(RouterId /*asker*/, ByteView question) {
  const auto query = decode_query(question);
  if (!query) return std::nullopt;
  const auto previous = context_.manifest().find(query->previous);
  Reply reply{previous && context_.links().neighbour_that_is(*previous)};
  for (const Prefix& prefix : query->prefixes)
    reply.answers.push_back(truthful_answer(context_, prefix));
  return encode(reply);
}

bool SRip::process_answer(RouterId sender, Nonce nonce, ByteView answer) {
  const auto reply = decode_reply(answer);
  if (reply) checks_.process_reply(sender, nonce, *reply);
  return reply.has_value();
}

}  // namespace verip::s_rip
