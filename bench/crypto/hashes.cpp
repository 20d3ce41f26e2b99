// SHA-256 of many short messages.
#include <fmt/core.h>
#include <openssl/evp.h>
#include <sodium.h>

#include "bench/crypto/cases.hpp"
#include "bench/crypto/instruction_names.hpp"

namespace verip::bench {
namespace {

constexpr std::size_t messages_in_batch = 256;

using HashAll = std::function<void(crypto::ByteView, std::span<crypto::Sha256Digest>)>;

// With the algorithm fetched once and one context, which is EVP at its fastest.
HashAll with_evp(std::size_t length) {
  const std::shared_ptr<EVP_MD> sha256(EVP_MD_fetch(nullptr, "SHA256", nullptr), EVP_MD_free);
  const std::shared_ptr<EVP_MD_CTX> context(EVP_MD_CTX_new(), EVP_MD_CTX_free);
  return [=](crypto::ByteView messages, std::span<crypto::Sha256Digest> digests) {
    for (std::size_t i = 0; i < digests.size(); ++i) {
      EVP_DigestInit_ex2(context.get(), sha256.get(), nullptr);
      EVP_DigestUpdate(context.get(), &messages[i * length], length);
      EVP_DigestFinal_ex(context.get(), digests[i].data(), nullptr);
    }
  };
}

HashAll with_sodium(std::size_t length) {
  return [=](crypto::ByteView messages, std::span<crypto::Sha256Digest> digests) {
    for (std::size_t i = 0; i < digests.size(); ++i)
      crypto_hash_sha256(digests[i].data(), &messages[i * length], length);
  };
}

Case hash_case(std::string_view name, std::size_t length, const HashAll& hash_all) {
  std::vector<std::uint8_t> messages(messages_in_batch * length);
  crypto::random_bytes(messages);
  std::vector<crypto::Sha256Digest> digests(messages_in_batch);
  crypto::Sha256Digest last{};
  with_evp(length)(crypto::ByteView(messages).last(length), {&last, 1});
  return {fmt::format("SHA-256 of {} bytes, {}", length, name),
          length == 32 ? Kind::hash_of_32_bytes : Kind::hash_of_55_bytes, messages_in_batch,
          [=]() mutable {
            hash_all(messages, digests);
            return digests.back() == last;
          }};
}

}  // namespace

void add_hash_cases(std::vector<Case>& cases) {
  for (const std::size_t length : {32, 55}) {
    cases.push_back(hash_case("OpenSSL EVP", length, with_evp(length)));
    cases.back().is_peer = true;
    cases.push_back(hash_case("libsodium", length, with_sodium(length)));
    for (const crypto::Instructions path : paths_of(crypto::Backend::sha256)) {
      cases.push_back(hash_case(name_of(path), length, [path](auto messages, auto digests) {
        crypto::sha256_batch(messages, digests, path);
      }));
    }
  }
}

}  // namespace verip::bench
