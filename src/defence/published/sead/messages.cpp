#include "defence/published/sead/messages.hpp"

namespace verip::sead {

Bytes encode(const Proof& proof) {
  ByteWriter writer;
  writer.u64(raw(proof.origin)).u64(raw(proof.number.generation)).u32(raw(proof.number.sequence));
  writer.u8(proof.metric.value());
  writer.bytes({reinterpret_cast<const std::uint8_t*>(proof.values.data()),
                proof.values.size() * crypto::value_size});
  return writer.take();
}

std::optional<Proof> decode_proof(ByteView bytes) {
  ByteReader reader(bytes);
  Proof proof{wire::NameHash{reader.u64()},
              {Generation{reader.u64()}, crypto::Sequence{reader.u32()}},
              read_metric(reader)};
  proof.values.reserve(bytes.size() / crypto::value_size);
  while (!reader.at_end()) proof.values.push_back(read_chain_value(reader));
  if (!reader.ok() || !proof.metric.is_finite()) return std::nullopt;
  return proof;
}

}  // namespace verip::sead
