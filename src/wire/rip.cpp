#include "wire/rip.hpp"

#include "base/format.hpp"
#include "wire/authentication.hpp"

namespace verip::wire {
namespace {

// RFC 4822 §2.1: the authentication entry gives the offset of the trailer that holds the digest.
DropReason split_off_trailer(Packet& packet) {
  const std::size_t start = packet.bytes.size() - packet.entries.size();
  const std::size_t offset = load_u16(&packet.authentication[auth_data_at]);
  if (offset < start || offset + trailer_header.size() > packet.bytes.size() ||
      !std::ranges::equal(packet.bytes.subspan(offset, trailer_header.size()), trailer_header)) {
    return DropReason::bad_authentication_layout;
  }
  packet.entries = packet.entries.first(offset - start);
  packet.digest = packet.bytes.subspan(offset + trailer_header.size());
  return DropReason::none;
}

// RFC 2091 §5.1.
DropReason split_off_demand_header(Packet& packet) {
  ByteReader reader(packet.entries);
  const std::uint8_t version = reader.u8();
  const std::uint8_t flush = reader.u8();
  packet.demand = {flush == 1, reader.u16()};
  packet.entries = reader.take_rest();
  if (!reader.ok()) return DropReason::bad_length;
  return version == 1 && flush <= 1 ? DropReason::none : DropReason::bad_version;
}

// RFC 1058 §3.4: in version 1, the reserved fields must be zero.
bool has_zero_reserved_fields(const Packet& packet) {
  for (std::size_t i = 0; i < packet.entry_count(); ++i) {
    const RawEntry entry = packet.entry(i);
    if (entry.family == family_ipv4 && (entry.tag | entry.mask | entry.next_hop) != 0) return false;
  }
  return load_u16(&packet.bytes[2]) == 0;
}

}  // namespace

std::string RawEntry::to_string() const {
  return fmt::format("family {}, address {}, mask {}, metric {}", family, Address::ipv4(address),
                     Address::ipv4(mask), metric);
}

bool Packet::asks_for_whole_table() const {
  if (entry_count() != 1) return false;
  const RawEntry only = entry(0);
  // RFC 2453 §3.9.1 looks at the family; RFC 2080 §2.4.1 at the prefix and its length.
  if (version != Version::ng) return only.family == 0 && only.metric == 16;
  return (only.family | only.tag | only.address | only.mask | only.next_hop) == 0 &&
         (only.metric & 0xFFFF) == 16;
}

DropReason parse_packet(ByteView bytes, Packet& packet, Family family) {
  if (bytes.size() < header_size) return DropReason::bad_length;
  const std::uint8_t version = bytes[1];
  packet = {.bytes = bytes,
            .command = Command{bytes[0]},
            .version = version == 1 ? Version::v1 : Version::v2,
            .entries = bytes.subspan(header_size)};
  if (family == Family::ipv6) packet.version = Version::ng;
  if (version == 0 || (family == Family::ipv6 && version != 1)) return DropReason::bad_version;
  if (packet.command >= Command::update_request && packet.command <= Command::update_acknowledge) {
    if (const DropReason reason = split_off_demand_header(packet); reason != DropReason::none)
      return reason;
  } else if (packet.command != Command::request && packet.command != Command::response) {
    return DropReason::bad_command;
  }
  if (packet.version == Version::v1 && !has_zero_reserved_fields(packet))
    return DropReason::reserved_not_zero;

  if (packet.version == Version::v2 && packet.entries.size() >= entry_size &&
      load_u16(packet.entries.data()) == family_authentication) {
    packet.authentication = packet.entries.first(entry_size);
    packet.entries = packet.entries.subspan(entry_size);
    if (authentication_type(packet) == AuthenticationType::digest) {
      if (const DropReason reason = split_off_trailer(packet); reason != DropReason::none)
        return reason;
    }
  }
  return packet.entries.size() % entry_size == 0 ? DropReason::none : DropReason::bad_length;
}

Prefix classful_network(const Address& address) {
  const std::uint32_t value = address.ipv4_value();
  if (value >> 31 == 0) return {address, 8};
  return {address, value >> 30 == 2 ? 16U : 24U};
}

bool is_broadcast(std::uint32_t address, const Prefix& subnet) {
  const Prefix network = classful_network(Address::ipv4(address));
  const bool knows_subnets = network.contains(subnet) && subnet.length() <= 30;
  return (address | mask_of_length(knows_subnets ? subnet.length() : network.length())) == ~0U;
}

Prefix infer_prefix(std::uint32_t address, const Prefix& subnet) {
  const Address destination = Address::ipv4(address);
  if (address == 0) return Prefix::everything(Family::ipv4);
  const Prefix network = classful_network(destination);
  // Subnet zero is ambiguous. Inside the network it is a subnet, as FRR and Cisco have it.
  const Prefix like_ours(destination, subnet.length());
  if (network.contains(subnet) && !subnet.is_host() && like_ours.address() == destination)
    return like_ours;
  return network.address() == destination ? network : Prefix::host(destination);
}

}  // namespace verip::wire
