#include "defence/published/path_mac/beacons.hpp"

namespace verip::path_mac {
namespace {

// Keys come in waves, and each wave should cause one look at the beacons.
constexpr Duration check_delay = 20ms;
constexpr int lifetime_periods = 3;
constexpr std::size_t max_unchecked = 32;
constexpr std::size_t max_known_paths = 8;

Metric metric_of(const Manifest& manifest, const Path& path) {
  Metric metric = Metric::connected();
  for (std::size_t i = 1; i < path.size(); ++i)
    metric = metric + least_cost(manifest, path[i], path[i - 1]);
  return metric;
}

}  // namespace

Beacons::Beacons(DefenceContext& context, const Settings& settings, Client& client)
    : context_(context),
      settings_(settings),
      client_(client),
      channel_(context, Protocol::path_mac, ReliableChannel::Delivery::acknowledged),
      keys_(context, settings, channel_, *this),
      next_sweep_(context.now()) {}

Metric Beacons::proved(RouterId neighbour, RouterId origin) const {
  const auto found = states_.find({origin, neighbour});
  if (found == states_.end() || found->second.proved_until.empty()) return Metric::infinity();
  return found->second.proved_until.begin()->first;
}

void Beacons::add(const Neighbour& neighbour) {
  if (channel_.add(neighbour) && neighbour.router) keys_.anchors().send_all(*neighbour.router);
}

// A beacon cannot be asked for: it counts only while it is fresh. So when a router starts, all send
// one out of turn.
void Beacons::on_start(WallTime moment) {
  const Duration wait = moment - context_.wall_time();
  if (wait < -settings_.clock_error || wait > greatest_delay || extra_rounds_.contains(moment) ||
      !extra_round_budget_.take(context_.now()))
    return;
  extra_rounds_.insert(moment);
  context_.wake_by(context_.now());
}

// Rounds are aligned to the wall clock, so that one key of each router serves all origins.
void Beacons::originate() {
  const WallTime now = context_.wall_time();
  WallTime round = now - now.time_since_epoch() % settings_.period;
  WallTime next = round + settings_.period;
  while (!extra_rounds_.empty() && *extra_rounds_.begin() <= now)
    round = std::max(round, extra_rounds_.extract(extra_rounds_.begin()).value());
  if (!extra_rounds_.empty()) next = std::min(next, *extra_rounds_.begin());
  context_.wake_by(context_.now() + (next - now));

  const bool is_new = round > last_round_ || last_round_ > now;
  if (!is_new) return;
  last_round_ = round;
  if (Beacon beacon{round}; keys_.sign(beacon)) channel_.post_to_all(Kind::beacon, encode(beacon));
}

Reception Beacons::receive(const Message& message) {
  if (const auto reception = channel_.receive(message)) return *reception;
  if (message.record.type != record_type(Protocol::path_mac, Kind::beacon))
    return keys_.receive(message);
  auto beacon = decode_beacon(message.record.value);
  return beacon && process_beacon(message.sender, std::move(*beacon)) ? Reception::taken
                                                                      : Reception::malformed;
}

// False if no honest router would have sent it.
bool Beacons::process_beacon(RouterId sender, Beacon beacon) {
  const Manifest& manifest = context_.manifest();
  if (beacon.path.nodes.back() != node_of(manifest, sender)) return false;
  Path path;
  for (const crypto::NodeId node : beacon.path.nodes) {
    const auto router = manifest.find(wire::NameHash{raw(node)});
    if (!router || !manifest.router(*router).public_key) return true;
    path.push_back(*router);
  }
  const Pair pair{path.front(), sender};
  const Metric metric = metric_of(manifest, path);
  Candidate candidate{std::move(beacon), std::move(path), metric, context_.wall_time(),
                      context_.now() + settings_.disclosure_delay() + 2 * settings_.period};
  if (pair.first == context_.self() || !metric.is_finite() || !is_in_time(candidate)) return true;

  PathState& record = states_[pair];
  const bool is_known = std::ranges::count(record.known, candidate.path) != 0;
  const auto is_a_repeat = [&](const Candidate& other) {
    return other.beacon.sent == candidate.beacon.sent && other.path == candidate.path;
  };
  if (record.unchecked.size() >= (is_known ? 2 : 1) * max_unchecked ||
      std::ranges::any_of(record.unchecked, is_a_repeat))
    return true;
  if (is_known || distrusted_until_[sender] <= context_.now()) relay(candidate, is_known);
  record.unchecked.push_back(std::move(candidate));
  unchecked_.insert(pair);
  return true;
}

// TESLA's security condition, for the hops whose schedules are known. try_verify() checks all.
bool Beacons::is_in_time(const Candidate& candidate) {
  const WallTime sent = candidate.beacon.sent;
  bool in_time = sent <= candidate.arrived + settings_.clock_error &&
                 sent > candidate.arrived - greatest_delay;
  for (const RouterId hop : candidate.path) {
    if (const KeyRing::Chain* chain = keys_.chain_for(hop, sent)) {
      in_time = in_time && chain->receiver.is_safe(sent, candidate.arrived);
    } else if (in_time) {
      keys_.anchors().request(candidate.path.back(), hop);
    }
  }
  if (!in_time)
    context_.warn(
        "a beacon came outside its time: it was slower than transit allows, or clocks differ by "
        "more than clock_error");
  return in_time;
}

// Also sent to the routers on the beacon's path, which may need it after a failure.
void Beacons::relay(const Candidate& candidate, bool is_known) {
  const Path& path = candidate.path;
  const Metric ours =
      candidate.metric + least_cost(context_.manifest(), context_.self(), path.back());
  Relayed& relayed = relayed_[{candidate.beacon.sent, path.front()}];
  if (ours >= (is_known ? relayed.known : relayed.any) ||
      std::ranges::count(path, context_.self()) != 0)
    return;
  Beacon beacon = candidate.beacon;
  if (!keys_.sign(beacon)) return;
  relayed.any = std::min(relayed.any, ours);
  if (is_known) relayed.known = ours;
  channel_.post_to_all(Kind::beacon, encode(beacon), path.front());
}

void Beacons::on_key(RouterId owner, ByteView record) {
  next_check_ = std::min(next_check_, context_.now() + check_delay);
  context_.wake_by(next_check_);
  client_.on_key(owner, record);
}

// True once the candidate has been verified, rejected or given up.
bool Beacons::try_verify(PathState& record, const Candidate& candidate) {
  const Beacon& beacon = candidate.beacon;
  const auto directory = [&](crypto::NodeId node) {
    const auto hop = std::ranges::find(beacon.path.nodes, node) - beacon.path.nodes.begin();
    KeyRing::Chain* chain = keys_.chain_for(candidate.path[hop], beacon.sent);
    return chain ? &chain->receiver : nullptr;
  };
  const auto is_disclosed = [&](crypto::NodeId node) {
    const crypto::TeslaReceiver* receiver = directory(node);
    return receiver && receiver->schedule().key_for(beacon.sent) <= receiver->newest().position;
  };
  const bool has_keys = std::ranges::all_of(beacon.path.nodes, is_disclosed);
  if (!has_keys && context_.now() < candidate.give_up_at) return false;

  const crypto::PathStatus status =
      beacon.check(immutable_part(beacon.path.nodes[0]), candidate.arrived, directory);
  std::erase(record.known, candidate.path);
  if (status != crypto::PathStatus::authentic) {
    distrusted_until_[candidate.path.back()] = context_.now() + lifetime_periods * settings_.period;
    if (status == crypto::PathStatus::forged)
      client_.on_forged_beacon(candidate.path, candidate.metric);
    return true;
  }
  if (const KeyRing::Chain* origins = keys_.chain_for(candidate.path.front(), beacon.sent))
    record.proved_until[candidate.metric] =
        context_.now() + lifetime_periods * origins->period + settings_.transit;
  if (record.known.size() == max_known_paths) record.known.erase(record.known.begin());
  record.known.push_back(candidate.path);
  return true;
}

void Beacons::check_candidates() {
  next_check_ = never;
  std::erase_if(unchecked_, [this](const Pair& pair) {
    PathState& record = states_[pair];
    const Metric before = proved(pair.second, pair.first);
    std::erase_if(record.unchecked,
                  [&](const Candidate& candidate) { return try_verify(record, candidate); });
    if (proved(pair.second, pair.first) != before) client_.on_proofs_changed(pair.first);
    return record.unchecked.empty();
  });
}

void Beacons::sweep() {
  const Time now = context_.now();
  next_sweep_ = now + settings_.period / 4;
  check_candidates();
  for (auto& [pair, record] : states_) {
    if (std::erase_if(record.proved_until, [&](const auto& proof) { return proof.second <= now; }) >
        0)
      client_.on_proofs_changed(pair.first);
  }
  const WallTime wall = context_.wall_time();
  std::erase_if(relayed_, [&](const auto& entry) {
    return std::chrono::abs(wall - entry.first.first) > settings_.disclosure_delay();
  });
}

void Beacons::advance() {
  keys_.advance();
  originate();
  if (context_.now() >= next_check_) check_candidates();
  if (context_.now() >= next_sweep_) sweep();
  channel_.advance();
  context_.wake_by(std::min(next_check_, next_sweep_));
}

}  // namespace verip::path_mac
