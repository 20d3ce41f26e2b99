#include "defence/s_rip/courier.hpp"

namespace verip::s_rip {

bool TemporaryTable::insert(const Key& key, const WayBack& way, Time now) {
  expire(now);
  std::size_t& share = shares_[way.router];
  if (share >= max_per_router || !ways_.emplace(key, way).second) return false;
  ++share;
  added_.push_back({now, key, way.router});
  return true;
}

std::optional<TemporaryTable::WayBack> TemporaryTable::take(const Key& key, Time now) {
  expire(now);
  const auto node = ways_.extract(key);
  if (node.empty()) return std::nullopt;
  return node.mapped();
}

void TemporaryTable::expire(Time now) {
  for (; !added_.empty() && added_.front().time + lifetime_ <= now; added_.pop_front()) {
    ways_.erase(added_.front().key);
    --shares_[added_.front().router];
  }
}

Courier::Courier(DefenceContext& context, Duration reply_time, AnswerQuery answer_query,
                 TakeReply take_reply)
    : context_(context),
      temporary_(reply_time),
      answer_query_(std::move(answer_query)),
      take_reply_(std::move(take_reply)) {}

void Courier::send(const Neighbour& neighbour, const std::vector<RouterId>& path,
                   const Query& query) {
  const Manifest& manifest = context_.manifest();
  const auto sealed = context_.side_channel().seal(path.back(), {query_record, encode(query)});
  if (!sealed) return;
  Envelope envelope{manifest.name_hash(context_.self()), query.nonce, {}, *sealed};
  for (std::size_t i = 1; i < path.size(); ++i)
    envelope.path.push_back(manifest.name_hash(path[i]));
  context_.side_channel().send_on_link(path.front(), Doorway::to(neighbour),
                                       {outbound_record, encode(envelope)});
}

Reception Courier::receive(const Message& message) {
  const wire::RecordType type = message.record.type;
  if (type != outbound_record && type != inbound_record) return Reception::not_mine;
  auto envelope = decode_envelope(message.record.value);
  if (!envelope) return Reception::malformed;
  if (type == inbound_record) return pass_back(message, *envelope);
  return envelope->path.empty() ? answer(message, *envelope)
                                : pass_on(message, std::move(*envelope));
}

Reception Courier::pass_on(const Message& message, Envelope envelope) {
  const auto next = context_.manifest().find(envelope.path.front());
  if (!next) return Reception::malformed;
  const Neighbour* neighbour = context_.links().neighbour_that_is(*next);
  if (neighbour && temporary_.insert({envelope.asker, envelope.nonce},
                                     {message.sender, message.doorway}, context_.now())) {
    envelope.path.erase(envelope.path.begin());
    context_.side_channel().send_on_link(*next, Doorway::to(*neighbour),
                                         {outbound_record, encode(envelope)});
  }
  return Reception::taken;
}

Reception Courier::answer(const Message& message, const Envelope& envelope) {
  SideChannel& channel = context_.side_channel();
  const auto opened = channel.open(envelope.sealed, message.doorway.remote);
  if (!opened) return Reception::taken;  // Already counted.
  const wire::Record& record = opened->records.front();
  const auto query = decode_query(record.value);
  if (record.type != query_record || !query) return Reception::malformed;

  if (const auto sealed =
          channel.seal(opened->sender, {reply_record, encode(answer_query_(*query))})) {
    const Envelope back{envelope.asker, envelope.nonce, {}, *sealed};
    channel.send_on_link(message.sender, message.doorway, {inbound_record, encode(back)});
  }
  return Reception::taken;
}

Reception Courier::pass_back(const Message& message, const Envelope& envelope) {
  SideChannel& channel = context_.side_channel();
  if (envelope.asker != context_.manifest().name_hash(context_.self())) {
    if (const auto way = temporary_.take({envelope.asker, envelope.nonce}, context_.now())) {
      channel.send_on_link(way->router, way->doorway, message.record);
    }
    return Reception::taken;
  }
  const auto opened = channel.open(envelope.sealed, message.doorway.remote);
  if (!opened) return Reception::taken;
  const wire::Record& record = opened->records.front();
  const auto reply = decode_reply(record.value);
  if (record.type != reply_record || !reply) return Reception::malformed;
  take_reply_(opened->sender, *reply);
  return Reception::taken;
}

}  // namespace verip::s_rip
