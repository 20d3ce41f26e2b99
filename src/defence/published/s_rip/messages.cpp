#include "defence/published/s_rip/messages.hpp"

#include "base/ids.hpp"

namespace verip::s_rip {

Bytes encode(const Query& query) {
  ByteWriter writer;
  writer.u64(raw(query.previous));
  for (const Prefix& prefix : query.prefixes) wire::write_prefix(writer, prefix);
  return writer.take();
}

std::optional<Query> decode_query(ByteView value) {
  ByteReader reader(value);
  Query query{wire::NameHash{reader.u64()}};
  while (!reader.at_end()) query.prefixes.push_back(wire::read_prefix(reader));
  if (!reader.ok() || query.prefixes.size() > max_batch) return std::nullopt;
  return query;
}

Bytes encode(const Reply& reply) {
  ByteWriter writer;
  writer.u8(reply.hears_previous ? 1 : 0);
  for (const Answer& answer : reply.answers) {
    writer.u8(answer.metric.value()).u8(answer.next_hop ? 1 : 0);
    if (answer.next_hop) writer.u64(raw(*answer.next_hop));
  }
  return writer.take();
}

std::optional<Reply> decode_reply(ByteView value) {
  ByteReader reader(value);
  Reply reply{reader.u8() != 0};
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
