#include "wire/authentication.hpp"

#include <cassert>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/ids.hpp"

namespace verip::wire {
namespace {

using crypto::HashAlgorithm;

constexpr std::size_t md5_trailer_size = 20;  // See KeyQuirks::md5_length_20.

HashAlgorithm hash_of(Algorithm algorithm) {
  switch (algorithm) {
    case Algorithm::hmac_sha1: return HashAlgorithm::sha1;
    case Algorithm::hmac_sha256: return HashAlgorithm::sha256;
    case Algorithm::hmac_sha384: return HashAlgorithm::sha384;
    case Algorithm::hmac_sha512: return HashAlgorithm::sha512;
    default: return HashAlgorithm::md5;
  }
}

// RFC 4822 §2.5: Apad, which fills the digest field while the HMAC is computed.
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
  assert(entry_offset + entry_size <= packet.size());
  std::uint8_t* entry = &packet[entry_offset];
  std::fill_n(entry, entry_size, 0);
  store_u16(entry, family_authentication);
  store_u16(entry + auth_type_at, raw(type()));
  if (algorithm_ == Algorithm::password) {
    std::ranges::copy(padded_secret_.bytes(), entry + auth_data_at);
    return;
  }
  const bool counts_header = algorithm_ == Algorithm::md5 && quirks_.md5_length_20;
  store_u16(entry + auth_data_at, static_cast<std::uint16_t>(packet.size()));
  entry[auth_key_id_at] = raw(id_);
  entry[auth_length_at] =
      static_cast<std::uint8_t>(counts_header ? md5_trailer_size : digest_size_);
  store_u32(entry + auth_sequence_at, sequence);

  packet.insert(packet.end(), trailer_header.begin(), trailer_header.end());
  const crypto::Digest digest = digest_of(packet);
  packet.insert(packet.end(), digest.bytes().begin(), digest.bytes().end());
}

DropReason Key::verify(const Packet& packet) const {
  if (algorithm_ == Algorithm::password) {
    const bool matches =
        crypto::equal(packet.authentication.subspan(auth_data_at), padded_secret_.bytes());
    return matches ? DropReason::none : DropReason::wrong_password;
  }
  const std::size_t stated = packet.authentication[auth_length_at];
  const bool length_fits =
      stated == digest_size_ || (algorithm_ == Algorithm::md5 && stated == md5_trailer_size);
  if (!length_fits || packet.digest.size() != digest_size_)
    return DropReason::wrong_authentication_type;
  const crypto::Digest expected = digest_of(packet.bytes.first(packet.bytes.size() - digest_size_));
  return crypto::equal(expected.bytes(), packet.digest) ? DropReason::none
                                                        : DropReason::wrong_digest;
}

std::size_t entries_per_packet(const Key* key, const Header& header) {
  const std::size_t authentication = key ? entry_size + key->trailer_size() : 0;
  return (max_packet_size - header.size() - authentication) / entry_size;
}

void build_packet(Bytes& packet, const Header& header, std::span<const RawEntry> entries,
                  const Key* key, SequenceNumber sequence) {
  const std::size_t start = header.size() + (key ? entry_size : 0);
  packet.resize(start + entries.size() * entry_size);
  packet[0] = raw(header.command);
  packet[1] = header.version == Version::v2 ? 2 : 1;
  store_u16(&packet[2], 0);
  if (is_for_demand_circuits(header.command)) {
    packet[4] = 1;
    packet[5] = header.demand.flush ? 1 : 0;
    store_u16(&packet[6], header.demand.sequence);
  }
  for (std::size_t i = 0; i < entries.size(); ++i)
    entries[i].store(&packet[start + i * entry_size]);
  if (key) key->sign(packet, header.size(), sequence);
}

}  // namespace verip::wire
