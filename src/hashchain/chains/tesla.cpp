#include "verip/crypto/tesla.hpp"

#include <stdexcept>

#include "hashchain/chains/hashing.hpp"

namespace verip::crypto {
namespace {

TeslaSchedule checked(const TeslaSchedule& schedule) {
  if (schedule.intervals == 0 || schedule.interval.count() <= 0 || schedule.delay.count() <= 0)
    throw std::invalid_argument("a TESLA schedule needs intervals, and a delay");
  // So that no sum of these can overflow.
  constexpr TeslaDuration limit = TeslaDuration::max() / 4;
  if (schedule.interval > limit / schedule.intervals || schedule.delay > limit ||
      schedule.start > TeslaTime(limit) || schedule.start < TeslaTime(-limit))
    throw std::invalid_argument("a TESLA schedule reaches beyond the clock's range");
  return schedule;
}

// The chain's value is never used as a key itself.
MacKey mac_key_from(const Domain& domain, ChainElement element) {
  const Hashing hashing(domain);
  const ChainValue tweak = hashing.tweak(Purpose::mac_key, number(element.position));
  hashing.singles(&tweak, &element.value, &element.value, 1);
  MacKey key(element.value.bytes);
  wipe(&element, sizeof element);
  return key;
}

void append_number(std::vector<std::uint8_t>& bytes, std::uint64_t value) {
  for (int shift = 56; shift >= 0; shift -= 8)
    bytes.push_back(static_cast<std::uint8_t>(value >> shift));
}

std::vector<std::uint8_t> with_timestamp(TeslaTime sent, ByteView packet) {
  std::vector<std::uint8_t> bytes;
  bytes.reserve(8 + packet.size());
  append_number(bytes, sent.time_since_epoch().count());
  bytes.insert(bytes.end(), packet.begin(), packet.end());
  return bytes;
}

ChainValue reply_tag(const TeslaReply& reply, ByteView packet, const MacKey& key) {
  const AuthenticatedPath& path = reply.request.path;
  std::vector<std::uint8_t> header;
  append_number(header, reply.arrived.time_since_epoch().count());
  append_number(header, path.nodes.size());
  for (const NodeId node : path.nodes) append_number(header, static_cast<std::uint64_t>(node));
  return key.tag(
      {reply_label, header, path.authenticator.bytes, with_timestamp(reply.request.sent, packet)});
}

}  // namespace

std::optional<Position> TeslaSchedule::key_for(TeslaTime moment) const {
  if (moment < start || moment >= start + interval * intervals) return std::nullopt;
  return Position{number((moment - start) / interval) + 1};
}

TeslaTime TeslaSchedule::disclosure_of(Position key) const {
  return start + interval * (std::int64_t{number(key)} - 1) + delay;
}

TeslaSender::TeslaSender(const Domain& domain, const Seed& seed, const TeslaSchedule& schedule)
    : domain_(domain), schedule_(checked(schedule)), chain_(domain, seed, schedule.intervals) {}

std::optional<MacKey> TeslaSender::key(TeslaTime sent, TeslaTime now) {
  const auto position = schedule_.key_for(sent);
  if (!position || *position <= disclosed_ || now >= schedule_.disclosure_of(*position))
    return std::nullopt;
  // A packet dated far ahead would advance the chain, and make all earlier keys costly to compute.
  if (sent - schedule_.delay > now) return std::nullopt;
  return mac_key_from(domain_, chain_.at(*position));
}

std::optional<ChainElement> TeslaSender::disclose(TeslaTime sent, TeslaTime now) {
  const auto position = schedule_.key_for(sent);
  if (!position || now < schedule_.disclosure_of(*position)) return std::nullopt;
  disclosed_ = std::max(disclosed_, *position);
  return chain_.at(*position);
}

TeslaReceiver::TeslaReceiver(const Domain& domain, const ChainValue& anchor,
                             const TeslaSchedule& schedule, TeslaDuration clock_error)
    : domain_(domain),
      schedule_(checked(schedule)),
      clock_error_(clock_error),
      chain_(domain, anchor, schedule.intervals) {
  if (clock_error.count() < 0) throw std::invalid_argument("a clock error cannot be negative");
}

bool TeslaReceiver::is_safe(TeslaTime sent, TeslaTime arrived) const {
  const auto position = schedule_.key_for(sent);
  return position && arrived < schedule_.disclosure_of(*position) - clock_error_;
}

bool TeslaReceiver::learn(const ChainElement& disclosed, TeslaTime now) {
  return number(disclosed.position) <= schedule_.intervals &&
         now + clock_error_ >= schedule_.disclosure_of(disclosed.position) &&
         chain_.verify(disclosed);
}

std::optional<MacKey> TeslaReceiver::key(TeslaTime sent) const {
  const auto position = schedule_.key_for(sent);
  const auto element = position ? chain_.at(*position) : std::nullopt;
  if (!element) return std::nullopt;
  return mac_key_from(domain_, *element);
}

bool TeslaPath::extend(NodeId node, TeslaSender& sender, ByteView packet, TeslaTime now) {
  const auto key = sender.key(sent, now);
  if (key) path.extend(node, *key, with_timestamp(sent, packet));
  return key.has_value();
}

PathStatus TeslaPath::check(ByteView packet, TeslaTime arrived,
                            const TeslaDirectory& directory) const {
  std::vector<MacKey> keys;
  for (const NodeId node : path.nodes) {
    const TeslaReceiver* receiver = directory(node);
    if (!receiver) continue;
    if (!receiver->is_safe(sent, arrived)) return PathStatus::too_late;
    if (const auto key = receiver->key(sent)) keys.push_back(*key);
  }
  if (keys.size() < path.nodes.size()) return PathStatus::waiting;
  return path.verify(keys, with_timestamp(sent, packet)) ? PathStatus::authentic
                                                         : PathStatus::forged;
}

TeslaReply TeslaReply::answer(TeslaPath request, ByteView packet, TeslaTime now,
                              const MacKey& key) {
  TeslaReply reply{std::move(request), now};
  reply.tag = reply_tag(reply, packet, key);
  return reply;
}

bool TeslaReply::add_key(TeslaSender& sender, TeslaTime now) {
  const auto key = sender.disclose(request.sent, now);
  if (key) keys.push_back(*key);
  return key.has_value();
}

PathStatus TeslaReply::check(ByteView packet, const MacKey& key, const TeslaDirectory& directory,
                             TeslaTime now) const {
  const std::vector<NodeId>& nodes = request.path.nodes;
  if (keys.size() != nodes.size() || tag != reply_tag(*this, packet, key))
    return PathStatus::forged;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    TeslaReceiver* receiver = directory(nodes[nodes.size() - 1 - i]);
    if (receiver && !receiver->learn(keys[i], now)) return PathStatus::forged;
  }
  return request.check(packet, arrived, directory);
}

}  // namespace verip::crypto
