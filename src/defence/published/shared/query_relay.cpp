#include "defence/published/shared/query_relay.hpp"

#include "defence/published/shared/router_routes.hpp"

namespace verip {

bool TemporaryTable::insert(const Key& key, const ReturnPath& back, Time now) {
  expire(now);
  std::size_t& count = counts_[back.router];
  if (count >= max_per_router || !entries_.emplace(key, back).second) return false;
  ++count;
  added_.push_back({now, key, back.router});
  return true;
}

std::optional<TemporaryTable::ReturnPath> TemporaryTable::take(const Key& key, Time now) {
  expire(now);
  const auto node = entries_.extract(key);
  if (node.empty()) return std::nullopt;
  return node.mapped();
}

void TemporaryTable::expire(Time now) {
  for (; !added_.empty() && added_.front().time + lifetime_ <= now; added_.pop_front()) {
    entries_.erase(added_.front().key);
    --counts_[added_.front().router];
  }
}

//   | asker 8 | nonce 8 | count 1 | routers still to pass, 8 each | sealed datagram |
struct QueryRelay::Envelope {
  wire::NameHash asker{};
  Nonce nonce{};
  std::vector<wire::NameHash> path;  // The routers still to pass; empty at the last.
  ByteView sealed;
};

// The envelope's nonce is not authenticated from end to end, so it is repeated inside.
std::optional<Bytes> QueryRelay::seal(RouterId to, SharedRecord kind, Nonce nonce,
                                      ByteView content) {
  if (content.size() > max_size) return std::nullopt;
  return context_.side_channel().seal(
      to, {record_type(protocol_, kind), ByteWriter().u64(raw(nonce)).bytes(content).view()});
}

void QueryRelay::post(RouterId to, const LinkPeer& link_peer, SharedRecord kind,
                      const Envelope& envelope) {
  ByteWriter writer;
  writer.u64(raw(envelope.asker)).u64(raw(envelope.nonce));
  writer.u8(static_cast<std::uint8_t>(envelope.path.size()));
  for (const wire::NameHash router : envelope.path) writer.u64(raw(router));
  context_.side_channel().send_on_link(
      to, link_peer, {record_type(protocol_, kind), writer.bytes(envelope.sealed).view()});
}

void QueryRelay::send(const Neighbour& neighbour, const std::vector<RouterId>& path, Nonce nonce,
                      ByteView question) {
  const Manifest& manifest = context_.manifest();
  const auto sealed = seal(path.back(), SharedRecord::question, nonce, question);
  if (!sealed) return;
  Envelope envelope{manifest.name_hash(context_.self()), nonce, {}, *sealed};
  for (std::size_t i = 1; i < path.size(); ++i)
    envelope.path.push_back(manifest.name_hash(path[i]));
  post(path.front(), LinkPeer::to(neighbour), SharedRecord::outbound, envelope);
}

Reception QueryRelay::receive(const Message& message) {
  const bool is_outbound = message.record.type == record_type(protocol_, SharedRecord::outbound);
  if (!is_outbound && message.record.type != record_type(protocol_, SharedRecord::inbound))
    return Reception::not_mine;
  ByteReader reader(message.record.value);
  Envelope envelope{wire::NameHash{reader.u64()}, Nonce{reader.u64()}};
  envelope.path.resize(reader.u8());
  for (wire::NameHash& router : envelope.path) router = wire::NameHash{reader.u64()};
  envelope.sealed = reader.take_rest();
  if (!reader.ok() || envelope.path.size() > max_path) return Reception::malformed;

  if (is_outbound) {
    return envelope.path.empty() ? open(message, envelope, SharedRecord::question)
                                 : forward(message, std::move(envelope));
  }
  if (envelope.asker == context_.manifest().name_hash(context_.self()))
    return open(message, envelope, SharedRecord::answer);
  if (const auto back = temporary_.take({envelope.asker, envelope.nonce}, context_.now()))
    post(back->router, back->link_peer, SharedRecord::inbound, envelope);
  return Reception::taken;
}

// The temporary table also ends a question that comes round in a loop.
Reception QueryRelay::forward(const Message& message, Envelope envelope) {
  const auto next = context_.manifest().find(envelope.path.front());
  if (!next) return Reception::malformed;
  const Neighbour* neighbour = context_.links().neighbour_that_is(*next);
  if (!neighbour && routing_ == Routing::loose)
    neighbour = route_to_router(context_, *next).neighbour;
  if (!neighbour || !neighbour->router) return Reception::taken;
  const RouterId receiver = *neighbour->router;
  const bool is_on_the_path = receiver == *next;
  if (!temporary_.insert({envelope.asker, envelope.nonce}, {message.sender, message.link_peer},
                         context_.now()))
    return Reception::taken;
  if (is_on_the_path) envelope.path.erase(envelope.path.begin());
  post(receiver, LinkPeer::to(*neighbour), SharedRecord::outbound, envelope);
  return Reception::taken;
}

Reception QueryRelay::open(const Message& message, const Envelope& envelope, SharedRecord kind) {
  const auto opened = context_.side_channel().open(envelope.sealed, message.link_peer.remote);
  if (!opened) return Reception::taken;  // Already counted.
  const wire::Record& record = opened->records.front();
  ByteReader reader(record.value);
  const Nonce nonce{reader.u64()};
  const ByteView content = reader.take_rest();
  if (record.type != record_type(protocol_, kind) || !reader.ok()) return Reception::malformed;
  if (kind == SharedRecord::answer)
    return client_.process_answer(opened->sender, nonce, content) ? Reception::taken
                                                                  : Reception::malformed;

  const auto answer = client_.answer(opened->sender, content);
  if (!answer) return Reception::malformed;
  if (const auto sealed = seal(opened->sender, SharedRecord::answer, nonce, *answer))
    post(message.sender, message.link_peer, SharedRecord::inbound,
         {envelope.asker, envelope.nonce, {}, *sealed});
  return Reception::taken;
}

}  // namespace verip
