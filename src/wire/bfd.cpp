#include "wire/bfd.hpp"

#include "base/ids.hpp"
#include "crypto/digest.hpp"

namespace verip::bfd {
namespace {

using wire::DropReason;

constexpr std::uint8_t version = 1;
constexpr std::size_t mandatory_size = 24;
constexpr std::size_t least_authenticated_size = mandatory_size + 2;
constexpr std::size_t digest_offset = mandatory_size + 8;
constexpr std::size_t sha1_packet_size = digest_offset + max_secret_size;
constexpr std::size_t flags_offset = 1;
constexpr std::size_t length_offset = 3;

constexpr std::uint8_t poll_bit = 0x20;
constexpr std::uint8_t final_bit = 0x10;
constexpr std::uint8_t authentication_bit = 0x04;
constexpr std::uint8_t demand_bit = 0x02;
constexpr std::uint8_t multipoint_bit = 0x01;

constexpr std::uint8_t keyed_sha1 = 4;
constexpr std::uint8_t meticulous_keyed_sha1 = 5;

std::uint8_t authentication_type(const Key& key) {
  return key.is_meticulous ? meticulous_keyed_sha1 : keyed_sha1;
}

// RFC 5880 §6.7.4: the packet is hashed with the key in the digest's place.
crypto::Digest digest_of(ByteView packet, const Key& key) {
  return crypto::hash(crypto::HashAlgorithm::sha1, {packet.first(digest_offset), key.secret});
}

}  // namespace

std::string_view name(State state) {
  constexpr std::array<std::string_view, 4> names = {"admin-down", "down", "init", "up"};
  return names[raw(state)];
}

std::string_view describe(Diagnostic diagnostic) {
  switch (diagnostic) {
    case Diagnostic::none: return "";
    case Diagnostic::detection_time_expired: return "its packets stopped";
    case Diagnostic::neighbour_signalled_down: return "the neighbour said that it is down";
    case Diagnostic::administratively_down: return "it was shut down";
  }
  return "another cause";
}

Bytes build_packet(const ControlPacket& packet, const Key* key) {
  const unsigned flags = (packet.poll ? poll_bit : 0U) | (packet.final ? final_bit : 0U) |
                         (key ? authentication_bit : 0U) | (packet.demand ? demand_bit : 0U);
  ByteWriter writer;
  writer.u8(static_cast<std::uint8_t>(version << 5 | raw(packet.diagnostic)))
      .u8(static_cast<std::uint8_t>(unsigned{raw(packet.state)} << 6 | flags))
      .u8(packet.detect_multiplier)
      .u8(key ? sha1_packet_size : mandatory_size)
      .u32(raw(packet.mine))
      .u32(raw(packet.yours))
      .u32(static_cast<std::uint32_t>(packet.desired_min_tx.count()))
      .u32(static_cast<std::uint32_t>(packet.required_min_rx.count()))
      .u32(0);  // We take no echo packets.
  if (!key) return writer.take();
  writer.u8(authentication_type(*key)).u8(sha1_packet_size - mandatory_size).u8(raw(key->id)).u8(0);
  writer.u32(packet.sequence);
  const crypto::Digest digest = digest_of(writer.view(), *key);
  return writer.bytes(digest.bytes()).take();
}

DropReason parse_packet(ByteView payload, ControlPacket& packet) {
  if (payload.size() < mandatory_size) return DropReason::bad_length;
  ByteReader reader(payload);
  const std::uint8_t first = reader.u8();
  const std::uint8_t flags = reader.u8();
  packet = {.diagnostic = id_at<Diagnostic>(first & 0x1F),
            .state = id_at<State>(flags >> 6),
            .poll = (flags & poll_bit) != 0,
            .final = (flags & final_bit) != 0,
            .demand = (flags & demand_bit) != 0,
            .detect_multiplier = reader.u8()};
  const std::size_t length = reader.u8();
  packet.mine = Discriminator{reader.u32()};
  packet.yours = Discriminator{reader.u32()};
  packet.desired_min_tx = Duration(reader.u32());
  packet.required_min_rx = Duration(reader.u32());
  const bool is_authenticated = (flags & authentication_bit) != 0;

  if (first >> 5 != version) return DropReason::bad_version;
  if (length < (is_authenticated ? least_authenticated_size : mandatory_size) ||
      length > payload.size())
    return DropReason::bad_length;
  const bool must_name_session = packet.state == State::init || packet.state == State::up;
  if (packet.detect_multiplier == 0 || (flags & multipoint_bit) != 0 ||
      packet.mine == no_discriminator || (must_name_session && packet.yours == no_discriminator))
    return DropReason::bad_field;
  if (is_authenticated && length >= digest_offset)
    packet.sequence = load_u32(&payload[digest_offset - sizeof packet.sequence]);
  return DropReason::none;
}

DropReason authenticate(ByteView payload, std::span<const Key> keys, const Key*& used) {
  const bool is_authenticated = (payload[flags_offset] & authentication_bit) != 0;
  if (keys.empty())
    return is_authenticated ? DropReason::unexpected_authentication : DropReason::none;
  if (!is_authenticated) return DropReason::missing_authentication;

  const ByteView packet = payload.first(payload[length_offset]);
  ByteReader section(packet.subspan(mandatory_size));
  const std::uint8_t type = section.u8();
  if (type != keyed_sha1 && type != meticulous_keyed_sha1)
    return DropReason::wrong_authentication_type;
  if (section.u8() != sha1_packet_size - mandatory_size || packet.size() != sha1_packet_size)
    return DropReason::bad_authentication_layout;
  const auto key = std::ranges::find(keys, wire::KeyId{section.u8()}, &Key::id);
  if (key == keys.end()) return DropReason::unknown_key;
  if (type != authentication_type(*key)) return DropReason::wrong_authentication_type;
  if (!crypto::equal(digest_of(packet, *key).bytes(), packet.subspan(digest_offset)))
    return DropReason::wrong_digest;
  used = &*key;
  return DropReason::none;
}

}  // namespace verip::bfd
