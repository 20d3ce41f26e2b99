#include "research/sim/simulation.hpp"

#include <cassert>
#include <cmath>

#include "base/format.hpp"
#include "crypto/work.hpp"
#include "research/sim/heap_meter.hpp"
#include "verip/crypto/hash.hpp"

namespace verip {
namespace {

// Every router holds a route to every router and link; this many take about 3 GiB.
constexpr std::size_t max_simulated_routes = 25'000'000;
// It also holds an offer of each route from each neighbour.
constexpr std::size_t max_simulated_offers = 150'000'000;

const NetworkSetup& checked_size(const NetworkSetup* candidate) {
  require_simulable(candidate->manifest().description());
  return *candidate;
}

CryptoWork crypto_work_so_far() {
  return {crypto::work_done.digests + crypto::hashes_computed(),
          crypto::work_done.public_key_operations};
}

}  // namespace

void require_simulable(const NetworkDescription& network) {
  const std::size_t routers = network.routers.size();
  const std::size_t routes = routers * (routers + network.links.size());
  const std::size_t offers = network.adjacencies() * (routers + network.links.size());
  for (const auto& [needed, limit, what] : {std::tuple(routes, max_simulated_routes, "routes"),
                                            {offers, max_simulated_offers, "offers of routes"}}) {
    if (needed <= limit) continue;
    throw Error(
        fmt::format("{} routers and {} links need up to {} {}, over the simulator's limit of {}",
                    routers, network.links.size(), needed, what, limit));
  }
}

Simulation::Simulation(const NetworkSetup& setup, SimulationOptions options)
    : setup_(checked_size(&setup)),
      options_(std::move(options)),
      random_(Random(setup.scenario().seed).fork()),
      capture_(options_.pcap_path.empty() ? nullptr
                                          : std::make_unique<PcapWriter>(options_.pcap_path)),
      fabric_(setup, world_, nodes_, random_.fork(), capture_.get()),
      transients_(setup, fabric_),
      world_{setup, fabric_, transients_, outcome_, options_.log, options_.tap},
      wake_times_(setup.manifest().routers().size(), never) {
  plan_failures();
  plan_churn(random_.fork());
  for (const LinkId tunnel : setup.tunnels()) fabric_.state().change_outage(tunnel, Change::begins);
  if (setup.scenario().attack)
    script_.emplace(Time(setup.scenario().attack_time()), [this] { begin_attack(); });

  for (const Restart& restart : setup.scenario().restarts) {
    script_.emplace(Time(restart.at), [this, id = restart.router] {
      add_counters(id, outcome_);
      start_router(id, nodes_[raw(id)]->persistent());
    });
  }

  Random clocks(~setup.scenario().seed);
  const Duration skew = setup.scenario().clock_skew;
  nodes_.resize(setup.manifest().routers().size());
  for (const RouterId id : setup.manifest().routers())
    start_router(id, {clocks.between(-skew / 2, skew / 2)});
}

void Simulation::start_router(RouterId id, Node::PersistentState persistent) {
  RouterConfig config = setup_.config(id);
  if (options_.adjust) options_.adjust(id, config);
  charge_crypto(std::nullopt);
  std::unique_ptr<Node>& node = nodes_[raw(id)];
  node =
      std::make_unique<Node>(world_, id, std::move(config), random_.fork(), std::move(persistent));
  node->router().update_interface(setup_.loopback_state(id), world_.now);
  for (const LinkId link : setup_.wiring().links_of(id)) report_carrier(id, link);
  if (outcome_.before_attack) node->begin_attack();
  transients_.router_changed(id);
  schedule(id);
}

// Adds the cryptographic work since the last call to the totals, if `id` is an honest router.
void Simulation::charge_crypto(std::optional<RouterId> id) {
  const CryptoWork before = std::exchange(crypto_mark_, crypto_work_so_far());
  if (!id || setup_.is_attacker(*id)) return;
  crypto_work_.hashes += crypto_mark_.hashes - before.hashes;
  crypto_work_.public_key_operations +=
      crypto_mark_.public_key_operations - before.public_key_operations;
}

void Simulation::add_counters(RouterId id, Outcome& outcome) const {
  outcome.entries_received += router(id).counters().entries_received;
  outcome.refusals += router(id).counters().refusals;
}

void Simulation::plan(Duration from, std::optional<Duration> until,
                      const std::function<void(Change)>& action) {
  script_.emplace(Time(from), [action] { action(Change::begins); });
  if (until) script_.emplace(Time(*until), [action] { action(Change::ends); });
}

void Simulation::plan_failures() {
  for (const LinkFailure& failure : setup_.scenario().failures) {
    for (const LinkId link : setup_.manifest().links_between(failure.a, failure.b)) {
      plan(failure.at, failure.until,
           [this, failure, link](Change change) { change_failure(failure, link, change); });
    }
  }
  for (const Hang& hang : setup_.scenario().hangs)
    plan(hang.at, hang.until, [this, hang](Change change) { change_hang(hang.router, change); });
}

void Simulation::plan_churn(Random random) {
  const Scenario& scenario = setup_.scenario();
  const std::size_t links = setup_.manifest().link_count();
  if (!scenario.churn || links == 0) return;
  const Duration mean = *scenario.churn;
  const Duration repair = scenario.repair_time.value_or(mean);
  const auto next_gap = [&] {
    return from_seconds(-std::log(1 - random.fraction()) * to_seconds(mean));
  };
  for (Duration at = next_gap(); at < scenario.churn_end(); at += next_gap()) {
    const auto link = id_at<LinkId>(random.below(links));
    plan(at, std::min(at + random.between(repair / 2, 2 * repair), scenario.churn_end()),
         [this, link](Change change) { change_outage(link, change); });
  }
}

// Every end loses or regains its carrier at once.
void Simulation::change_outage(LinkId link, Change change) {
  fabric_.state().change_outage(link, change);
  transients_.truth_changed(outcome_.before_attack.has_value());
  for (const LinkEnd& end : setup_.wiring().link(link).ends) {
    transients_.router_changed(end.router);
    report_carrier(end.router, link);
    schedule(end.router);
  }
}

void Simulation::change_failure(const LinkFailure& failure, LinkId link, Change change) {
  if (failure.kind == LinkFailure::Kind::carrier) {
    change_outage(link, change);
    return;
  }
  fabric_.state().change_failure(failure, link, change);
  transients_.truth_changed(outcome_.before_attack.has_value());
  for (const LinkEnd& end : setup_.wiring().link(link).ends) transients_.router_changed(end.router);
}

void Simulation::change_hang(RouterId id, Change change) {
  fabric_.state().change_hang(id, change);
  transients_.truth_changed(outcome_.before_attack.has_value());
  transients_.router_changed(id);
  for (const LinkId link : setup_.wiring().links_of(id)) report_carrier(id, link);
  schedule(id);
}

// A hung router learns of its carriers only when it goes on.
void Simulation::report_carrier(RouterId id, LinkId link) {
  if (state().is_hung(id)) return;
  InterfaceState interface = setup_.link_state(id, link);
  interface.up = state().has_carrier(link);
  nodes_[raw(id)]->router().update_interface(interface, world_.now);
}

void Simulation::begin_attack() {
  outcome_.before_attack = score();
  for (const RouterId id : setup_.manifest().routers()) {
    nodes_[raw(id)]->begin_attack();
    schedule(id);
  }
  for (const LinkId tunnel : setup_.tunnels()) change_outage(tunnel, Change::ends);
  transients_.truth_changed(true);
}

void Simulation::deliver(RouterId id, const Datagram& datagram) {
  nodes_[raw(id)]->receive(datagram);
  schedule(id);
}

void Simulation::reconfigure(RouterId id, RouterConfig config) {
  nodes_[raw(id)]->router().reconfigure(std::move(config), world_.now);
  schedule(id);
}

void Simulation::schedule(RouterId id) {
  charge_crypto(id);
  const Time deadline = std::max(nodes_[raw(id)]->deadline(), world_.now);
  if (deadline >= wake_times_[raw(id)] || state().is_hung(id)) return;
  wake_times_[raw(id)] = deadline;
  wakes_.emplace(deadline, id);
}

void Simulation::wake_next() {
  const auto [time, id] = wakes_.top();
  wakes_.pop();
  if (wake_times_[raw(id)] != time) return;
  wake_times_[raw(id)] = never;
  if (state().is_hung(id)) return;
  nodes_[raw(id)]->advance();
  schedule(id);
}

void Simulation::run_until(Time end) {
  charge_crypto(std::nullopt);
  while (true) {
    const Time scripted = script_.empty() ? never : script_.begin()->first;
    const Time arrival = fabric_.next_arrival();
    const Time next = std::min({scripted, arrival, wakes_.empty() ? never : wakes_.top().first});
    if (next > end) break;
    assert(next >= world_.now);
    transients_.advance(world_.now, next);
    world_.now = next;
    if (next == scripted) {
      script_.extract(script_.begin()).mapped()();
    } else if (next == arrival) {
      schedule(fabric_.deliver_next());
    } else {
      wake_next();
    }
  }
  transients_.advance(world_.now, end);
  world_.now = std::max(world_.now, end);
}

Outcome Simulation::finish() {
  constexpr int steps = 1000;
  for (int step = 1; step <= steps; ++step) {
    run_until(Time(setup_.scenario().duration * step / steps));
    if (options_.progress) options_.progress(static_cast<double>(step) / steps);
  }
  if (capture_) capture_->flush();

  Outcome outcome = outcome_;
  outcome.final = score();
  outcome.tables = tables();
  for (const RouterId id : setup_.manifest().routers()) add_counters(id, outcome);
  outcome.internals = {fabric_.control_bytes(),  fabric_.side_channel_bytes(), count_false_routes(),
                       world_.last_route_change, transients_.totals(),         crypto_work_};
  return outcome;
}

double Simulation::destroy_and_measure_heap() && {
  double bytes = 0;
  std::size_t honest = 0;
  for (const RouterId id : setup_.manifest().routers()) {
    if (setup_.is_attacker(id)) continue;
    bytes += static_cast<double>(bytes_freed_by([&] { nodes_[raw(id)].reset(); }));
    ++honest;
  }
  return honest == 0 ? 0 : bytes / static_cast<double>(honest);
}

GroundTruth Simulation::truth() const {
  return {setup_, state(), outcome_.before_attack.has_value()};
}

Score Simulation::score() const {
  Fabric::KnownSteps known;
  std::optional<RouterId> destination;
  return truth().score([&](RouterId from, RouterId to) {
    if (std::exchange(destination, to) != to) known.assign(nodes_.size(), {});
    return fabric_.trace(from, setup_.address(to), &known);
  });
}

Tables Simulation::tables() const {
  Tables tables;
  for (const RouterId from : setup_.manifest().routers()) {
    const RouteTable& table = router(from).table();
    std::vector<TableEntry>& row = tables.emplace_back(nodes_.size());
    if (state().is_hung(from)) continue;
    for (const RouterId to : setup_.manifest().routers()) {
      const RouteId id = table.find(Prefix::host(setup_.address(to)));
      if (id == no_route || !table[id].is_learned()) continue;
      const NextHop hop = fabric_.first_next_hop(from, table[id].prefix);
      const LinkId link = setup_.link_of_interface(from, hop.interface);
      row[raw(to)] = {table[id].metric, setup_.wiring().router_at(link, hop.address)};
    }
  }
  return tables;
}

std::size_t Simulation::count_false_routes() const {
  const GroundTruth truth(setup_, state());
  std::size_t count = 0;
  for (const RouterId id : setup_.manifest().routers()) {
    if (setup_.is_attacker(id) || state().is_hung(id)) continue;
    const RouteTable& table = router(id).table();
    for (std::size_t slot = 0; slot < table.slot_count(); ++slot) {
      const Route& route = table[id_at<RouteId>(slot)];
      if (route.is_learned() && route.metric < truth.least_metric(id, route.prefix)) ++count;
    }
  }
  return count;
}

}  // namespace verip
