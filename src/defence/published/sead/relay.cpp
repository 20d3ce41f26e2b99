#include "defence/published/sead/relay.hpp"

namespace verip::sead {
namespace {

// Proofs of one number that arrive together should cause one of ours.
constexpr Duration batching_delay = 2ms;
// As with RIP's own timers, an origin is given up after six silent periods.
constexpr int lifetime_periods = 6;
constexpr int sweeps_per_period = 8;
constexpr double overdue_periods = 1.5;  // By this age the next number should have come.
constexpr Metric any_metric{15};

}  // namespace

Relay::Relay(DefenceContext& context, const Settings& settings, Client& client)
    : context_(context),
      settings_(settings),
      client_(client),
      channel_(context, settings.protocol, ReliableChannel::Delivery::once),
      anchors_(context, channel_, [this](const Anchor& anchor) { return adopt(anchor); }),
      next_number_(context.now()),
      next_sweep_(context.now()) {
  context_.wake_by(next_number_);
}

bool Relay::adopt(const Anchor& anchor) {
  auto parameters = ChainParameters::decode(settings_.protocol, anchor.parameters);
  if (!parameters) return false;
  auto& chains = origins_[anchor.owner].chains;
  const crypto::Domain domain =
      anchors_.domain(anchor.owner, anchor.generation, parameters->backend);
  chains[anchor.generation] = std::make_shared<Chains>(domain, std::move(*parameters));
  if (chains.size() > Anchors::generations_kept) chains.erase(chains.begin());
  return true;
}

void Relay::originate() {
  // Aligned to the wall clock, only so that all origins' proofs share datagrams.
  const Duration period = settings_.period;
  const Duration to_boundary =
      period - std::chrono::abs(context_.wall_time().time_since_epoch()) % period;
  next_number_ = context_.now() + to_boundary + (to_boundary < period / 2 ? period : Duration());

  const RouterId self = context_.self();
  if (!own_ || raw(own_next_.sequence) == settings_.sequences) {
    const auto new_chain = anchors_.start_chain();
    if (!new_chain) return;
    ChainParameters parameters = ChainParameters::choose(settings_, context_.manifest());
    own_.emplace(anchors_.domain(self, new_chain->generation, parameters.backend), new_chain->seed,
                 parameters);
    anchors_.publish(*new_chain, parameters.encode());
    own_next_ = {new_chain->generation};
  }
  Origin& origin = origins_[self];
  if (!origin.chains.contains(own_next_.generation)) return;
  improve(self, open_round(origin, own_next_), Metric::connected(),
          own_->originate(own_next_.sequence));
  own_next_ = own_next_.next();
}

Round& Relay::open_round(Origin& origin, const Number& number) {
  if (origin.rounds.size() > settings_.hold_for) origin.rounds.erase(origin.rounds.begin());
  origin.next = number.next();
  return origin.rounds.emplace_back(
      Round{number, origin.chains.at(number.generation), context_.now()});
}

void Relay::improve(RouterId origin, Round& round, Metric metric, Authenticator authenticator) {
  if (metric >= round.metric) return;
  round.metric = metric;
  round.authenticator = std::move(authenticator);
  round.record.clear();
  unsent_.insert({origin, round.number});
  next_send_ = std::min(next_send_, context_.now() + batching_delay);
  context_.wake_by(next_send_);
}

Metric Relay::proved(RouterId neighbour, RouterId origin) const {
  const auto found = origins_.find(origin);
  return found == origins_.end() ? Metric::infinity()
                                 : found->second.proved_by(neighbour, settings_.hold_for);
}

void Relay::request_proof(RouterId neighbour, RouterId origin) {
  if (origin != context_.self() && context_.manifest().router(origin).public_key)
    request(neighbour, origin, {}, any_metric);
}

void Relay::request(RouterId neighbour, RouterId origin, const Number& from, Metric metric) {
  channel_.post(neighbour, Kind::request,
                encode({context_.manifest().name_hash(origin), from, metric}));
}

void Relay::add(const Neighbour& neighbour) {
  if (!channel_.add(neighbour) || !neighbour.router) return;
  anchors_.send_all(*neighbour.router);
  for (auto& [id, origin] : origins_) {
    for (Round& round : origin.rounds) send(*neighbour.router, id, round);
  }
}

Reception Relay::receive(const Message& message) {
  if (const auto reception = channel_.receive(message)) return *reception;
  const bool is_proof = message.record.type == record_type(settings_.protocol, Kind::proof);
  if (!is_proof && message.record.type != record_type(settings_.protocol, Kind::request))
    return anchors_.receive(message);
  const auto proof = decode_proof(message.record.value);
  if (!proof || proof->values.empty() == is_proof) return Reception::malformed;
  const auto origin = context_.manifest().find(proof->origin);
  if (!origin || !context_.manifest().router(*origin).public_key) return Reception::taken;
  if (is_proof)
    return process_proof(message.sender, *origin, *proof) ? Reception::taken : Reception::malformed;
  answer(message.sender, *origin, *proof);
  return Reception::taken;
}

// False for a forgery.
bool Relay::process_proof(RouterId sender, RouterId origin_id, const Proof& proof) {
  if (origin_id == context_.self()) return true;
  const Time now = context_.now();
  Origin& origin = origins_[origin_id];
  Round* round = origin.find(proof.number);
  if (round) {
    Metric& announced = round->neighbours[sender].announced;
    announced = std::min(announced, proof.metric);
    if (!is_of_use(sender, origin_id, *round, proof.metric)) return true;
  } else if (proof.number < origin.next || origin.new_numbers.ready_at() > now) {
    return true;
  } else if (!origin.chains.contains(proof.number.generation)) {
    anchors_.request(sender, origin_id);
    return true;
  }

  TokenBucket& forgeries = forgeries_.try_emplace(sender, forgery_allowance).first->second;
  if (forgeries.ready_at() > now) return true;
  Chains& chains = round ? *round->chains : *origin.chains[proof.number.generation];
  const auto authenticator = chains.verify(proof, context_.manifest().name_hash(sender));
  if (!authenticator) {
    forgeries.take(now);
    client_.on_forgery(sender, origin_id, proof);
    return false;
  }
  if (!round) {
    origin.new_numbers.take(now);
    round = &open_round(origin, proof.number);
  }
  round->neighbours[sender] = {proof.metric, proof.metric};
  improve(origin_id, *round,
          proof.metric + least_cost(context_.manifest(), context_.self(), sender), *authenticator);
  client_.on_proof(sender, origin_id, proof, *authenticator);
  client_.on_proofs_changed(origin_id);
  return true;
}

bool Relay::is_of_use(RouterId sender, RouterId origin, const Round& round, Metric metric) const {
  return metric < round.proved_by(sender) &&
         (client_.needed(sender, origin).is_finite() ||
          metric + least_cost(context_.manifest(), context_.self(), sender) < round.metric);
}

void Relay::answer(RouterId asker, RouterId origin, const Proof& request) {
  const auto found = origins_.find(origin);
  if (found == origins_.end()) return;
  for (Round& round : found->second.rounds) {
    if (round.number >= request.number && round.metric <= request.metric)
      send(asker, origin, round);
  }
}

void Relay::send(RouterId to, RouterId origin, Round& round) {
  if (to == origin || !round.authenticator) return;
  if (round.record.empty()) {
    const Manifest& manifest = context_.manifest();
    auto values = round.chains->prove(*round.authenticator, round.number.sequence, round.metric,
                                      manifest.name_hash(context_.self()));
    if (!values) return;
    round.record =
        encode({manifest.name_hash(origin), round.number, round.metric, std::move(*values)});
  }
  channel_.post(to, Kind::proof, round.record);
}

void Relay::send_improved_proofs() {
  next_send_ = never;
  const std::vector<RouterId> neighbours = channel_.routers();
  for (const auto& [origin, number] : std::exchange(unsent_, {})) {
    Round* round = origins_[origin].find(number);
    if (!round) continue;
    for (const RouterId neighbour : neighbours) {
      const auto known = round->neighbours.find(neighbour);
      if (known == round->neighbours.end() || known->second.announced > round->metric)
        send(neighbour, origin, *round);
    }
  }
}

// Ends old rounds, and makes up for lost proofs before the routes that rest on them lapse.
void Relay::sweep(RouterId id, Origin& origin) {
  const auto periods_since = [this](const Round& round) {
    return to_seconds(context_.now() - round.first_heard) /
           to_seconds(round.chains->parameters().period);
  };
  if (origin.rounds.empty() || id == context_.self()) return;
  const Round& newest = origin.rounds.back();
  const double age = periods_since(newest);
  if (age >= lifetime_periods) {
    origin.rounds.clear();
    client_.on_proofs_changed(id);
    return;
  }
  for (const RouterId neighbour : channel_.routers()) {
    const Metric needed = client_.needed(neighbour, id);
    if (!needed.is_finite() || age < 0.5 / sweeps_per_period) continue;
    if (const Metric proved = newest.proved_by(neighbour); proved > needed) {
      request(neighbour, id, newest.number, Metric(proved.value() - 1));
    } else if (age > overdue_periods) {
      request(neighbour, id, origin.next, any_metric);
    }
  }
}

void Relay::advance() {
  const Time now = context_.now();
  if (now >= next_number_) originate();
  if (now >= next_send_) send_improved_proofs();
  if (now >= next_sweep_) {
    next_sweep_ = now + settings_.period / sweeps_per_period;
    for (auto& [id, origin] : origins_) sweep(id, origin);
  }
  channel_.advance();
  context_.wake_by(std::min({next_number_, next_send_, next_sweep_}));
}

}  // namespace verip::sead
