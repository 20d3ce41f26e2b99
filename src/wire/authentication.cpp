#include "wire/authentication.hpp"

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/ids.hpp"

namespace verip::wire {
namespace {

using crypto::HashAlgorithm;

HashAlgorithm hash_of(Algorithm algorithm) {
  switch (algorithm) {
    case Algorithm::hmac_sha1: return HashAlgorithm::sha1;
    case Algorithm::hmac_sha256: return HashAlgorithm::sha256;
    case Algorithm::hmac_sha384: return HashAlgorithm::sha384;
    case Algorithm::hmac_sha512: return HashAlgorithm::sha512;
    default: return HashAlgorithm::md5;
  }
}

// RFC 4822 §2.5: what stands in the digest's place while it is computed.
constexpr auto apad = [] {
  constexpr std::array<std::uint8_t, 4> pattern = {0x87, 0x8F, 0xE1, 0xF3};
  std::array<std::uint8_t, 64> bytes{};
  for (std::size_t i = 0; i < bytes.size(); ++i) bytes[i] = pattern[i % 4];
  return bytes;
}();

}  // namespace

const std::vector<std::string>& algorithm_names() {
  static const std::vector<std::string> names = {"password",    "md5",         "hmac-sha1",
                                                 "hmac-sha256", "hmac-sha384", "hmac-sha512"};
  return names;
}

Key::Key(KeyId id, Algorithm algorithm, ByteView secret, KeyQuirks quirks)
    : id_(id), algorithm_(algorithm), quirks_(quirks) {
  const HashAlgorithm hash = hash_of(algorithm);
  if (algorithm != Algorithm::password) digest_size_ = crypto::digest_size(hash);

  if (algorithm == Algorithm::password || algorithm == Algorithm::md5) {
    if (secret.size() > short_secret_size) {
      throw Error(fmt::format("the secret has {} bytes, and {} takes at most {}", secret.size(),
                              algorithm_names()[raw(algorithm)], short_secret_size));
    }
    std::ranges::copy(secret, padded_secret_.bytes().begin());
  } else if (secret.size() > digest_size_ && !quirks.raw_long_key) {
    hmac_.emplace(hash, crypto::hash(hash, {secret}).bytes());
  } else {
    hmac_.emplace(hash, secret);
  }
}

AuthenticationType Key::type() const {
  return algorithm_ == Algorithm::password ? AuthenticationType::password
                                           : AuthenticationType::digest;
}

std::size_t Key::trailer_size() const {
  return algorithm_ == Algorithm::password ? 0 : trailer_header.size() + digest_size_;
}

crypto::Digest Key::digest_of(ByteView covered) const {
  if (hmac_) return hmac_->compute({covered, ByteView(apad).first(digest_size_)});
  return crypto::hash(HashAlgorithm::md5, {covered, padded_secret_.bytes()});
}

void Key::sign(Bytes& packet, std::size_t entry_offset, SequenceNumber sequence) const {
  std::uint8_t* entry = &packet[entry_offset];
  std::fill_n(entry, entry_size, 0);
  store_u16(entry, family_authentication);
  store_u16(entry + 2, raw(type()));
  if (algorithm_ == Algorithm::password) {
    std::ranges::copy(padded_secret_.bytes(), entry + 4);
    return;
  }
  const bool says_20 = algorithm_ == Algorithm::md5 && quirks_.md5_length_20;
  store_u16(entry + 4, static_cast<std::uint16_t>(packet.size()));
  entry[6] = raw(id_);
  entry[7] = static_cast<std::uint8_t>(says_20 ? 20 : digest_size_);
  store_u32(entry + 8, sequence);

  packet.insert(packet.end(), trailer_header.begin(), trailer_header.end());
  const crypto::Digest digest = digest_of(packet);
  packet.insert(packet.end(), digest.bytes().begin(), digest.bytes().end());
}

DropReason Key::verify(const Packet& packet) const {
  if (algorithm_ == Algorithm::password) {
    const bool matches = crypto::equal(packet.authentication.subspan(4), padded_secret_.bytes());
    return matches ? DropReason::none : DropReason::wrong_password;
  }
  const std::size_t stated = packet.authentication[7];
  const bool length_fits = stated == digest_size_ || (algorithm_ == Algorithm::md5 && stated == 20);
  if (!length_fits || packet.digest.size() != digest_size_)
    return DropReason::wrong_authentication_type;
  const crypto::Digest expected = digest_of(packet.bytes.first(packet.bytes.size() - digest_size_));
  return crypto::equal(expected.bytes(), packet.digest) ? DropReason::none
                                                        : DropReason::wrong_digest;
}

std::size_t entries_per_packet(const Key* key, const Header& heading) {
  const std::size_t authentication = key ? entry_size + key->trailer_size() : 0;
  return (max_packet_size - heading.size() - authentication) / entry_size;
}

void build_packet(Bytes& packet, const Header& heading, std::span<const RawEntry> entries,
                  const Key* key, SequenceNumber sequence) {
  const std::size_t start = heading.size() + (key ? entry_size : 0);
  packet.resize(start + entries.size() * entry_size);
  packet[0] = raw(heading.command);
  packet[1] = heading.version == Version::v2 ? 2 : 1;
  store_u16(&packet[2], 0);
  if (is_for_demand_circuits(heading.command)) {
    packet[4] = 1;
    packet[5] = heading.demand.flush ? 1 : 0;
    store_u16(&packet[6], heading.demand.sequence);
  }
  for (std::size_t i = 0; i < entries.size(); ++i)
    entries[i].store(&packet[start + i * entry_size]);
  if (key) key->sign(packet, heading.size(), sequence);
}

}  // namespace verip::wire
