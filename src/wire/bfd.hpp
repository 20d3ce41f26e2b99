// BFD control packets (RFC 5880 §4.1), with keyed SHA-1 authentication (§4.4).
//
//    0               1               2               3
//   +-----+---------+---+-+-+-+-+-+-+---------------+---------------+
//   |Vers |  Diag   |Sta|P|F|C|A|D|M|  Detect Mult  |    Length     |
//   +-----+---------+---+-+-+-+-+-+-+---------------+---------------+
//   |                       My Discriminator                        |
//   |                      Your Discriminator                       |
//   |                 Desired Min TX Interval (us)                  |
//   |                 Required Min RX Interval (us)                 |
//   |              Required Min Echo RX Interval (us)               |
//   +---------------+---------------+---------------+---------------+  With the A bit:
//   |   Auth Type   |   Auth Len    |  Auth Key ID  |   Reserved    |
//   |                        Sequence Number                        |
//   |                    SHA-1 digest (20 bytes)                    |
//   +---------------------------------------------------------------+
#pragma once

#include "base/time.hpp"
#include "wire/authentication.hpp"
#include "wire/drop_reason.hpp"

namespace verip::bfd {

// RFC 5881 §4 and §5.
inline constexpr std::uint16_t control_port = 3784;
inline constexpr std::uint8_t single_hop_ttl = 255;

inline constexpr std::size_t max_secret_size = 20;

enum class Discriminator : std::uint32_t {};
inline constexpr Discriminator no_discriminator{0};

enum class State : std::uint8_t { admin_down, down, init, up };

// Why a session last left the state Up. A peer may send other values, up to 31.
enum class Diagnostic : std::uint8_t {
  none = 0,
  detection_time_expired = 1,
  neighbour_signalled_down = 3,
  administratively_down = 7,
};

std::string_view name(State state);
std::string_view describe(Diagnostic diagnostic);

struct Key {
  wire::KeyId id{};
  bool is_meticulous = false;  // Each packet must have a higher sequence number than the last.
  std::array<std::uint8_t, max_secret_size> secret{};  // Padded with zeros.

  friend bool operator==(const Key&, const Key&) = default;
};

struct ControlPacket {
  Diagnostic diagnostic = Diagnostic::none;
  State state = State::down;
  bool poll = false;
  bool final = false;
  bool demand = false;
  std::uint8_t detect_multiplier = 0;
  Discriminator mine{};
  Discriminator yours{};
  Duration desired_min_tx{};
  Duration required_min_rx{};
  std::uint32_t sequence = 0;  // Only with authentication.

  friend bool operator==(const ControlPacket&, const ControlPacket&) = default;
};

// `key` is null for no authentication.
Bytes build_packet(const ControlPacket& packet, const Key* key);
// The checks of §6.8.6 that need no session.
wire::DropReason parse_packet(ByteView payload, ControlPacket& packet);
// For a payload that parse_packet() has accepted. Sets `used` to the key, if there are any.
wire::DropReason authenticate(ByteView payload, std::span<const Key> keys, const Key*& used);

}  // namespace verip::bfd
