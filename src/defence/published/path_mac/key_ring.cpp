#include "defence/published/path_mac/key_ring.hpp"

namespace verip::path_mac {

KeyRing::KeyRing(DefenceContext& context, const Settings& settings, ReliableChannel& channel,
                 Client& client)
    : context_(context),
      settings_(settings),
      channel_(channel),
      client_(client),
      anchors_(context, channel, [this](const Anchor& anchor) { return adopt(anchor); }),
      next_renewal_(context.now()) {
  context_.wake_by(next_renewal_);
}

bool KeyRing::adopt(const Anchor& anchor) {
  const auto parameters = decode_parameters(anchor.parameters);
  if (!parameters) return false;
  std::map<Generation, Chain>& chains = chains_[anchor.owner];
  const crypto::Domain domain =
      anchors_.domain(anchor.owner, anchor.generation, parameters->backend);
  chains.emplace(anchor.generation,
                 Chain{{domain, parameters->anchor, parameters->schedule, settings_.clock_error},
                       parameters->period});
  if (chains.size() > Anchors::generations_kept) chains.erase(chains.begin());
  if (!anchor.is_renewal) client_.on_start(parameters->schedule.start);
  return true;
}

// The next chain is announced half-way through the present one. If the clock has jumped out of
// both, it begins now instead.
void KeyRing::renew() {
  next_renewal_ = context_.now() + key_interval;
  const WallTime now = context_.wall_time();
  WallTime start = std::chrono::floor<std::chrono::seconds>(now + settings_.start_delay());
  if (!own_.empty()) {
    const crypto::TeslaSchedule& newest = own_.rbegin()->second.schedule();
    const Duration life = key_interval * newest.intervals;
    const auto covers_now = [&](const auto& own) {
      return own.second.schedule().key_for(now) || own.second.schedule().key_for(start);
    };
    if (std::ranges::any_of(own_, covers_now)) {
      if (now < newest.start + life / 2) return;
      start = std::max(start, newest.start + life);
    }
  }

  const auto new_chain = anchors_.start_chain();
  if (!new_chain) {
    next_renewal_ += settings_.period;
    return;
  }
  const crypto::TeslaSchedule schedule{start, key_interval, settings_.keys,
                                       settings_.disclosure_delay()};
  crypto::TeslaSender sender(
      anchors_.domain(context_.self(), new_chain->generation, settings_.backend), new_chain->seed,
      schedule);
  anchors_.publish(*new_chain, encode(ChainParameters{settings_.backend, schedule, settings_.period,
                                                      sender.anchor()}));
  own_.emplace(new_chain->generation, std::move(sender));
  if (own_.size() > Anchors::generations_kept) own_.erase(own_.begin());
}

KeyRing::Chain* KeyRing::chain_for(RouterId router, WallTime sent) {
  const auto found = chains_.find(router);
  if (found == chains_.end()) return nullptr;
  Chain* newest = nullptr;
  for (auto& [generation, chain] : found->second) {
    if (chain.receiver.schedule().key_for(sent)) newest = &chain;
  }
  return newest;
}

bool KeyRing::sign(Beacon& beacon) {
  const crypto::NodeId self = node_of(context_.manifest(), context_.self());
  const Bytes packet = immutable_part(beacon.path.nodes.empty() ? self : beacon.path.nodes[0]);
  const WallTime now = context_.wall_time();
  auto own = own_.end();
  for (auto at = own_.begin(); at != own_.end(); ++at) {
    if (at->second.schedule().key_for(beacon.sent)) own = at;
  }
  if (own == own_.end() || !beacon.extend(self, own->second, packet, now)) return false;
  undisclosed_.insert({beacon.sent, own->first});
  context_.wake_by(context_.now() + (beacon.sent + settings_.disclosure_delay() - now));
  return true;
}

void KeyRing::disclose() {
  const WallTime now = context_.wall_time();
  std::erase_if(undisclosed_, [&](const auto& entry) {
    const auto& [sent, generation] = entry;
    const auto own = own_.find(generation);
    if (own == own_.end()) return true;
    const auto key = own->second.disclose(sent, now);
    if (!key) {
      context_.wake_by(context_.now() + (sent + settings_.disclosure_delay() - now));
      return false;
    }
    const Disclosure disclosure{context_.manifest().name_hash(context_.self()), generation, *key};
    process_key(context_.self(), disclosure);
    return true;
  });
}

Reception KeyRing::receive(const Message& message) {
  if (message.record.type != record_type(Protocol::path_mac, Kind::key))
    return anchors_.receive(message);
  const auto disclosure = decode_disclosure(message.record.value);
  return disclosure && process_key(message.sender, *disclosure) ? Reception::taken
                                                                : Reception::malformed;
}

// False for a forgery. Only keys that have been checked are passed on.
bool KeyRing::process_key(RouterId sender, const Disclosure& disclosure) {
  const auto owner = context_.manifest().find(disclosure.owner);
  if (!owner || !context_.manifest().router(*owner).public_key) return true;
  std::map<Generation, Chain>& chains = chains_[*owner];
  const auto chain = chains.find(disclosure.generation);
  if (chain == chains.end()) {
    if (chains.empty() || disclosure.generation > chains.begin()->first)
      anchors_.request(sender, *owner);
    return true;
  }
  crypto::TeslaReceiver& receiver = chain->second.receiver;
  const crypto::Position position = disclosure.key.position;
  TokenBucket& forgeries = forgeries_.try_emplace(sender, forgery_allowance).first->second;
  if (position <= receiver.newest().position || forgeries.ready_at() > context_.now()) return true;

  const WallTime now = context_.wall_time();
  if (raw(position) <= receiver.schedule().intervals &&
      now + settings_.clock_error < receiver.schedule().disclosure_of(position)) {
    context_.warn("a key came before its time: clocks may differ by more than clock_error");
    return true;
  }
  if (!receiver.learn(disclosure.key, now)) {
    forgeries.take(context_.now());
    client_.on_forged_key(sender, *owner);
    return false;
  }
  const Bytes record = encode(disclosure);
  channel_.post_to_all(Kind::key, record, sender);
  client_.on_key(*owner, record);
  return true;
}

void KeyRing::advance() {
  disclose();
  if (context_.now() >= next_renewal_) renew();
  context_.wake_by(next_renewal_);
}

}  // namespace verip::path_mac
