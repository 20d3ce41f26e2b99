#include "wire/side_channel.hpp"

#include <stdexcept>

#include "base/ids.hpp"

namespace verip::wire {

NameHash hash_name(std::string_view name) {
  const crypto::Digest digest = crypto::hash(crypto::HashAlgorithm::sha256, {as_bytes(name)});
  return NameHash{ByteReader(digest.bytes()).u64()};
}

Bytes seal_datagram(const DatagramHeader& header, std::span<const Record> records,
                    const crypto::Hmac& key) {
  ByteWriter writer;
  writer.u8(side_channel_version).u8(0);
  writer.u64(raw(header.sender)).u64(raw(header.receiver)).u64(header.sequence);
  for (const Record& record : records)
    writer.u16(raw(record.type))
        .u16(static_cast<std::uint16_t>(record.value.size()))
        .bytes(record.value);
  if (writer.size() + tag_size > max_datagram_size)
    throw std::length_error("side-channel datagram too long");
  const crypto::Digest tag = key.compute({writer.view()});
  return writer.bytes(tag.bytes().first(tag_size)).take();
}

DropReason peek_header(ByteView datagram, DatagramHeader& header) {
  if (datagram.size() < datagram_header_size + tag_size || datagram.size() > max_datagram_size) {
    return DropReason::bad_length;
  }
  ByteReader reader(datagram);
  if (reader.u8() != side_channel_version) return DropReason::bad_version;
  reader.u8();
  header = {NameHash{reader.u64()}, NameHash{reader.u64()}, reader.u64()};
  return DropReason::none;
}

DropReason open_datagram(ByteView datagram, const crypto::Hmac& key, std::vector<Record>& records) {
  const ByteView covered = datagram.first(datagram.size() - tag_size);
  if (!crypto::equal(key.compute({covered}).bytes().first(tag_size), datagram.last(tag_size))) {
    return DropReason::wrong_digest;
  }
  records.clear();
  ByteReader reader(covered.subspan(datagram_header_size));
  while (!reader.at_end()) {
    const RecordType type{reader.u16()};
    records.push_back({type, reader.take(reader.u16())});
  }
  return reader.ok() && !records.empty() ? DropReason::none : DropReason::bad_message;
}

void write_prefix(ByteWriter& writer, const Prefix& prefix) {
  writer.u8(prefix.family() == Family::ipv4 ? 4 : 6).u8(static_cast<std::uint8_t>(prefix.length()));
  writer.bytes(prefix.address().to_bytes());
}

Prefix read_prefix(ByteReader& reader) {
  const std::uint8_t version = reader.u8();
  const std::uint8_t length = reader.u8();
  const auto address = Address::from_bytes(reader.take(version == 4 ? 4 : 16));
  if ((version != 4 && version != 6) || !address || length > address_bits(address->family())) {
    reader.fail();
    return {};
  }
  return {*address, length};
}

}  // namespace verip::wire
