#include "defence/published/s_dv/s_dv.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"
#include "defence/shared/suspects.hpp"

namespace verip::s_dv {
namespace {

constexpr std::size_t max_request = QueryRelay::max_size / 8 - 1;

// A predecessor knows its distance to the advertiser, and the check needs the distance from there.
void require_symmetric_costs(const Field& table, const Manifest& manifest) {
  const auto is_ordinary = [](const RouterDescription& router) {
    return router.public_key && !router.trusted;
  };
  if (std::ranges::none_of(manifest.description().routers, is_ordinary)) return;
  for (const LinkDescription& link : manifest.description().links) {
    if (std::ranges::count(link.ends, link.ends[0].cost, &LinkEnd::cost) == std::ssize(link.ends))
      continue;
    table.fail(
        fmt::format("s-dv with ordinary routers needs each link to cost the same at all its ends, "
                    "and {} does not",
                    fmt::join(link.subnets, ", ")));
  }
}

}  // namespace

DefenceKind kind() {
  return keyed_kind("s-dv", "trusted routers ask each other whether a route adds up",
                    configure_attribute_defence<SDv>);
}

Settings SDv::read_settings(const Field& table, const RouterConfig& router) {
  table.allow_only({"indicator", "attack_probability", "query_timeout", "plain_routers"});
  require_symmetric_costs(table, *router.manifest);
  Settings settings{.plain_routers = read_plain_routers(table)};
  if (const auto field = table.find("indicator"))
    settings.indicator = field->choice<Settings::Indicator>({"smoothed", "printed", "off"});
  if (const auto field = table.find("query_timeout"))
    settings.query_timeout = field->seconds(0.01, 60);
  if (const auto field = table.find("attack_probability")) {
    for (const Field& member : field->members()) {
      const auto neighbour = router.manifest->find(member.key());
      if (!neighbour)
        member.fail(unknown_name("router", member.key(),
                                 router.manifest->names(router.manifest->routers())));
      settings.attack_probability[*neighbour] = member.number(0, 1);
    }
  }
  return settings;
}

Bytes Attribute::encode() const {
  ByteWriter writer;
  writer.u8(metric.value());
  if (predecessor) writer.u64(raw(*predecessor));
  return writer.take();
}

SDv::SDv(DefenceContext& context, const Settings& settings)
    : AttributeDefence(context, {Protocol::s_dv, settings.plain_routers}),
      settings_(settings),
      queries_(context, Protocol::s_dv, settings.query_timeout,
               [this](RouterId, ByteView request) { return reply_to(request); }) {}

// RIP's authentication is the paper's authenticity check, and withdrawals never come here.
// ProofValidator is its admission check, and a held route is one in its temporary table.
Verdict SDv::judge(const Claim& claim) {
  if (!claim.neighbour.router) return refuse_unlisted_neighbour(claim.neighbour);
  const RouterId sender = *claim.neighbour.router;
  Verdict verdict;
  if (claim.entry.metric == Metric::connected() &&
      !manifest().ownership().owns(sender, claim.entry.prefix)) {
    verdict = Verdict::refuse_and_alert(
        fmt::format("{} claims to originate a prefix that is not its own", manifest().name(sender)),
        {manifest().name(sender)});
  } else if (!manifest().router(sender).public_key || (is_trusted(self()) && !is_trusted(sender))) {
    verdict = AttributeDefence::judge(claim);
  }
  // A conflict counts against a neighbour only once convergence cannot explain it.
  History& history = history_[claim.neighbour.id];
  if (verdict.kind == Verdict::Kind::accept && claim.entry.metric != claim.accepted_metric)
    ++history.consistent;
  if (verdict.alarming && claim.just_heard && ++history.inconsistent == 1) rank(claim.neighbour);
  return verdict;
}

void SDv::rank(const Neighbour& neighbour) {
  if (!is_trusted(self()) || settings_.indicator == Settings::Indicator::off || !neighbour.router)
    return;
  History& history = history_[neighbour.id];
  history.authentic = static_cast<double>(neighbour.updates);
  history.unauthentic = static_cast<double>(neighbour.unauthentic_packets);
  if (const auto given = settings_.attack_probability.find(*neighbour.router);
      given != settings_.attack_probability.end())
    history.attack_probability = given->second;
  // Only a neighbour with a recorded failure is demoted, or honest networks would get long routes.
  if (history.unauthentic + history.inconsistent > 0)
    context().set_distrust(
        neighbour.id,
        security_indicator(history, settings_.indicator == Settings::Indicator::smoothed));
}

void SDv::on_neighbour_lost(const Neighbour& neighbour) {
  history_.erase(neighbour.id);
  AttributeDefence::on_neighbour_lost(neighbour);
}

Attribute SDv::attribute_for(RouterId /*receiver*/, RouterId destination) const {
  const KnownRoute route = route_to_router(context(), destination);
  const auto next = route.neighbour ? route.neighbour->router : std::nullopt;
  if (!next) return {route.metric};
  if (is_trusted(*next)) return {route.metric, manifest().name_hash(*next)};
  const auto theirs = routes_.find(*next);
  if (theirs == routes_.end() || !theirs->second.contains(destination)) return {route.metric};
  return {route.metric, theirs->second.at(destination).attribute.predecessor};
}

RouteAttributes SDv::attributes_for(RouterId receiver) {
  RouteAttributes attributes;
  if (is_trusted(self())) return attributes;
  for (const RouterId router : manifest().routers()) {
    const Attribute attribute = attribute_for(receiver, router);
    if (attribute.metric.is_finite())
      attributes[raw(manifest().name_hash(router))] = attribute.encode();
  }
  return attributes;
}

// An empty Finding means that the predecessor has yet to be asked.
Finding SDv::check_self_consistency(RouterId neighbour, RouterId origin,
                                    const Attribute& attribute) const {
  if ((attribute.metric == Metric::connected()) != (origin == neighbour))
    return {.error = "calls itself that router"};
  if (!attribute.predecessor) return {attribute.metric};
  const auto predecessor = manifest().find(*attribute.predecessor);
  if (!predecessor || !is_trusted(*predecessor))
    return {.error = "names a predecessor that is not a trusted router"};
  if (*predecessor == self()) return {.error = "has that route from this router"};
  return {};
}

bool SDv::process_attributes(RouterId neighbour, const RouteAttributes& attributes) {
  std::map<RouterId, Route> before = std::exchange(routes_[neighbour], {});
  bool is_valid = true;
  for (const auto& [key, bytes] : attributes) {
    ByteReader reader(bytes);
    Attribute attribute{read_metric(reader)};
    if (!reader.at_end()) attribute.predecessor = wire::NameHash{reader.u64()};
    is_valid = is_valid && reader.finished();
    const auto origin = manifest().find(wire::NameHash{key});
    if (!origin || !reader.finished()) continue;
    Route& route = routes_[neighbour][*origin] = before[*origin];
    if (route.attribute == attribute) continue;
    route = {attribute, check_self_consistency(neighbour, *origin, attribute)};
    if (validator().needed(neighbour, *origin).is_finite()) request_proof(neighbour, *origin);
  }
  report_findings(neighbour);
  return is_valid;
}

void SDv::report_findings(RouterId neighbour) {
  Findings findings;
  for (const auto& [origin, route] : routes_[neighbour]) findings[origin] = route.finding;
  set_findings(neighbour, std::move(findings));
}

void SDv::request_proof(RouterId neighbour, RouterId origin) {
  AttributeDefence::request_proof(neighbour, origin);
  const auto found = routes_[neighbour].find(origin);
  if (found == routes_[neighbour].end()) return;
  Route& route = found->second;
  if (route.finding.proved.is_finite() ||
      check_self_consistency(neighbour, origin, route.attribute) != Finding())
    return;
  route.is_wanted = true;
  unasked_.insert(neighbour);
  context().wake_by(context().now());
}

// A request names the advertiser and then the destinations. The reply is a metric for each.
void SDv::request_distances(RouterId neighbour) {
  std::map<RouterId, std::map<RouterId, Attribute>> by_predecessor;
  for (const auto& [origin, route] : routes_[neighbour]) {
    const auto predecessor = route.is_wanted && route.attribute.predecessor
                                 ? manifest().find(*route.attribute.predecessor)
                                 : std::nullopt;
    if (predecessor && by_predecessor[*predecessor].size() < max_request)
      by_predecessor[*predecessor][origin] = route.attribute;
  }
  for (const auto& entry : by_predecessor) {
    ByteWriter request;
    write_router(request, manifest(), neighbour);
    for (const auto& [origin, attribute] : entry.second) write_router(request, manifest(), origin);
    queries_.ask({neighbour, entry.first}, request.take(),
                 [this, neighbour, entry](std::optional<ByteView> reply) {
                   return process_distances(neighbour, entry.first, entry.second, reply);
                 });
  }
}

std::optional<Bytes> SDv::reply_to(ByteView request) const {
  Bytes reply;
  ByteReader reader(request);
  while (!reader.at_end()) {
    const auto router = read_router(reader, manifest());
    reply.push_back((router ? distance_to(*router) : Metric::infinity()).value());
  }
  return reader.ok() && !reply.empty() ? std::optional(reply) : std::nullopt;
}

bool SDv::process_distances(RouterId neighbour, RouterId predecessor,
                            const std::map<RouterId, Attribute>& asked,
                            std::optional<ByteView> reply) {
  if (reply && reply->size() != asked.size() + 1) return false;
  const std::string& its_name = manifest().name(predecessor);
  std::size_t position = 0;
  for (const auto& [origin, attribute] : asked) {
    ++position;
    const auto route = routes_[neighbour].find(origin);
    if (route == routes_[neighbour].end() || route->second.attribute != attribute) continue;
    route->second = {attribute,
                     {.error = fmt::format("its predecessor {} does not answer", its_name)}};
    if (!reply) continue;
    const Metric back(reply->front());
    const Metric onward((*reply)[position]);
    route->second.finding =
        is_consistent(attribute.metric, onward, back)
            ? Finding{attribute.metric}
            : Finding{.error =
                          fmt::format("its predecessor {} has metric {} to it, and {} to there",
                                      its_name, back, onward)};
  }
  unasked_.insert(neighbour);  // More routes may have become wanted meanwhile.
  context().wake_by(context().now());
  report_findings(neighbour);
  return true;
}

void SDv::advance() {
  queries_.advance();
  for (const RouterId neighbour : std::exchange(unasked_, {})) request_distances(neighbour);
  if (context().now() >= next_ranking_) {
    next_ranking_ = context().now() + context().config().timers.update;
    for (const Neighbour* neighbour : context().links().neighbours().all()) rank(*neighbour);
  }
  context().wake_by(next_ranking_);
}

}  // namespace verip::s_dv
