#include "defence/published/shared/attribute_sync.hpp"

namespace verip {
namespace {

constexpr std::size_t signature_size = 64;
// Leaves room for the 13-byte header, and for a signature or the cipher's overhead.
constexpr std::size_t part_size = ReliableChannel::max_record_size - 13 - signature_size;
constexpr std::size_t max_early_parts = 1024;
// Longer than ReliableChannel goes on retransmitting.
constexpr Duration gap_timeout = 4s;
// A request and the data that it asks for may cross in flight for this long.
constexpr Duration crossing_time = 250ms;
// The memory charged for an attribute on top of its value.
constexpr std::size_t attribute_overhead = 64;

}  // namespace

AttributeSync::AttributeSync(DefenceContext& context, ReliableChannel& channel,
                             Protection protection, Client& client)
    : context_(context),
      channel_(channel),
      protection_(protection),
      client_(client),
      last_session_(Session{context.nonce() << 32}),
      next_round_(context.now() + context.config().timers.update) {}

void AttributeSync::publish(RouterId to, RouteAttributes attributes) {
  Outgoing& outgoing = outgoing_[to];
  ByteWriter changes;
  for (const auto& [key, attribute] : attributes) {
    const auto old = outgoing.attributes.find(key);
    if (old == outgoing.attributes.end() || old->second != attribute)
      changes.u64(key).u32(static_cast<std::uint32_t>(attribute.size())).bytes(attribute);
  }
  for (const auto& [key, attribute] : outgoing.attributes) {
    if (!attributes.contains(key)) changes.u64(key).u32(0);
  }
  outgoing.attributes = std::move(attributes);
  if (outgoing.session == Session{}) {
    outgoing.session = last_session_ = Session{raw(last_session_) + 1};
    outgoing.began = context_.now();
  } else if (changes.size() == 0) {
    return;
  }
  send(to, outgoing, changes.view());
}

Bytes AttributeSync::signed_part(RouterId from, RouterId to, ByteView message) const {
  ByteWriter writer;
  writer.bytes(as_bytes("verip notes 1")).u8(raw(channel_.protocol()));
  write_router(writer, context_.manifest(), from);
  write_router(writer, context_.manifest(), to);
  return writer.bytes(message).take();
}

void AttributeSync::send(RouterId to, Outgoing& outgoing, ByteView changes) {
  outgoing.last_sent = context_.now();
  do {
    const ByteView part = changes.first(std::min(changes.size(), part_size));
    changes = changes.subspan(part.size());
    ByteWriter message;
    message.u64(raw(outgoing.session)).u32(outgoing.next++).u8(changes.empty() ? 1 : 0).bytes(part);
    if (const auto& key = context_.config().private_key;
        key && protection_ == Protection::signature)
      message.bytes(key->sign(signed_part(context_.self(), to, message.view())).bytes);
    if (protection_ != Protection::encryption) {
      channel_.post(to, SharedRecord::attributes, message.view());
    } else if (const auto cipher = context_.side_channel().encrypt(to, message.view())) {
      channel_.post(to, SharedRecord::attributes, *cipher);
    }
  } while (!changes.empty());
}

void AttributeSync::ask(RouterId neighbour) {
  Incoming& incoming = incoming_[neighbour];
  if (incoming.asked != Time() && context_.now() - incoming.asked < crossing_time) return;
  incoming.asked = context_.now();
  channel_.post(neighbour, SharedRecord::attributes_request,
                ByteWriter().u64(raw(incoming.session)).u32(incoming.next).view());
}

const RouteAttributes& AttributeSync::attributes_of(RouterId neighbour) const {
  static const RouteAttributes none;
  const auto found = incoming_.find(neighbour);
  return found == incoming_.end() ? none : found->second.attributes;
}

void AttributeSync::forget(RouterId neighbour) {
  outgoing_.erase(neighbour);
  incoming_.erase(neighbour);
}

Reception AttributeSync::receive(const Message& message) {
  const wire::Record& record = message.record;
  if (record.type == record_type(channel_.protocol(), SharedRecord::attributes))
    return process_part(message.sender, record.value) ? Reception::taken : Reception::malformed;
  if (record.type == record_type(channel_.protocol(), SharedRecord::attributes_request))
    return process_request(message.sender, record.value) ? Reception::taken : Reception::malformed;
  return Reception::not_mine;
}

bool AttributeSync::process_request(RouterId sender, ByteView value) {
  ByteReader reader(value);
  const Session session{reader.u64()};
  const std::uint32_t next = reader.u32();
  if (!reader.finished()) return false;
  Outgoing& outgoing = outgoing_[sender];
  const Time now = context_.now();
  const bool is_behind = session == outgoing.session
                             ? next != outgoing.next && now - outgoing.last_sent >= gap_timeout
                             : now - outgoing.began >= crossing_time;
  if (is_behind) outgoing = {};
  if (outgoing.session == Session{}) client_.on_resync_request(sender);
  return true;
}

std::optional<Bytes> AttributeSync::unwrap(RouterId sender, ByteView value) {
  if (protection_ == Protection::encryption) return context_.side_channel().decrypt(sender, value);
  if (protection_ == Protection::signature) {
    const auto& key = context_.manifest().router(sender).public_key;
    if (!key || value.size() < signature_size) return std::nullopt;
    const crypto::Signature signature{
        ByteReader(value.last(signature_size)).array<signature_size>()};
    value = value.first(value.size() - signature_size);
    if (!key->verifies(signed_part(sender, context_.self(), value), signature)) return std::nullopt;
  }
  return Bytes(value.begin(), value.end());
}

bool AttributeSync::process_part(RouterId sender, ByteView value) {
  const auto message = unwrap(sender, value);
  if (!message) return false;
  ByteReader reader(*message);
  const Session session{reader.u64()};
  const std::uint32_t number = reader.u32();
  const bool is_last = reader.u8() != 0;
  const ByteView bytes = reader.take_rest();
  if (!reader.ok() || session == Session{}) return false;

  Incoming& incoming = incoming_[sender];
  if (session != incoming.session) {
    if (raw(session) >> 32 == raw(incoming.session) >> 32 && session < incoming.session)
      return true;
    incoming = {
        .attributes = std::move(incoming.attributes), .session = session, .asked = incoming.asked};
  }
  if (number < incoming.next || number - incoming.next >= max_early_parts) return true;
  incoming.early[number] = {is_last, {bytes.begin(), bytes.end()}};

  bool is_valid = true;
  for (; incoming.early.contains(incoming.next); ++incoming.next) {
    const Part part = std::move(incoming.early.extract(incoming.next).mapped());
    incoming.gap_since = never;
    if (incoming.changes.size() <= max_bytes)
      incoming.changes.insert(incoming.changes.end(), part.bytes.begin(), part.bytes.end());
    if (part.is_last) is_valid = apply(sender, incoming) && is_valid;
  }
  if (!incoming.early.empty()) {
    incoming.gap_since = std::min(incoming.gap_since, context_.now());
    context_.wake_by(incoming.gap_since + gap_timeout);
  }
  return is_valid;
}

// A malformed or oversized set of changes discards all of that neighbour's attributes.
bool AttributeSync::apply(RouterId sender, Incoming& incoming) {
  const Bytes changes = std::exchange(incoming.changes, {});
  if (std::exchange(incoming.is_first, false)) {
    incoming.attributes.clear();
  } else if (changes.empty()) {
    return true;
  }
  ByteReader reader(changes);
  while (!reader.at_end()) {
    const std::uint64_t key = reader.u64();
    const ByteView attribute = reader.take(reader.u32());
    if (const auto old = incoming.attributes.extract(key))
      incoming.size -= attribute_overhead + old.mapped().size();
    if (attribute.empty()) continue;
    incoming.attributes[key].assign(attribute.begin(), attribute.end());
    incoming.size += attribute_overhead + attribute.size();
    if (incoming.size > max_bytes) reader.fail();
  }
  if (!reader.ok()) {
    incoming.attributes.clear();
    incoming.size = 0;
  }
  return client_.on_attributes(sender, incoming.attributes) && reader.ok();
}

void AttributeSync::advance() {
  const Time now = context_.now();
  for (auto& [neighbour, incoming] : incoming_) {
    if (incoming.gap_since == never) continue;
    if (now - incoming.gap_since < gap_timeout) {
      context_.wake_by(incoming.gap_since + gap_timeout);
      continue;
    }
    // A gap at the very start is no attack: those messages went to our previous process.
    const Neighbour* heard = context_.links().neighbour_that_is(neighbour);
    if (heard && incoming.next > 0)
      context_.side_channel().drop(wire::DropReason::missing_message, heard->address);
    incoming = {.attributes = std::move(incoming.attributes)};
    ask(neighbour);
  }
  // An empty message carries the next number, and so reveals the loss of the last real one.
  if (now >= next_round_) {
    next_round_ = now + context_.config().timers.update;
    for (auto& [neighbour, outgoing] : outgoing_) {
      if (outgoing.session != Session{} &&
          now - outgoing.last_sent >= context_.config().timers.update)
        send(neighbour, outgoing, {});
    }
  }
  context_.wake_by(next_round_);
}

}  // namespace verip
