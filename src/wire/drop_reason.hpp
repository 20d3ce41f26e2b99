#pragma once

#include <cstdint>
#include <string_view>

namespace verip::wire {

// Why a packet, an entry or a side-channel message was dropped. The names are those of counters.
enum class DropReason : std::uint8_t {
  none,
  // Packets.
  bad_length,
  bad_version,
  bad_command,
  reserved_not_zero,
  wrong_hop_limit,
  wrong_port,
  not_on_link,
  too_many_neighbours,
  rate_limited,
  // Authentication.
  missing_authentication,
  unexpected_authentication,
  bad_authentication_layout,
  wrong_authentication_type,
  unknown_key,
  wrong_password,
  wrong_digest,
  replayed,
  copied,
  // Entries.
  bad_family,
  bad_destination,
  bad_mask,
  bad_metric,
  route_limit,
  // The side channel.
  unknown_sender,
  wrong_receiver,
  bad_message,
  missing_message,
  unknown_message,
  // BFD.
  bfd_down,
  bad_field,
  no_session,
  // Sending.
  not_sent,
  unreachable,
};

inline constexpr std::size_t drop_reason_count =
    static_cast<std::size_t>(DropReason::unreachable) + 1;

// The name of the reason's counter, such as "bad_length".
std::string_view name(DropReason reason);
// The end of a sentence for the log.
std::string_view describe(DropReason reason);

}  // namespace verip::wire
