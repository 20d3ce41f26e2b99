#include "verip/crypto/cumulative.hpp"

#include "crypto/digest.hpp"
#include "hashchain/chains/hashing.hpp"

namespace verip::crypto {
namespace {

ChainValue next_authenticator(const ChainValue& before, NodeId node, const MacKey& key,
                              ByteView packet) {
  std::array<std::uint8_t, 8> name{};
  for (std::size_t i = 0; i < name.size(); ++i)
    name[i] = static_cast<std::uint8_t>(static_cast<std::uint64_t>(node) >> 8 * (7 - i));
  return key.tag({hop_label, before.bytes, name, packet});
}

}  // namespace

MacKey::MacKey(ByteView secret) {
  Hasher hasher(HashAlgorithm::sha256);
  Digest digest = hasher.update(secret).finish();
  std::memcpy(key_.bytes().data(), digest.storage.data(), key_.bytes().size());
  hasher.wipe();
  wipe(&digest, sizeof digest);
}

ChainValue MacKey::tag(std::initializer_list<ByteView> parts) const {
  const Digest digest = Hmac(HashAlgorithm::sha256, key_.bytes()).compute(parts);
  ChainValue value;
  std::memcpy(value.bytes.data(), digest.storage.data(), value_size);
  return value;
}

void AuthenticatedPath::extend(NodeId node, const MacKey& key, ByteView packet) {
  authenticator = next_authenticator(authenticator, node, key, packet);
  nodes.push_back(node);
}

bool AuthenticatedPath::verify(std::span<const MacKey> keys, ByteView packet) const {
  if (nodes.empty() || keys.size() != nodes.size()) return false;
  ChainValue expected;
  for (std::size_t i = 0; i < nodes.size(); ++i)
    expected = next_authenticator(expected, nodes[i], keys[i], packet);
  return expected == authenticator;
}

}  // namespace verip::crypto
