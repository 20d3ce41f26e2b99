#include "wire/frames.hpp"

#include "base/ids.hpp"
#include "wire/ripng.hpp"

namespace verip::wire {
namespace {

enum class EtherType : std::uint16_t {
  none = 0,
  ipv4 = 0x0800,
  bridged_ethernet = 0x6558,
  vlan = 0x8100,
  ipv6 = 0x86DD,
  pppoe_session = 0x8864,
  provider_vlan = 0x88A8,
  old_provider_vlan = 0x9100,
};

constexpr int max_layers = 16;
constexpr std::uint8_t protocol_ipv4 = 4;
constexpr std::uint8_t protocol_ipv6 = 41;
constexpr std::uint8_t protocol_gre = 47;
constexpr std::uint8_t protocol_ah = 51;

// Peels the headers off a frame. Each function reads one, and returns the type of the next.
class Dissector {
 public:
  explicit Dissector(ByteView frame) : reader_(frame) {}

  std::optional<RipDatagram> run(LinkType type) {
    EtherType next = link_header(type);
    for (int layer = 0; layer < max_layers && next != EtherType::none && reader_.ok(); ++layer)
      next = header(next);
    return is_found_ ? std::optional(found_) : std::nullopt;
  }

 private:
  void note_segment(std::uint64_t mark) {
    found_.segment = (found_.segment + mark + 1) * 0x9E3779B97F4A7C15U;
  }

  EtherType link_header(LinkType type) {
    switch (type) {
      case LinkType::ethernet: return EtherType::bridged_ethernet;
      case LinkType::linux_cooked: reader_.take(14); return EtherType{reader_.u16()};
      case LinkType::linux_cooked_2: {
        const EtherType next{reader_.u16()};
        reader_.take(2);
        note_segment(reader_.u32());
        reader_.take(12);
        return next;
      }
      case LinkType::ppp_with_direction: reader_.take(1); return serial_header();
      case LinkType::ppp:
      case LinkType::ppp_hdlc:
      case LinkType::cisco_hdlc: return serial_header();
      // The family's number and byte order depend on the capturing system.
      case LinkType::bsd_loopback:
      case LinkType::openbsd_loopback: reader_.take(4); return by_ip_version();
      default: return is_supported(type) ? by_ip_version() : EtherType::none;
    }
  }

  EtherType by_ip_version() const {
    const int version = ByteReader(reader_).u8() >> 4;
    if (version == 4) return EtherType::ipv4;
    return version == 6 ? EtherType::ipv6 : EtherType::none;
  }

  // Cisco's HDLC, or PPP with or without its address and control bytes (RFC 1662).
  EtherType serial_header() {
    const std::uint8_t first = ByteReader(reader_).u8();
    if (first == 0x0F || first == 0x8F || first == 0xFF) reader_.take(2);
    return first == 0x0F || first == 0x8F ? EtherType{reader_.u16()} : ppp_protocol();
  }

  // RFC 1661 §6.5: an odd first byte is the whole field.
  EtherType ppp_protocol() {
    std::uint16_t protocol = reader_.u8();
    if (protocol % 2 == 0) protocol = static_cast<std::uint16_t>(protocol << 8 | reader_.u8());
    if (protocol == 0x21) return EtherType::ipv4;  // PPP's numbers for IPv4 and IPv6.
    return protocol == 0x57 ? EtherType::ipv6 : EtherType::none;
  }

  EtherType header(EtherType type) {
    switch (type) {
      case EtherType::bridged_ethernet:
        found_.destination_mac = reader_.array<6>();
        found_.source_mac = reader_.array<6>();
        return EtherType{reader_.u16()};
      case EtherType::vlan:
      case EtherType::provider_vlan:
      case EtherType::old_provider_vlan:
        note_segment(reader_.u16() & 0x0FFF);
        return EtherType{reader_.u16()};
      case EtherType::pppoe_session:
        reader_.take(6);
        found_.destination_mac.reset();
        return ppp_protocol();
      case EtherType::ipv4: return ipv4_header();
      case EtherType::ipv6: return ipv6_header();
      default: return EtherType::none;
    }
  }

  EtherType ipv4_header() {
    const ByteView fixed = reader_.take(ipv4_header_size);
    const bool is_later_fragment = reader_.ok() && (load_u16(&fixed[6]) & 0x1FFF) != 0;
    if (!reader_.ok() || fixed[0] >> 4 != 4 || (fixed[0] & 15) < 5 || is_later_fragment)
      return EtherType::none;
    reader_.take(std::size_t{4} * (fixed[0] & 15) - ipv4_header_size);
    found_.ip = {Address::ipv4(load_u32(&fixed[12])), Address::ipv4(load_u32(&fixed[16])),
                 fixed[8]};
    return payload(fixed[9]);
  }

  EtherType ipv6_header() {
    const ByteView fixed = reader_.take(ipv6_header_size);
    if (!reader_.ok() || fixed[0] >> 4 != 6) return EtherType::none;
    found_.ip = {Address::from_bytes(fixed.subspan(8, 16)).value_or(Address()),
                 Address::from_bytes(fixed.subspan(24, 16)).value_or(Address()), fixed[7]};
    // Hop-by-hop, routing, fragment and destination headers.
    std::uint8_t next = fixed[6];
    while (reader_.ok() && (next == 0 || next == 43 || next == 44 || next == 60)) {
      const bool is_fragment = next == 44;
      const auto start = reader_.array<8>();
      if (is_fragment && load_u16(&start[2]) >> 3 != 0) return EtherType::none;
      if (!is_fragment) reader_.take(std::size_t{8} * start[1]);
      next = start[0];
    }
    return payload(next);
  }

  EtherType payload(std::uint8_t protocol) {
    // IPsec's Authentication Header (RFC 4302), under which some networks run RIPng.
    if (protocol == protocol_ah) {
      protocol = reader_.u8();
      reader_.take(std::size_t{4} * reader_.u8() + 6);
    }
    if (protocol == raw(IpProtocol::udp)) udp_header();
    if (protocol != protocol_gre && protocol != protocol_ipv4 && protocol != protocol_ipv6)
      return EtherType::none;
    // A tunnel. The sum of its ends' hashes is the same in both directions.
    note_segment(Prefix::host(found_.ip.source).hash(0) +
                 Prefix::host(found_.ip.destination).hash(0));
    found_.source_mac.reset();
    found_.destination_mac.reset();
    return protocol == protocol_gre ? gre_header() : by_ip_version();
  }

  // RFC 2784 and RFC 2890.
  EtherType gre_header() {
    const std::uint16_t flags = reader_.u16();
    const EtherType next{reader_.u16()};
    if ((flags & 0x8000) != 0) reader_.take(4);              // Checksum.
    if ((flags & 0x2000) != 0) note_segment(reader_.u32());  // Key.
    if ((flags & 0x1000) != 0) reader_.take(4);              // Sequence number.
    return (flags & 0x4007) == 0 ? next : EtherType::none;   // No routing field, and version 0.
  }

  void udp_header() {
    found_.source_port = reader_.u16();
    found_.destination_port = reader_.u16();
    const std::size_t length = reader_.u16();
    reader_.take(2);
    const ByteView rest = reader_.take_rest();
    const std::uint16_t port = port_for(found_.ip.source.family());
    if (!reader_.ok() || length < udp_header_size ||
        (found_.source_port != port && found_.destination_port != port))
      return;
    found_.is_truncated = rest.size() < length - udp_header_size;
    found_.payload = rest.first(std::min(rest.size(), length - udp_header_size));
    // Other programs may happen to send from the RIP port, so check the command and the version.
    const bool looks_like_rip =
        rest.size() >= 4 && rest[0] >= 1 && rest[0] <= 11 && (rest[1] == 1 || rest[1] == 2);
    is_found_ = looks_like_rip || found_.source_port == found_.destination_port;
  }

  ByteReader reader_;
  RipDatagram found_;
  bool is_found_ = false;
};

}  // namespace

bool is_supported(LinkType type) {
  using enum LinkType;
  constexpr std::array known = {
      bsd_loopback,       ethernet, ppp,        old_raw_ip,       openbsd_raw_ip,
      ppp_hdlc,           raw_ip,   cisco_hdlc, openbsd_loopback, linux_cooked,
      ppp_with_direction, raw_ipv4, raw_ipv6,   linux_cooked_2};
  return std::ranges::count(known, type) != 0;
}

std::optional<RipDatagram> find_rip(LinkType type, ByteView frame) {
  return Dissector(frame).run(type);
}

}  // namespace verip::wire
