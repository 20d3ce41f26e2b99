#include "wire/drop_reason.hpp"

#include <array>

namespace verip::wire {
namespace {

struct Wording {
  std::string_view name;
  std::string_view description;
};

// In the order of the enum.
constexpr auto wordings = std::to_array<Wording>({
    {"none", "nothing is wrong"},
    {"bad_length", "its length is wrong"},
    {"bad_version", "its version is not accepted"},
    {"bad_command", "its command is unknown, or not for this kind of link"},
    {"reserved_not_zero", "a field that version 1 reserves is not zero"},
    {"wrong_hop_limit", "its hop limit is not 255"},
    {"wrong_port", "it does not come from the RIP port"},
    {"not_on_link", "its sender is not on a connected subnet"},
    {"too_many_neighbours", "the limit on neighbours is reached"},
    {"rate_limited", "too many arrive"},
    {"missing_authentication", "it is not authenticated"},
    {"unexpected_authentication", "it is authenticated, and the interface has no keys"},
    {"bad_authentication_layout", "its authentication trailer is malformed"},
    {"wrong_authentication_type", "it uses another kind of authentication"},
    {"unknown_key", "its key id is not configured, or not valid now"},
    {"wrong_password", "its password is wrong"},
    {"wrong_digest", "its digest is wrong"},
    {"replayed", "its sequence number is old"},
    {"copied", "the same packet came from another address before"},
    {"bad_family", "its address family is unknown"},
    {"bad_destination", "its destination is not a unicast network"},
    {"bad_mask", "its mask has gaps or does not fit the address"},
    {"bad_metric", "its metric is outside 1 to 16"},
    {"route_limit", "the limit on routes is reached"},
    {"unknown_sender", "its sender has no key in the manifest"},
    {"wrong_receiver", "it is meant for another router"},
    {"bad_message", "it is malformed"},
    {"missing_message", "one before it never came"},
    {"unknown_message", "no defence here reads it"},
    {"bfd_down", "its sender's BFD session has failed"},
    {"bad_field", "a field has a value that is not allowed"},
    {"no_session", "it belongs to no BFD session"},
    {"not_sent", "the kernel did not take it"},
    {"unreachable", "its receiver does not answer on the link"},
});
static_assert(wordings.size() == drop_reason_count);

}  // namespace

std::string_view name(DropReason reason) { return wordings[static_cast<std::size_t>(reason)].name; }

std::string_view describe(DropReason reason) {
  return wordings[static_cast<std::size_t>(reason)].description;
}

}  // namespace verip::wire
