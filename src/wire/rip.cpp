#include "wire/rip.hpp"

#include "base/format.hpp"
#include "wire/authentication.hpp"

namespace verip::wire {
namespace {

// RFC 4822 §2.1: the authentication entry gives the offset of the trailer that holds the digest.
Fault split_off_trailer(Packet& packet) {
  const std::size_t start = packet.bytes.size() - packet.entries.size();
  const std::size_t offset = load_u16(&packet.authentication[4]);
  if (offset < start || offset + trailer_header.size() > packet.bytes.size() ||
      !std::ranges::equal(packet.bytes.subspan(offset, trailer_header.size()), trailer_header)) {
    return Fault::bad_authentication_layout;
  }
  packet.entries = packet.entries.first(offset - start);
  packet.digest = packet.bytes.subspan(offset + trailer_header.size());
  return Fault::none;
}

unsigned class_length(std::uint32_t address) {
  if (address >> 31 == 0) return 8;
  return address >> 30 == 2 ? 16 : 24;
}

}  // namespace

std::string RawEntry::to_string() const {
  return fmt::format("family {}, address {}, mask {}, metric {}", family, Address::ipv4(address),
                     Address::ipv4(mask), metric);
}

Fault parse_packet(ByteView bytes, Packet& packet) {
  if (bytes.size() < header_size) return Fault::bad_length;
  packet = {.bytes = bytes,
            .command = Command{bytes[0]},
            .version = bytes[1],
            .entries = bytes.subspan(header_size)};
  if (packet.version == 0) return Fault::bad_version;
  if (packet.command != Command::request && packet.command != Command::response) {
    return Fault::bad_command;
  }

  if (packet.version >= 2 && packet.entries.size() >= entry_size &&
      load_u16(packet.entries.data()) == family_authentication) {
    packet.authentication = packet.entries.first(entry_size);
    packet.entries = packet.entries.subspan(entry_size);
    if (authentication_type(packet) == AuthenticationType::digest) {
      if (const Fault fault = split_off_trailer(packet); fault != Fault::none) return fault;
    }
  }
  return packet.entries.size() % entry_size == 0 ? Fault::none : Fault::bad_length;
}

Prefix infer_prefix(std::uint32_t address, const Prefix& subnet) {
  const Address destination = Address::ipv4(address);
  if (address == 0) return Prefix::everything(Family::ipv4);
  const Prefix network(destination, class_length(address));
  if (network.address() == destination) return network;
  const Prefix like_ours(destination, subnet.length());
  if (network.contains(subnet) && like_ours.address() == destination) return like_ours;
  return Prefix::host(destination);
}

}  // namespace verip::wire
