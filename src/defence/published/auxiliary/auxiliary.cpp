#include "defence/published/auxiliary/auxiliary.hpp"

#include "base/format.hpp"

namespace verip::auxiliary {
namespace {

enum class Kind : std::uint8_t { request = 1 };

constexpr std::uint64_t table_key = 0;
constexpr std::uint64_t dossier_key = 1;
// The claims of one update share a check.
constexpr Duration request_pause = 10ms;
constexpr Duration answer_time = 4s;

std::string describe(Judgement judgement) {
  constexpr std::array<std::string_view, 5> faults = {
      "", "is not that router", "its next hop's table does not bear that out",
      "none of its neighbours is closer", "too many of its neighbours' tables disagree"};
  return std::string(faults[raw(judgement)]);
}

}  // namespace

DefenceKind kind() {
  return keyed_kind("auxiliary", "judge a neighbour by its own neighbours' signed tables",
                    configure_annotator<Auxiliary>);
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
    : Annotator(context, {Protocol::auxiliary, settings.plain_routers, true,
                          settings.confidential ? AttributeSync::Protection::encryption
                                                : AttributeSync::Protection::none}),
      settings_(settings),
      prober_(context, Protocol::auxiliary, 50ms),
      next_beat_(context.now() + context.config().timers.update) {}

// The second trigger: a metric that is evidently not the one sent before.
Verdict Auxiliary::judge(const Claim& claim) {
  const int change = std::abs(claim.entry.metric.value() - claim.accepted_metric.value());
  const bool is_slight =
      claim.accepted_metric.is_finite() && change > 0 && change < settings_.metric_change;
  return is_slight && claim.entry.metric > Metric::connected() ? Verdict::accept()
                                                               : Annotator::judge(claim);
}

Rows Auxiliary::rows_for(RouterId /*reader*/, bool /*as_witness*/) {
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

std::vector<const SignedTable*> Auxiliary::witnesses() const {
  std::vector<const SignedTable*> tables;
  for (const auto& [router, peer] : peers_) {
    // With room for the asker's clock.
    if (peer.table &&
        peer.table->table.is_fresh(context().wall_time(), settings_.freshness * 5 / 6))
      tables.push_back(&*peer.table);
  }
  return tables;
}

RouteAttributes Auxiliary::notes_for(RouterId listener) {
  Peer& peer = peers_[listener];
  RouteAttributes notes;
  if (const SignedTable* own = sign(rows_for(listener, true))) notes[table_key] = own->encode();
  if (const auto nonce = std::exchange(peer.its_request, std::nullopt)) {
    std::vector<const SignedTable*> tables = witnesses();
    tables.insert(tables.begin(), sign(rows_for(listener, false)));
    if (tables[0])
      peer.our_answer = ByteWriter().u64(*nonce).bytes(make_dossier(manifest(), tables)).take();
  }
  if (!peer.our_answer.empty()) notes[dossier_key] = peer.our_answer;
  return notes;
}

Reception Auxiliary::take(const Message& message) {
  if (message.record.type != record_type(Protocol::auxiliary, Kind::request))
    return Reception::not_mine;
  if (const auto reception = channel().receive(message)) return *reception;
  if (message.record.value.size() != 8) return Reception::malformed;
  peers_[message.sender].its_request = ByteReader(message.record.value).u64();
  republish();
  return Reception::taken;
}

void Auxiliary::want(RouterId neighbour, RouterId origin) {
  Annotator::want(neighbour, origin);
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

// Rule 1: a message is accepted if it is fresh, whole, and from the router that it names.
bool Auxiliary::read(RouterId neighbour, const RouteAttributes& notes) {
  Peer& peer = peers_[neighbour];
  const auto table = notes.find(table_key);
  if (table == notes.end()) {
    peer = {};
    set_findings(neighbour, {});
    return notes.empty();
  }
  if (std::exchange(peer.note, table->second) != table->second)
    peer.table = SignedTable::open(manifest(), table->second);
  if (peer.table && peer.table->table.owner != manifest().name_hash(neighbour)) peer.table.reset();

  const auto dossier = notes.find(dossier_key);
  if (dossier == notes.end()) return peer.table.has_value();
  ByteReader reader(dossier->second);
  if (peer.our_request != reader.u64()) return peer.table.has_value();
  peer.our_request.reset();
  return take_dossier(neighbour, peer, reader.take_rest()) && peer.table;
}

std::vector<Witness> Auxiliary::summon(RouterId sender, std::span<const Table* const> tables,
                                       RouterId origin, wire::NameHash next_hop) const {
  std::map<RouterId, Witness> witnesses;
  for (const LinkId id : manifest().links_of(sender)) {
    const LinkDescription& link = manifest().link(id);
    const bool seems_up = std::ranges::any_of(
        link.subnets, [&](const Prefix& subnet) { return context().route(subnet).has_value(); });
    for (const LinkEnd& end : link.ends) {
      if (end.router == sender || !manifest().router(end.router).public_key) continue;
      const wire::NameHash its_name = manifest().name_hash(end.router);
      const auto table = std::ranges::find(tables, its_name, &Table::owner);
      Witness& witness =
          witnesses
              .try_emplace(end.router, Witness{.is_next_hop = its_name == next_hop,
                                               .is_destination = end.router == origin,
                                               .costs = {}})
              .first->second;
      witness.costs.push_back(link.end_of(sender)->cost.value());
      witness.cost_back = std::max<int>(witness.cost_back, end.cost.value());
      if (table != tables.end()) {
        witness.metric = (*table)->row(manifest().name_hash(origin)).metric;
      } else if (seems_up && route_to_router(context(), end.router).metric.is_finite()) {
        witness.is_left_out = true;
      }
    }
  }
  std::vector<Witness> all;
  for (auto& [router, witness] : witnesses) all.push_back(std::move(witness));
  return all;
}

// Rule 2: the root's table is taken to be computed from the others, if they are its neighbours'.
// Rules 3 to 5: what passes the measurement is believed.
bool Auxiliary::take_dossier(RouterId neighbour, Peer& peer, ByteView dossier) {
  const auto tables = open_dossier(manifest(), neighbour, dossier);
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
    const Case claim{row.metric, origin == neighbour, settings_.threshold,
                     now - since >= 2 * context().config().timers.update};
    const Judgement judgement = verify(claim, summon(neighbour, fresh, origin, row.next_hop));
    findings[origin] = judgement == Judgement::true_claim ? Finding{row.metric}
                                                          : Finding{.fault = describe(judgement)};
  }
  set_findings(neighbour, std::move(findings));
  if (settings_.metric_change > 1) context().reconsider_all_of(neighbour);
  return tables.has_value();
}

// The first trigger. A router does not see what becomes of the traffic that it forwards, so it
// sends some of its own, to each router in turn.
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
  if (now >= next_beat_) {
    next_beat_ = now + context().config().timers.update;
    republish();  // For a fresh time on our table.
    if (settings_.watches_traffic) watch_traffic();
    // The third trigger.
    for (const RouterId neighbour : channel().routers()) {
      if (settings_.interval > Duration() && peers_[neighbour].requested != Time() &&
          peers_[neighbour].next_check <= now)
        request(neighbour);
    }
  }
  context().wake_by(next_beat_);
}

}  // namespace verip::auxiliary
