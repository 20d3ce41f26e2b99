#include "research/sim/pcap_writer.hpp"

#include <fcntl.h>

#include "os/files.hpp"

namespace verip {
namespace {

constexpr std::uint32_t ethernet_header_size = 14;
constexpr std::uint16_t ethertype_ipv4 = 0x0800;
constexpr std::uint16_t ethertype_ipv6 = 0x86DD;
constexpr std::uint32_t pcap_magic = 0xA1B2C3D4;
constexpr std::uint32_t snap_length = 65535;
constexpr std::size_t pcap_buffer_size = 1 << 18;

void write_mac_address(ByteWriter& writer, const Address& address) {
  if (!address.is_ipv4()) {
    writer.u16(address.is_multicast() ? 0x3333 : 0x0200).u32(address.words()[3]);  // RFC 2464 §7.
  } else if (address.is_multicast()) {
    writer.u16(0x0100).u32(0x5E000000 | (address.ipv4_value() & 0x7FFFFF));  // RFC 1112 §6.4.
  } else {
    writer.u16(0x0200).u32(address.ipv4_value());  // Locally administered.
  }
}

}  // namespace

// Readers tell the byte order from the magic number, so big-endian serves everywhere.
PcapWriter::PcapWriter(std::string path)
    : path_(std::move(path)),
      file_(::open(path_.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0644), path_) {
  constexpr std::uint32_t link_type_ethernet = 1;
  pending_.u32(pcap_magic).u16(2).u16(4).u32(0).u32(0).u32(snap_length).u32(link_type_ethernet);
}

void PcapWriter::write(WallTime time, const Address& sender, const Address& receiver,
                       const SimPacket& packet) {
  const Bytes ip = packet.to_ip_packet();
  const auto size = static_cast<std::uint32_t>(ethernet_header_size + ip.size());
  const std::int64_t microseconds = time.time_since_epoch().count();
  pending_.u32(static_cast<std::uint32_t>(microseconds / 1'000'000))
      .u32(static_cast<std::uint32_t>(microseconds % 1'000'000));
  pending_.u32(size).u32(size);
  write_mac_address(pending_, receiver);
  write_mac_address(pending_, sender);
  pending_.u16(packet.source.is_ipv4() ? ethertype_ipv4 : ethertype_ipv6).bytes(ip);
  if (pending_.size() >= pcap_buffer_size) flush();
}

void PcapWriter::flush() {
  write_all(file_.get(), as_text(pending_.view()), path_);
  pending_ = {};
}

}  // namespace verip
