#include "defence/s_rip/messages.hpp"

#include "base/ids.hpp"

namespace verip::s_rip {

Bytes encode(const Envelope& envelope) {
  ByteWriter writer;
  writer.u64(raw(envelope.asker)).u64(raw(envelope.nonce));
  writer.u8(static_cast<std::uint8_t>(envelope.path.size()));
  for (const wire::NameHash router : envelope.path) writer.u64(raw(router));
  return writer.bytes(envelope.sealed).take();
}

std::optional<Envelope> decode_envelope(ByteView value) {
  ByteReader reader(value);
  Envelope envelope{wire::NameHash{reader.u64()}, Nonce{reader.u64()}};
  envelope.path.resize(reader.u8());
  for (wire::NameHash& router : envelope.path) router = wire::NameHash{reader.u64()};
  envelope.sealed = reader.take_rest();
  if (!reader.ok() || envelope.path.size() > max_path) return std::nullopt;
  return envelope;
}

Bytes encode(const Query& query) {
  ByteWriter writer;
  writer.u64(raw(query.nonce)).u64(raw(query.previous));
  for (const Prefix& prefix : query.prefixes) wire::write_prefix(writer, prefix);
  return writer.take();
}

std::optional<Query> decode_query(ByteView value) {
  ByteReader reader(value);
  Query query{Nonce{reader.u64()}, wire::NameHash{reader.u64()}};
  while (!reader.at_end()) query.prefixes.push_back(wire::read_prefix(reader));
  if (!reader.ok() || query.prefixes.size() > max_batch) return std::nullopt;
  return query;
}

Bytes encode(const Reply& reply) {
  ByteWriter writer;
  writer.u64(raw(reply.nonce)).u8(reply.hears_previous ? 1 : 0);
  for (const Answer& answer : reply.answers) {
    writer.u8(answer.metric.value()).u8(answer.next_hop ? 1 : 0);
    if (answer.next_hop) writer.u64(raw(*answer.next_hop));
  }
  return writer.take();
}

std::optional<Reply> decode_reply(ByteView value) {
  ByteReader reader(value);
  Reply reply{Nonce{reader.u64()}, reader.u8() != 0};
  while (!reader.at_end()) {
    const std::uint8_t metric = reader.u8();
    const std::uint8_t has_next_hop = reader.u8();
    if (metric < 1 || metric > 16 || has_next_hop > 1) reader.fail();
    Answer& answer = reply.answers.emplace_back(Answer{Metric(metric)});
    if (has_next_hop == 1) answer.next_hop = wire::NameHash{reader.u64()};
  }
  if (!reader.ok()) return std::nullopt;
  return reply;
}

}  // namespace verip::s_rip
