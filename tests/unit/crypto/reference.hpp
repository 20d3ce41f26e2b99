// The hash functions of verip::crypto, calculated apart from it with OpenSSL's EVP, and what else
// its tests share.
#pragma once

#include <gtest/gtest.h>

#include <functional>
#include <string_view>

#include "verip/crypto/hash.hpp"

namespace verip::crypto {

using Octets = std::vector<std::uint8_t>;

Octets octets(std::string_view text);
Octets joined(std::initializer_list<ByteView> parts);
std::string hex_of(ByteView bytes);
ChainValue first_value(ByteView bytes);
// The same in every run, and different for each `stream`.
std::vector<ChainValue> arbitrary_values(std::size_t count, std::uint64_t stream = 1);
// The bytes 0 to 15.
Seed counting_seed();

Sha256Digest evp_sha256(ByteView message);
ChainValue evp_hash(Backend backend, const ChainValue& tweak, std::span<const ChainValue> values);

// A domain, by the format in docs/crypto.md.
struct ReferenceDomain {
  ReferenceDomain(Backend with, std::string_view name);

  ChainValue tweak(std::uint8_t purpose, std::uint32_t major, std::uint32_t minor) const;
  ChainValue hash(std::uint8_t purpose, std::uint32_t major, std::uint32_t minor,
                  const std::vector<ChainValue>& values) const;
  ReferenceDomain child(std::uint32_t index) const;

  Backend backend;
  ChainValue salt;
};

// Runs for each back end, on the fastest instructions.
class WithBackend : public testing::TestWithParam<Backend> {
 protected:
  Domain domain{GetParam(), octets("test")};
  ReferenceDomain reference{GetParam(), "test"};
  Seed seed = counting_seed();
  ChainValue seed_value = first_value(seed.bytes());
};

std::string backend_name(const testing::TestParamInfo<Backend>& info);
#define FOR_BOTH_BACKENDS(Suite)                                                              \
  INSTANTIATE_TEST_SUITE_P(Crypto, Suite, testing::Values(Backend::sha256, Backend::mmo_aes), \
                           backend_name)

std::uint64_t hashes_in(const std::function<void()>& work);

// Expects `accepts` to hold now, and to fail while any one byte of the parts is changed.
using ProofPart = std::span<std::byte>;
void expect_every_byte_matters(std::initializer_list<ProofPart> parts,
                               const std::function<bool()>& accepts);
template <typename T>
ProofPart part(T& field) {
  static_assert(std::has_unique_object_representations_v<T>);
  return std::as_writable_bytes(std::span(&field, 1));
}
template <typename T>
ProofPart part(std::vector<T>& fields) {
  static_assert(std::has_unique_object_representations_v<T>);
  return std::as_writable_bytes(std::span(fields));
}

}  // namespace verip::crypto
