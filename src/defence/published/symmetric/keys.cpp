#include "defence/published/symmetric/keys.hpp"

#include "defence/shared/records.hpp"

namespace verip::symmetric {
namespace {

std::size_t choose(std::size_t n, std::size_t k) {
  std::size_t ways = k > n ? 0 : 1;
  for (std::size_t i = 1; i <= k && ways > 0; ++i) ways = ways * (n - k + i) / i;
  return ways;
}

Bytes attested_fields(wire::NameHash destination, const Attestation& attestation) {
  return ByteWriter()
      .u64(raw(attestation.signer))
      .u64(raw(destination))
      .u8(attestation.metric.value())
      .take();
}

}  // namespace

std::size_t keys_needed(std::size_t satellites) {
  std::size_t keys = 2;
  while (choose(keys, keys / 2) < satellites) ++keys;
  return keys;
}

// The subsets in lexical order.
std::vector<std::uint8_t> subset_for(std::size_t keys, std::size_t satellite) {
  std::vector<std::uint8_t> subset;
  for (std::size_t key = 0; key < keys && subset.size() < keys / 2; ++key) {
    const std::size_t with_it = choose(keys - key - 1, keys / 2 - subset.size() - 1);
    if (satellite < with_it) {
      subset.push_back(static_cast<std::uint8_t>(key));
    } else {
      satellite -= with_it;
    }
  }
  return subset;
}

Bytes encode(const Chain& chain) {
  ByteWriter writer;
  for (const Attestation& link : chain) {
    writer.u64(raw(link.signer)).u32(raw(link.epoch)).u8(link.metric.value());
    writer.u8(static_cast<std::uint8_t>(link.tags.size() / tag_size)).bytes(link.tags);
  }
  return writer.take();
}

std::optional<Chain> decode_chain(ByteView bytes) {
  Chain chain;
  ByteReader reader(bytes);
  while (!reader.at_end() && chain.size() < 15) {
    Attestation& link = chain.emplace_back(
        Attestation{wire::NameHash{reader.u64()}, KeyEpoch{reader.u32()}, read_metric(reader)});
    const ByteView tags = reader.take(reader.u8() * tag_size);
    if (tags.size() > max_keys * tag_size) reader.fail();
    link.tags.assign(tags.begin(), tags.end());
  }
  return reader.finished() && !chain.empty() ? std::optional(chain) : std::nullopt;
}

OwnKeys::OwnKeys(const Manifest& manifest, RouterId self, const crypto::PrivateKey& key)
    : self_(self), name_(manifest.name_hash(self)) {
  crypto::Hasher hasher(crypto::HashAlgorithm::sha256);
  for (const RouterId router : manifest.routers()) {
    hasher.update(ByteWriter().u64(raw(manifest.name_hash(router))).view());
    if (const auto& theirs = manifest.router(router).public_key) hasher.update(theirs->bytes);
  }
  const crypto::Digest digest = hasher.finish();
  epoch_ = KeyEpoch{ByteReader(digest.bytes()).u32()};
  for (std::size_t i = 0; i < keys_needed(manifest.routers().size() - 1); ++i)
    secrets_.push_back(key.derive(ByteWriter()
                                      .bytes(as_bytes("verip symmetric 1"))
                                      .bytes(digest.bytes())
                                      .u8(static_cast<std::uint8_t>(i))
                                      .view()));
}

Attestation OwnKeys::attest(wire::NameHash destination, Metric metric) const {
  Attestation attestation{name_, epoch_, metric};
  const Bytes content = attested_fields(destination, attestation);
  for (const crypto::Secret<32>& secret : secrets_) {
    const crypto::ChainValue tag = crypto::MacKey(secret.bytes()).tag({content});
    attestation.tags.insert(attestation.tags.end(), tag.bytes.begin(),
                            tag.bytes.begin() + tag_size);
  }
  return attestation;
}

Bytes OwnKeys::subset(RouterId satellite) const {
  ByteWriter writer;
  writer.u32(raw(epoch_));
  for (const std::uint8_t position :
       subset_for(secrets_.size(), raw(satellite) - (satellite > self_ ? 1 : 0)))
    writer.u8(position).bytes(secrets_[position].bytes());
  return writer.take();
}

std::optional<Subset> Subset::decode(ByteView bytes) {
  Subset subset;
  ByteReader reader(bytes);
  subset.epoch_ = KeyEpoch{reader.u32()};
  while (!reader.at_end()) {
    const std::uint8_t position = reader.u8();
    subset.keys_.emplace_back(position, crypto::MacKey(reader.take(32)));
  }
  return reader.ok() && !subset.keys_.empty() && subset.keys_.size() <= max_keys
             ? std::optional(subset)
             : std::nullopt;
}

bool Subset::verifies(wire::NameHash destination, const Attestation& attestation) const {
  const Bytes content = attested_fields(destination, attestation);
  return std::ranges::all_of(keys_, [&](const auto& key) {
    const std::size_t offset = key.first * tag_size;
    const crypto::ChainValue expected = key.second.tag({content});
    return offset + tag_size <= attestation.tags.size() &&
           crypto::equal(ByteView(attestation.tags).subspan(offset, tag_size),
                         ByteView(expected.bytes).first(tag_size));
  });
}

}  // namespace verip::symmetric
