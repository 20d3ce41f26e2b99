#include "research/attack/impersonation.hpp"

#include "research/attack/attacker.hpp"

namespace verip {
namespace {

constexpr wire::SequenceNumber far_ahead = 0xF0000000;

void withdraw_as(const Address& victim, const Address& listener, const Attachment& attachment,
                 const Attacker& attacker, DefenceContext& context) {
  const bool is_ipv4 = attachment.family() == Family::ipv4;
  const wire::Heading heading{wire::Command::response,
                              is_ipv4 ? wire::Dialect::v2 : wire::Dialect::ng};
  const std::vector<KeyConfig>& keys = attachment.config().keys;
  const wire::Key* key = keys.empty() ? nullptr : &keys[0].key;
  std::vector<wire::RawEntry> entries;
  for (const Prefix& prefix : attacker.concerned())
    entries.push_back(is_ipv4 ? wire::RawEntry::from({prefix})
                              : wire::RipngEntry::from(wire::Entry{prefix}).to_raw());
  // Equal packets from two addresses would be known for copies.
  const auto sequence = static_cast<wire::SequenceNumber>(
      far_ahead + attacker.lookout().beats() + (std::uint64_t{victim.words()[0] & 0xFF} << 16));

  Bytes packet;
  for (std::span rest(entries); !rest.empty();) {
    const std::size_t count = std::min(rest.size(), wire::entries_per_packet(key, heading));
    wire::build_packet(packet, heading, rest.first(count), key, sequence);
    rest = rest.subspan(count);
    context.send({attachment.interface_id(), victim, listener, attachment.port(), attachment.port(),
                  255, packet, listener});
  }
}

}  // namespace

void impersonate_neighbours(const Attacker& attacker, DefenceContext& context) {
  for (const Attachment* attachment : context.links().attachments().all()) {
    for (const auto& [listener, listening] : attachment->neighbours) {
      for (const auto& [victim, speaking] : attachment->neighbours) {
        if (victim != listener && speaking->router && !attacker.is_accomplice(*speaking->router))
          withdraw_as(victim, listener, *attachment, attacker, context);
      }
    }
  }
}

}  // namespace verip
