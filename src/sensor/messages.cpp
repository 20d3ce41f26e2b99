#include "sensor/messages.hpp"

namespace verip::sensor {

Bytes encode_question(const Manifest& manifest, std::uint64_t nonce, const Question& question) {
  ByteWriter writer;
  writer.u64(nonce).u64(raw(manifest.name_hash(question.step.router)));
  wire::write_prefix(writer, manifest.link(question.step.link).subnets.at(0));
  if (question.prefix) wire::write_prefix(writer, *question.prefix);
  return writer.take();
}

std::optional<Bytes> answer_question(const Manifest& manifest, ByteView bytes,
                                     const std::function<Answer(const Question&)>& look) {
  ByteReader reader(bytes);
  const std::uint64_t nonce = reader.u64();
  const auto router = manifest.find(wire::NameHash{reader.u64()});
  const Prefix subnet = wire::read_prefix(reader);
  const auto prefix = reader.at_end() ? std::nullopt : std::optional(wire::read_prefix(reader));
  if (!reader.finished()) return std::nullopt;
  const auto link = router ? manifest.link_with(*router, subnet) : std::nullopt;
  const Answer answer = router && link ? look({{*link, *router}, prefix}) : Answer();
  return ByteWriter().u64(nonce).u8(raw(answer.state)).u8(answer.metric.value()).take();
}

std::optional<std::pair<std::uint64_t, Answer>> decode_answer(ByteView bytes) {
  ByteReader reader(bytes);
  const std::uint64_t nonce = reader.u64();
  const Answer answer{LinkState{reader.u8()}, Metric(reader.u8())};
  if (!reader.finished() || answer.state > LinkState::down || answer.metric < Metric::connected())
    return std::nullopt;
  return std::pair(nonce, answer);
}

}  // namespace verip::sensor
