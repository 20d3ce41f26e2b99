#include "unit/crypto/reference.hpp"

#include <openssl/evp.h>

#include <algorithm>
#include <numeric>

#include "base/random.hpp"

namespace verip::crypto {

Octets octets(std::string_view text) { return {text.begin(), text.end()}; }

Octets joined(std::initializer_list<ByteView> parts) {
  Octets all;
  for (const ByteView bytes : parts) all.insert(all.end(), bytes.begin(), bytes.end());
  return all;
}

std::string hex_of(ByteView bytes) {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string text;
  for (const std::uint8_t byte : bytes) text += {digits[byte / 16], digits[byte % 16]};
  return text;
}

ChainValue first_value(ByteView bytes) {
  ChainValue value;
  std::ranges::copy(bytes.first(value_size), value.bytes.begin());
  return value;
}

std::vector<ChainValue> arbitrary_values(std::size_t count, std::uint64_t stream) {
  Random random(stream);
  std::vector<ChainValue> values(count);
  for (ChainValue& value : values) random.fill(value.bytes);
  return values;
}

Seed counting_seed() {
  std::array<std::uint8_t, value_size> bytes{};
  std::iota(bytes.begin(), bytes.end(), 0);
  return Seed(bytes);
}

Sha256Digest evp_sha256(ByteView message) {
  Sha256Digest digest{};
  EXPECT_EQ(
      EVP_Digest(message.data(), message.size(), digest.data(), nullptr, EVP_sha256(), nullptr), 1);
  return digest;
}

ChainValue evp_hash(Backend backend, const ChainValue& tweak, std::span<const ChainValue> values) {
  if (backend == Backend::sha256) {
    Octets message = joined({tweak.bytes});
    for (const ChainValue& value : values) message = joined({message, value.bytes});
    return first_value(evp_sha256(message));
  }
  ChainValue state = tweak;
  for (const ChainValue& value : values) {
    EVP_CIPHER_CTX* context = EVP_CIPHER_CTX_new();
    int size = 0;
    EVP_EncryptInit_ex(context, EVP_aes_128_ecb(), nullptr, state.bytes.data(), nullptr);
    EVP_EncryptUpdate(context, state.bytes.data(), &size, value.bytes.data(), value_size);
    EVP_CIPHER_CTX_free(context);
    EXPECT_EQ(size, 16);
    for (std::size_t i = 0; i < value_size; ++i) state.bytes[i] ^= value.bytes[i];
  }
  return state;
}

ReferenceDomain::ReferenceDomain(Backend with, std::string_view name)
    : backend(with), salt(first_value(evp_sha256(joined({octets("verip\1"), octets(name)})))) {}

ChainValue ReferenceDomain::tweak(std::uint8_t purpose, std::uint32_t major,
                                  std::uint32_t minor) const {
  ChainValue result = salt;
  result.bytes[0] ^= purpose;
  for (int i = 0; i < 3; ++i) result.bytes[1 + i] ^= static_cast<std::uint8_t>(minor >> 8 * i);
  for (int i = 0; i < 4; ++i) result.bytes[4 + i] ^= static_cast<std::uint8_t>(major >> 8 * i);
  return result;
}

ChainValue ReferenceDomain::hash(std::uint8_t purpose, std::uint32_t major, std::uint32_t minor,
                                 const std::vector<ChainValue>& values) const {
  return evp_hash(backend, tweak(purpose, major, minor), values);
}

ReferenceDomain ReferenceDomain::child(std::uint32_t index) const {
  ReferenceDomain result = *this;
  result.salt = hash(1, index, 0, {salt});
  return result;
}

std::string backend_name(const testing::TestParamInfo<Backend>& info) {
  return info.param == Backend::sha256 ? "sha256" : "mmo_aes";
}

std::uint64_t hashes_in(const std::function<void()>& work) {
  const std::uint64_t before = hashes_computed();
  work();
  return hashes_computed() - before;
}

void expect_every_byte_matters(std::initializer_list<ProofPart> parts,
                               const std::function<bool()>& accepts) {
  std::size_t changed = 0;
  for (const ProofPart bytes : parts) {
    EXPECT_FALSE(bytes.empty());
    for (std::byte& byte : bytes) {
      // Which bit moves on with each byte and each value.
      const std::byte flip = std::byte{1} << (changed + changed / value_size) % 8;
      byte ^= flip;
      EXPECT_FALSE(accepts()) << "with byte " << changed << " changed";
      byte ^= flip;
      ++changed;
    }
  }
  EXPECT_TRUE(accepts());
}

}  // namespace verip::crypto
