// The codecs, and captures on their way through `verip decode` and `verip audit`.
#include "base/error.hpp"
#include "base/format.hpp"
#include "cli/sensor_options.hpp"
#include "cli/sensor_report.hpp"
#include "control/packet_report.hpp"
#include "fuzz/targets.hpp"
#include "os/files.hpp"
#include "research/lab/temporary_folder.hpp"
#include "support/captures.hpp"
#include "support/rip_bytes.hpp"
#include "support/scenarios.hpp"
#include "wire/ripng.hpp"

namespace verip {
namespace {

void check_entries(const wire::Packet& packet) {
  const Prefix subnet(Address::ipv4(0x0A000000), 24);
  for (std::size_t i = 0; i < packet.entry_count(); ++i) {
    wire::Entry entry;
    wire::Entry again;
    if (packet.version == wire::Version::ng) {
      if (wire::RipngEntry::from(packet.entry(i)).decode(entry) != wire::DropReason::none) continue;
      wire::RipngEntry::from(wire::RipngEntry::from(entry).to_raw()).decode(again);
    } else {
      if (wire::decode_entry(packet.entry(i), subnet, entry) != wire::DropReason::none) continue;
      wire::decode_entry(wire::RawEntry::from(entry), subnet, again);
    }
    require(entry == again, "an entry reads back as it was written");
  }
}

wire::Key key_for(std::size_t algorithm) {
  return {wire::KeyId{1}, id_at<wire::Algorithm>(algorithm % 6), as_bytes("secret")};
}

bool read_rip(ByteView bytes, Family family, const wire::Key& key) {
  wire::Packet packet;
  if (wire::parse_packet(bytes, packet, family) != wire::DropReason::none) return false;
  packet.asks_for_whole_table();
  check_entries(packet);
  if (!packet.authentication.empty() && wire::authentication_type(packet) == key.type())
    key.verify(packet);
  return true;
}

const crypto::Hmac& datagram_key() {
  static const crypto::Hmac key(crypto::HashAlgorithm::sha256, as_bytes("pairwise"));
  return key;
}

// Adds a valid authentication tag, which no fuzzer could guess, so that the parser is reached.
bool read_datagram(ByteView untagged) {
  const crypto::Digest tag = datagram_key().compute({untagged});
  const Bytes datagram =
      ByteWriter().bytes(untagged).bytes(tag.bytes().first(wire::tag_size)).take();
  wire::DatagramHeader header;
  std::vector<wire::Record> records;
  if (wire::peek_header(datagram, header) != wire::DropReason::none ||
      wire::open_datagram(datagram, datagram_key(), records) != wire::DropReason::none)
    return false;
  const Bytes again = wire::seal_datagram(header, records, datagram_key());
  require(std::equal(untagged.begin() + 2, untagged.end(), again.begin() + 2),
          "a datagram is written as it was read");
  for (const wire::Record& record : records) {
    ByteReader reader(record.value);
    wire::read_prefix(reader);
  }
  return true;
}

bool read_frame(wire::LinkType type, ByteView bytes) {
  const auto datagram = wire::is_supported(type) ? wire::find_rip(type, bytes) : std::nullopt;
  if (datagram) packet_text(packet_document({1, {}, type, 0, bytes}, *datagram));
  return datagram.has_value();
}

// The first byte chooses the codec, and the next two its key or link type.
bool read_packet(ByteView input) {
  ByteReader reader(input);
  const std::uint8_t codec = reader.u8() % 4;
  const std::uint16_t detail = reader.u16();
  if (codec == 3) return read_frame(wire::LinkType{detail}, reader.take_rest());
  if (codec == 2) return read_datagram(reader.take_rest());
  return read_rip(reader.take_rest(), id_at<Family>(codec), key_for(detail));
}

std::vector<Bytes> packet_seeds() {
  std::vector<Bytes> seeds;
  const auto add = [&](std::uint8_t codec, std::size_t detail, ByteView bytes) {
    seeds.push_back(
        ByteWriter().u8(codec).u16(static_cast<std::uint16_t>(detail)).bytes(bytes).take());
  };
  Bytes packet;
  const std::array entries = {wire::RawEntry{2, 0, 0xC0A80100, 0xFFFFFF00, 0, 1}};
  for (std::size_t algorithm = 0; algorithm < 6; ++algorithm) {
    const wire::Key key = key_for(algorithm);
    wire::build_packet(packet, {}, entries, &key, 7);
    add(0, algorithm, packet);
  }
  add(3, raw(wire::LinkType::raw_ip), rip_in_ip("10.0.0.2", packet));
  add(3, raw(wire::LinkType::ethernet),
      hex_bytes("01005e000009 020000000001 8100 0005 0800", rip_in_ip("10.0.0.2", packet)));
  add(1, 0, hex_bytes("0201 0000 20010db8 00000000 00000000 00000000 0000 40 01"));
  const Bytes value = hex_bytes("04 18 c0a80100");
  const std::array records = {wire::Record{wire::RecordType{0x0101}, value}};
  const Bytes datagram = wire::seal_datagram({}, records, datagram_key());
  add(2, 0, ByteView(datagram).first(datagram.size() - wire::tag_size));
  return seeds;
}

const NetworkSetup& captured_network(Family family) {
  const auto make = [](Family its_family) {
    Scenario scenario = scenario_on("ring:3");
    scenario.family = its_family;
    scenario.authentication.reset();
    scenario.duration = 1s;
    return scenario;
  };
  static const std::array<NetworkSetup, 2> blueprints = {NetworkSetup(make(Family::ipv4)),
                                                         NetworkSetup(make(Family::ipv6))};
  return blueprints[raw(family)];
}

// The first byte chooses the manifest or none, and whether packets need a key.
bool audit_capture(ByteView input) {
  static const TemporaryFolder folder;
  ByteReader reader(input);
  const std::uint8_t choice = reader.u8();
  const std::uint8_t manifest = choice % 3;
  std::optional<sensor::CostModel> model;
  if (manifest < 2) model.emplace(captured_network(id_at<Family>(manifest)).manifest());
  sensor::Settings settings = sensor::Settings::for_interval(30s);
  if (choice >= 0xF0) settings.keys.push_back(key_for(1));
  sensor::Reports reports;
  sensor::Monitor monitor(settings, model ? &*model : nullptr, nullptr, reports, 1);
  Time now;
  try {
    read_capture(folder.write("capture", as_text(reader.take_rest())), [&](const Frame& frame) {
      now = std::max(now, Time(frame.time.time_since_epoch()));
      monitor.advance(now);
      if (const auto sighting = find_rip_packet(frame, now)) monitor.observe(*sighting);
      precise_time(frame.time);
    });
  } catch (const Error&) {
    return false;
  }
  for (const sensor::Report& report : reports.all()) report_line(report_document(report, {}));
  return !speakers_document(monitor).items().empty();
}

std::vector<Bytes> capture_seeds() {
  const TemporaryFolder folder;
  std::vector<Bytes> seeds;
  for (const Family family : {Family::ipv4, Family::ipv6}) {
    const std::string path = folder.path() + "/capture";
    Simulation(captured_network(family), {.pcap_path = path}).finish();
    seeds.push_back(ByteWriter().u8(raw(family)).bytes(as_bytes(read_file(path))).take());
  }
  // pcapng: a section, an interface of raw IP with both time options, and a packet of 52 bytes.
  const Bytes packet = rip_in_ip("10.0.0.2", rip_response({{far, 1}}));
  Bytes pcapng = hex_bytes(
      "00 0a0d0d0a 0000001c 1a2b3c4d 00010000 ffffffffffffffff 0000001c"
      "00000001 00000028 00650000 00000000 00090001 06000000 000e0008 0000000000000001 00000028"
      "00000006 00000054 00000000 00000000 00000001 00000034 00000034",
      packet);
  pcapng.insert(pcapng.end(), {0, 0, 0, 0x54});
  seeds.push_back(pcapng);
  return seeds;
}

}  // namespace

FuzzTarget packet_target() { return {"packet", read_packet, packet_seeds}; }
FuzzTarget capture_target() { return {"capture", audit_capture, capture_seeds}; }

}  // namespace verip
