#include "defence/published/auxiliary/auxiliary.hpp"

#include "base/format.hpp"

namespace verip::auxiliary {
namespace {

enum class Kind : std::uint8_t { request = 1 };

constexpr std::uint64_t table_key = 0;
constexpr std::uint64_t aggregate_key = 1;
// The claims of one update share a check.
constexpr Duration request_pause = 10ms;
constexpr Duration answer_time = 4s;

std::string describe(Judgement judgement) {
  constexpr std::array<std::string_view, 5> errors = {
      "", "is not that router", "its next hop's table does not bear that out",
      "none of its neighbours is closer", "too many of its neighbours' tables disagree"};
  return std::string(errors[raw(judgement)]);
}

}  // namespace

DefenceKind kind() {
  return keyed_kind("auxiliary", "judge a neighbour by its own neighbours' signed tables",
                    configure_attribute_defence<Auxiliary>);
}

Settings Auxiliary::read_settings(const Field& table, const RouterConfig& router) {
  table.allow_only({"threshold", "metric_change", "interval", "lost_traffic", "freshness", "level",
                    "plain_routers"});
  Settings settings{.interval = router.timers.timeout,
                    .freshness = router.timers.timeout,
                    .plain_routers = read_plain_routers(table)};
  if (const auto field = table.find("threshold")) settings.threshold = field->integer(0, 1000);
  if (const auto field = table.find("metric_change"))
    settings.metric_change = static_cast<int>(field->integer(1, 16));
  if (const auto field = table.find("interval")) settings.interval = field->seconds(0, 1e6);
  if (const auto field = table.find("lost_traffic")) settings.watches_traffic = field->boolean();
  if (const auto field = table.find("freshness"))
    settings.freshness = field->seconds(3 * to_seconds(router.timers.update), 1e6);
  if (const auto field = table.find("level"))
    settings.confidential = field->choice({"packet", "information"}) == 1;
  return settings;
}

Auxiliary::Auxiliary(DefenceContext& context, const Settings& settings)
    : AttributeDefence(context, {Protocol::auxiliary, settings.plain_routers, true,
                                 settings.confidential ? AttributeSync::Protection::encryption
                                                       : AttributeSync::Protection::none}),
      settings_(settings),
      prober_(context, Protocol::auxiliary, 50ms),
      next_round_(context.now() + context.config().timers.update) {}

// The paper's second trigger for a check: the metric has changed by at least `metric_change`.
Verdict Auxiliary::judge(const Claim& claim) {
  const int change = std::abs(claim.entry.metric.value() - claim.accepted_metric.value());
  const bool is_slight =
      claim.accepted_metric.is_finite() && change > 0 && change < settings_.metric_change;
  return is_slight && claim.entry.metric > Metric::connected() ? Verdict::accept()
                                                               : AttributeDefence::judge(claim);
}

Rows Auxiliary::rows_for(RouterId /*reader*/, bool /*as_auxiliary*/) {
  Rows rows;
  for (const RouterId router : manifest().routers()) {
    const KnownRoute route = route_to_router(context(), router);
    const auto next = route.neighbour ? route.neighbour->router : std::nullopt;
    if (route.metric.is_finite())
      rows[manifest().name_hash(router)] = {route.metric,
                                            manifest().name_hash(next.value_or(self()))};
  }
  return rows;
}

const SignedTable* Auxiliary::sign(Rows rows) {
  const auto known = std::ranges::find(
      signed_, rows, [](const SignedTable& one) -> const Rows& { return one.table.rows; });
  if (known != signed_.end()) return &*known;
  const auto& key = context().config().private_key;
  if (!key) return nullptr;
  if (signed_.size() > 2 * peers_.size()) signed_.pop_front();
  Table table(manifest().name_hash(self()), context().wall_time(), std::move(rows));
  const crypto::Signature signature = key->sign(table.encoded);
  return &signed_.emplace_back(SignedTable{std::move(table), signature});
}

std::vector<const SignedTable*> Auxiliary::auxiliary_tables() const {
  std::vector<const SignedTable*> tables;
  for (const auto& [router, peer] : peers_) {
    // The last sixth of `freshness` is left for the difference from the asker's clock.
    if (peer.table &&
        peer.table->table.is_fresh(context().wall_time(), settings_.freshness * 5 / 6))
      tables.push_back(&*peer.table);
  }
  return tables;
}

RouteAttributes Auxiliary::attributes_for(RouterId receiver) {
  Peer& peer = peers_[receiver];
  RouteAttributes attributes;
  if (const SignedTable* own = sign(rows_for(receiver, true)))
    attributes[table_key] = own->encode();
  if (const auto nonce = std::exchange(peer.its_request, std::nullopt)) {
    std::vector<const SignedTable*> tables = auxiliary_tables();
    tables.insert(tables.begin(), sign(rows_for(receiver, false)));
    if (tables[0])
      peer.our_answer = ByteWriter().u64(*nonce).bytes(aggregate_tables(manifest(), tables)).take();
  }
  if (!peer.our_answer.empty()) attributes[aggregate_key] = peer.our_answer;
  return attributes;
}

Reception Auxiliary::process_message(const Message& message) {
  if (message.record.type != record_type(Protocol::auxiliary, Kind::request))
    return Reception::not_mine;
  if (const auto reception = channel().receive(message)) return *reception;
  if (message.record.value.size() != 8) return Reception::malformed;
  peers_[message.sender].its_request = ByteReader(message.record.value).u64();
  republish();
  return Reception::taken;
}

void Auxiliary::request_proof(RouterId neighbour, RouterId origin) {
  AttributeDefence::request_proof(neighbour, origin);
  request(neighbour);
}

void Auxiliary::request(RouterId neighbour) {
  Peer& peer = peers_[neighbour];
  const Time now = context().now();
  if (peer.requested != Time() &&
      now - peer.requested < (peer.our_request ? answer_time : request_pause))
    return;
  context().tally("auxiliary checks");
  peer.our_request = context().nonce();
  peer.requested = now;
  peer.next_check =
      now + context().jitter().between(settings_.interval * 3 / 4, settings_.interval);
  channel().post(neighbour, Kind::request, ByteWriter().u64(*peer.our_request).view());
}

// The paper's security rule 1: accept a message that is fresh, whole, and from the router it names.
bool Auxiliary::process_attributes(RouterId neighbour, const RouteAttributes& attributes) {
  Peer& peer = peers_[neighbour];
  const auto table = attributes.find(table_key);
  if (table == attributes.end()) {
    peer = {};
    set_findings(neighbour, {});
    return attributes.empty();
  }
  if (std::exchange(peer.raw_table, table->second) != table->second)
    peer.table = SignedTable::open(manifest(), table->second);
  if (peer.table && peer.table->table.owner != manifest().name_hash(neighbour)) peer.table.reset();

  const auto aggregate = attributes.find(aggregate_key);
  if (aggregate == attributes.end()) return peer.table.has_value();
  ByteReader reader(aggregate->second);
  if (peer.our_request != reader.u64()) return peer.table.has_value();
  peer.our_request.reset();
  return process_aggregate(neighbour, peer, reader.take_rest()) && peer.table;
}

std::vector<AuxiliaryNode> Auxiliary::auxiliary_nodes(RouterId sender,
                                                      std::span<const Table* const> tables,
                                                      RouterId origin,
                                                      wire::NameHash next_hop) const {
  std::map<RouterId, AuxiliaryNode> nodes;
  for (const LinkId id : manifest().links_of(sender)) {
    const LinkDescription& link = manifest().link(id);
    const bool seems_up = std::ranges::any_of(
        link.subnets, [&](const Prefix& subnet) { return context().route(subnet).has_value(); });
    for (const LinkEnd& end : link.ends) {
      if (end.router == sender || !manifest().router(end.router).public_key) continue;
      const wire::NameHash its_name = manifest().name_hash(end.router);
      const auto table = std::ranges::find(tables, its_name, &Table::owner);
      AuxiliaryNode& node =
          nodes
              .try_emplace(end.router, AuxiliaryNode{.is_next_hop = its_name == next_hop,
                                                     .is_destination = end.router == origin,
                                                     .costs = {}})
              .first->second;
      node.costs.push_back(link.end_of(sender)->cost.value());
      node.cost_back = std::max<int>(node.cost_back, end.cost.value());
      if (table != tables.end()) {
        node.metric = (*table)->row(manifest().name_hash(origin)).metric;
      } else if (seems_up && route_to_router(context(), end.router).metric.is_finite()) {
        node.is_left_out = true;
      }
    }
  }
  std::vector<AuxiliaryNode> all;
  for (auto& [router, node] : nodes) all.push_back(std::move(node));
  return all;
}

// Rule 2: the root's table is taken to be computed from the others, if they are its neighbours'.
// Rules 3 to 5: what passes the measurement is believed.
bool Auxiliary::process_aggregate(RouterId neighbour, Peer& peer, ByteView aggregate) {
  const auto tables = open_aggregate(manifest(), neighbour, aggregate);
  Findings findings;
  std::vector<const Table*> fresh;
  for (const Table& table : tables ? std::span(*tables) : std::span<const Table>()) {
    if (table.is_fresh(context().wall_time(), settings_.freshness)) fresh.push_back(&table);
  }
  if (tables && fresh.size() < tables->size())
    context().warn("a signed table is not fresh: clocks may differ");

  const Time now = context().now();
  for (const RouterId origin : manifest().routers()) {
    if (fresh.empty() || fresh[0]->owner != manifest().name_hash(neighbour)) break;
    const Row row = fresh[0]->row(manifest().name_hash(origin));
    auto& [metric, since] = peer.claimed_since[origin];
    if (std::exchange(metric, row.metric) != row.metric) since = now;
    if (!row.metric.is_finite()) continue;
    const Measurement claim{row.metric, origin == neighbour, settings_.threshold,
                            now - since >= 2 * context().config().timers.update};
    const Judgement judgement =
        verify(claim, auxiliary_nodes(neighbour, fresh, origin, row.next_hop));
    findings[origin] = judgement == Judgement::true_claim ? Finding{row.metric}
                                                          : Finding{.error = describe(judgement)};
  }
  set_findings(neighbour, std::move(findings));
  if (settings_.metric_change > 1) context().reconsider_all_of(neighbour);
  return tables.has_value();
}

// The paper's first trigger: lost traffic. A router cannot see what becomes of the traffic that it
// forwards, so it probes each other router in turn.
void Auxiliary::watch_traffic() {
  const RouterId router =
      manifest().routers()[(raw(self()) + ++probes_sent_) % manifest().routers().size()];
  for (const Address& address : manifest().router(router).addresses) {
    const auto route = context().route(Prefix::host(address));
    if (!route || !route->neighbour || !route->neighbour->router) continue;
    prober_.send(*route->neighbour, Prefix::host(address), Metric::infinity(),
                 [this, next = *route->neighbour->router](const Prober::Report& report) {
                   if (report.result != ProbeResult::arrived) request(next);
                 });
  }
}

void Auxiliary::advance() {
  prober_.advance();
  const Time now = context().now();
  if (now >= next_round_) {
    next_round_ = now + context().config().timers.update;
    republish();  // For a fresh time on our table.
    if (settings_.watches_traffic) watch_traffic();
    // The paper's third trigger: a fixed interval.
    for (const RouterId neighbour : channel().routers()) {
      if (settings_.interval > Duration() && peers_[neighbour].requested != Time() &&
          peers_[neighbour].next_check <= now)
        request(neighbour);
    }
  }
  context().wake_by(next_round_);
}

}  // namespace verip::auxiliary
