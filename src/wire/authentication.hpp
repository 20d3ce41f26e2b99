// RIPv2 authentication: passwords (RFC 2453 §4.1) and digests (RFC 4822 §2.1). A Key signs and
// verifies packets; router/keys.hpp chooses the key. The packet's first entry is one of:
//   | 0xFFFF | type = 2 (2) | password (16) |
//   | 0xFFFF | type = 3 (2) | trailer offset (2) | key id (1) | length (1) | sequence (4) | 0 (8) |
// With type 3, a trailer follows the last entry:
//   | 0xFFFF | 0x0001 | digest (length) |
#pragma once

#include "crypto/digest.hpp"
#include "wire/rip.hpp"

namespace verip::wire {

enum class KeyId : std::uint8_t {};
using SequenceNumber = std::uint32_t;

// NOLINTNEXTLINE(performance-enum-size): it holds whatever the 16 bits on the wire say.
enum class AuthenticationType : std::uint16_t { password = 2, digest = 3 };
enum class Algorithm : std::uint8_t {
  password,
  md5,
  hmac_sha1,
  hmac_sha256,
  hmac_sha384,
  hmac_sha512,
};

// In the order of the enum, as configurations write them.
const std::vector<std::string>& algorithm_names();

inline constexpr std::array<std::uint8_t, 4> trailer_header = {0xFF, 0xFF, 0x00, 0x01};
// The most that a password or an MD5 key can hold.
inline constexpr std::size_t short_secret_size = 16;
// Offsets in the authentication entry. The password, or the trailer's offset, is at auth_data_at.
inline constexpr std::size_t auth_type_at = 2;
inline constexpr std::size_t auth_data_at = 4;
inline constexpr std::size_t auth_key_id_at = 6;
inline constexpr std::size_t auth_length_at = 7;
inline constexpr std::size_t auth_sequence_at = 8;

// Where deployed routers depart from RFC 4822.
struct KeyQuirks {
  // Write 20 as the length of an MD5 digest, as Cisco and BIRD do. Both values are accepted.
  bool md5_length_20 = false;
  // Use an HMAC key that is longer than the digest as it is, as BIRD does; §2.5 hashes it first.
  bool raw_long_key = false;
};

// For a packet with an authentication entry. Only the digest type has a key id and a sequence.
inline AuthenticationType authentication_type(const Packet& packet) {
  return AuthenticationType{load_u16(&packet.authentication[auth_type_at])};
}
inline KeyId key_id(const Packet& packet) { return KeyId{packet.authentication[auth_key_id_at]}; }
inline SequenceNumber sequence_number(const Packet& packet) {
  return load_u32(&packet.authentication[auth_sequence_at]);
}

class Key {
 public:
  // Throws Error if the secret is too long for the algorithm.
  Key(KeyId id, Algorithm algorithm, ByteView secret, KeyQuirks quirks = {});

  KeyId id() const { return id_; }
  Algorithm algorithm() const { return algorithm_; }
  AuthenticationType type() const;
  std::size_t trailer_size() const;

  // `packet` ends with its entries, and has room for the authentication entry at `entry_offset`.
  // Fills that in and appends the trailer.
  void sign(Bytes& packet, std::size_t entry_offset, SequenceNumber sequence) const;
  // The packet's authentication type must be this key's.
  DropReason verify(const Packet& packet) const;

 private:
  crypto::Digest digest_of(ByteView covered) const;

  KeyId id_;
  Algorithm algorithm_;
  KeyQuirks quirks_;
  std::size_t digest_size_ = 0;
  crypto::Secret<short_secret_size> padded_secret_;
  std::optional<crypto::Hmac> hmac_;
};

// How many routes fit in a packet of 512 bytes. `key` may be null.
std::size_t entries_per_packet(const Key* key, const Header& header = {});

// Replaces the content of `packet`, whose storage is reused. `key` may be null.
void build_packet(Bytes& packet, const Header& header, std::span<const RawEntry> entries,
                  const Key* key, SequenceNumber sequence);

}  // namespace verip::wire
