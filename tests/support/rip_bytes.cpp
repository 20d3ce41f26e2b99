#include "support/rip_bytes.hpp"

#include <bit>

#include "crypto/digest.hpp"
#include "document/text_file.hpp"
#include "os/files.hpp"

namespace verip {
namespace {

Bytes address_bytes(std::string_view text) { return Address::parse(text).value().to_bytes(); }

Bytes padded(std::string_view secret) {
  Bytes bytes(secret.begin(), secret.end());
  bytes.resize(16);
  return bytes;
}

}  // namespace

Bytes raw_entry(std::uint16_t family, std::string_view address, std::string_view mask,
                std::uint32_t metric) {
  return ByteWriter()
      .u16(family)
      .u16(0)
      .bytes(address_bytes(address))
      .bytes(address_bytes(mask))
      .u32(0)
      .u32(metric)
      .take();
}

Bytes rip_packet(std::uint8_t command, std::uint8_t version, const std::vector<Bytes>& entries) {
  ByteWriter writer;
  writer.u8(command).u8(version).u16(0);
  for (const Bytes& entry : entries) writer.bytes(entry);
  return writer.take();
}

Bytes rip_response(const std::vector<PlainEntry>& entries) {
  std::vector<Bytes> raw;
  for (const PlainEntry& entry : entries) {
    const Prefix prefix = Prefix::parse(entry.prefix).value();
    const auto mask = static_cast<std::uint32_t>(0xFFFFFFFF00000000U >> prefix.length());
    ByteWriter writer;
    writer.u16(2).u16(entry.tag).bytes(prefix.address().to_bytes()).u32(mask);
    raw.push_back(writer.bytes(address_bytes(entry.next_hop)).u32(entry.metric).take());
  }
  return rip_packet(2, 2, raw);
}

Bytes rip_table_request() { return rip_packet(1, 2, {raw_entry(0, "0.0.0.0", "0.0.0.0", 16)}); }

Bytes with_md5(const Bytes& packet, std::uint8_t key_id, std::uint32_t sequence,
               std::string_view secret) {
  ByteWriter writer;
  writer.bytes(ByteView(packet).first(4))
      .u16(0xFFFF)
      .u16(3)
      .u16(static_cast<std::uint16_t>(packet.size() + 20));
  writer.u8(key_id)
      .u8(16)
      .u32(sequence)
      .u64(0)
      .bytes(ByteView(packet).subspan(4))
      .u16(0xFFFF)
      .u16(1);
  const crypto::Digest digest =
      crypto::hash(crypto::HashAlgorithm::md5, {writer.view(), padded(secret)});
  return writer.bytes(digest.bytes()).take();
}

Bytes with_password(const Bytes& packet, std::string_view password) {
  const ByteView view(packet);
  return ByteWriter()
      .bytes(view.first(4))
      .u16(0xFFFF)
      .u16(2)
      .bytes(padded(password))
      .bytes(view.subspan(4))
      .take();
}

std::vector<PlainEntry> entries_in(ByteView packet) {
  std::vector<PlainEntry> entries;
  for (std::size_t at = 4; at + 20 <= packet.size(); at += 20) {
    ByteReader reader(packet.subspan(at));
    const std::uint16_t family = reader.u16();
    const std::uint16_t tag = reader.u16();
    if (family == 0xFFFF && at > 4) break;
    if (family == 0xFFFF) continue;
    const Address address = Address::ipv4(reader.u32());
    const Prefix prefix(address, std::popcount(reader.u32()));
    const Address next_hop = Address::ipv4(reader.u32());
    entries.push_back({prefix.to_string(), reader.u32(), next_hop.to_string(), tag});
  }
  return entries;
}

std::vector<Bytes> rip_payloads_in_capture(const std::string& path) {
  const std::string content = read_file(path);
  ByteReader reader(as_bytes(content));
  const bool little_endian = reader.take(24)[0] != 0xA1;
  std::vector<Bytes> payloads;
  while (!reader.at_end()) {
    reader.take(8);
    auto size = reader.array<4>();
    if (little_endian) std::ranges::reverse(size);
    reader.take(4);
    const ByteView frame = reader.take(load_u32(size.data()));
    if (frame.size() < 42 || load_u16(&frame[12]) != 0x0800 || frame[23] != 17) continue;
    const ByteView udp = frame.subspan(14 + 4 * (frame[14] & 0xF));
    if (load_u16(udp.data()) == 520)
      payloads.emplace_back(udp.begin() + 8, udp.begin() + load_u16(&udp[4]));
  }
  return payloads;
}

}  // namespace verip
