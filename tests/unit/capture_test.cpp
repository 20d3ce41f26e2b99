#include "kernel/capture.hpp"

#include "base/ids.hpp"
#include "base/random.hpp"
#include "research/lab/temporary_folder.hpp"
#include "support/captures.hpp"
#include "support/rip_bytes.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

using wire::LinkType;

const Bytes an_update = rip_response({{far, 3}});
const Bytes an_ip_packet = rip_in_ip("10.0.0.2", an_update);
constexpr std::string_view macs = "01005e000009 020000000001";
// Outer IPv4 headers, whose lengths and checksums nothing reads.
constexpr std::string_view gre_in_ip = "4500 0000 0000 0000 402f 0000 c0000201 c0000202";

std::vector<std::pair<LinkType, std::string>> encapsulations() {
  return {{LinkType::ethernet, fmt::format("{} 0800", macs)},
          {LinkType::ethernet, fmt::format("{} 8100 0064 0800", macs)},
          {LinkType::ethernet, fmt::format("{} 88a8 000a 8100 0064 0800", macs)},
          {LinkType::ethernet, fmt::format("{} 8864 1100 0001 0036 0021", macs)},
          {LinkType::ethernet, fmt::format("{} 0800 {} 0000 0800", macs, gre_in_ip)},
          {LinkType::raw_ip, fmt::format("{} b000 0800 00000000 0000002a 00000001", gre_in_ip)},
          {LinkType::raw_ip, fmt::format("{} 0000 6558 {} 0800", gre_in_ip, macs)},
          {LinkType::linux_cooked, "0002 0001 0006 0200000000010000 0800"},
          {LinkType::linux_cooked_2, "0800 0000 00000003 0001 02 06 0200000000010000"},
          {LinkType::raw_ip, ""},
          {LinkType::raw_ipv4, ""},
          {LinkType::bsd_loopback, "02000000"},
          {LinkType::openbsd_loopback, "00000002"},
          {LinkType::ppp, "ff03 0021"},
          {LinkType::ppp, "21"},
          {LinkType::ppp_hdlc, "ff03 0021"},
          {LinkType::ppp_with_direction, "01 ff03 0021"},
          {LinkType::cisco_hdlc, "8f00 0800"}};
}

TEST(Frames, GiveTheirRipUnderEveryEncapsulation) {
  const TemporaryFolder folder;
  for (const auto& [type, header] : encapsulations()) {
    Bytes frame = hex_bytes(header, an_ip_packet);
    frame.resize(frame.size() + 4);  // A frame check sequence.
    int found = 0;
    read_capture(
        folder.write("one.pcap", pcap_file(raw(type), {{0, frame}})), [&](const Frame& read) {
          const auto datagram = wire::find_rip(read.type, read.bytes);
          found += datagram && datagram->ip.source == ip("10.0.0.2") &&
                   std::ranges::equal(datagram->payload, an_update) && !datagram->is_truncated;
        });
    EXPECT_EQ(found, 1) << raw(type) << ' ' << header;
  }
}

TEST(Frames, OfOtherTrafficArePassedOver) {
  const wire::IpHeader header{ip("10.0.0.1"), ip("10.0.0.2")};
  Bytes quoting = wire::build_icmp_error(header, 3, 3, an_ip_packet);
  quoting.insert(quoting.end(), an_update.begin(), an_update.end());
  Bytes later_fragment = an_ip_packet;
  later_fragment[7] = 5;
  for (const Bytes& packet :
       {quoting, later_fragment, wire::build_udp_packet(header, 53, 5353, an_update),
        wire::build_udp_packet(header, 520, 2049, as_bytes("a call to a file server"))})
    EXPECT_FALSE(wire::find_rip(LinkType::raw_ip, packet));
}

TEST(Frames, OnDifferentVlansAreOfDifferentSegments) {
  const auto segment = [](const char* tag) {
    return wire::find_rip(LinkType::ethernet,
                          hex_bytes(fmt::format("{} 8100 {} 0800", macs, tag), an_ip_packet))
        ->segment;
  };
  EXPECT_EQ(segment("0064"), segment("c064")) << "only the priority differs";
  EXPECT_NE(segment("0064"), segment("0065"));
}

TEST(Frames, ThatAreCutOrDamagedNeverYieldBytesFromOutside) {
  Random random(1);
  for (const auto& [type, header] : encapsulations()) {
    for (int trial = 0; trial < 2000; ++trial) {
      Bytes frame = hex_bytes(header, an_ip_packet);
      frame[random.below(frame.size())] = static_cast<std::uint8_t>(random.next());
      const Bytes cut(frame.begin(),
                      frame.begin() + static_cast<std::ptrdiff_t>(random.below(frame.size() + 1)));
      const auto datagram = wire::find_rip(type, cut);
      if (!datagram || datagram->payload.empty()) continue;
      ASSERT_LE(&datagram->payload.back(), &cut.back());
    }
  }
}

Bytes pcapng_block(std::uint32_t type, Bytes body) {
  body.resize((body.size() + 3) / 4 * 4);
  const auto size = static_cast<std::uint32_t>(body.size() + 12);
  return ByteWriter().u32(type).u32(size).bytes(body).u32(size).take();
}

// Ethernet with microseconds, and raw IP with nanoseconds.
Bytes pcapng_of_two_interfaces() {
  const auto packet = [](std::uint32_t interface, std::uint64_t ticks, const Bytes& bytes) {
    const auto size = static_cast<std::uint32_t>(bytes.size());
    return pcapng_block(
        6, ByteWriter().u32(interface).u64(ticks).u32(size).u32(size).bytes(bytes).take());
  };
  ByteWriter file;
  file.bytes(pcapng_block(0x0A0D0D0A, hex_bytes("1a2b3c4d 0001 0000 ffffffffffffffff")));
  file.bytes(pcapng_block(1, hex_bytes("0001 0000 0000ffff")))
      .bytes(pcapng_block(1, hex_bytes("0065 0000 00040000 0009 0001 09000000 0000 0000")));
  file.bytes(packet(0, 5'000'001, hex_bytes(fmt::format("{} 0800", macs), an_ip_packet)))
      .bytes(pcapng_block(5, hex_bytes("00000000 0000000000000000")));
  return file.bytes(packet(1, 6'000'002'000, an_ip_packet)).take();
}

TEST(CaptureFiles, MayMixLinkTypesAndClocks) {
  const TemporaryFolder folder;
  std::vector<std::string> seen;
  const std::string warning = read_capture(
      folder.write("two.pcapng", as_text(pcapng_of_two_interfaces())), [&](const Frame& frame) {
        seen.push_back(fmt::format("{} {} {}", frame.number, frame.time.time_since_epoch().count(),
                                   wire::find_rip(frame.type, frame.bytes).has_value()));
      });
  EXPECT_EQ(warning, "");
  EXPECT_EQ(seen, (std::vector<std::string>{"1 5000001 true", "2 6000002 true"}));
}

TEST(CaptureFiles, ThatAreCutOffGiveWhatWasReadableAndAWarning) {
  const TemporaryFolder folder;
  for (const std::string& whole : {std::string(as_text(pcapng_of_two_interfaces())),
                                   pcap_file(101, {{0, an_ip_packet}, {1, an_ip_packet}})}) {
    int frames = 0;
    const std::string warning = read_capture(folder.write("cut", whole.substr(0, whole.size() - 9)),
                                             [&](const Frame&) { ++frames; });
    EXPECT_EQ(frames, 1);
    EXPECT_TRUE(contains(warning, "cut off or damaged in frame 2"));
  }
}

TEST(CaptureFiles, ThatAreNoneSayWhy) {
  const TemporaryFolder folder;
  const auto error_for = [&](std::string_view content) {
    return error_of([&] { read_capture(folder.write("x", content), [](const Frame&) {}); });
  };
  EXPECT_TRUE(contains(error_for(""), "it is empty"));
  EXPECT_TRUE(
      contains(error_for("format = 1\n[[router]]\nname = 'a'\n"), "not a pcap or pcapng file"));
  EXPECT_TRUE(contains(error_for("\nformat = 1\n[[router]]\n"), "not a pcap or pcapng file"));
  EXPECT_TRUE(contains(error_for("\x1F\x8B"), "compressed"));
  EXPECT_TRUE(contains(error_for(pcap_file(105, {})), "802.11"));
}

TEST(CaptureFiles, SurviveAnyOneChangedByte) {
  const TemporaryFolder folder;
  const Bytes whole = pcapng_of_two_interfaces();
  std::size_t complete = 0;
  for (std::size_t i = 0; i < whole.size(); ++i) {
    Bytes changed = whole;
    changed[i] ^= 0xF5;
    int frames = 0;
    error_of([&] {
      read_capture(folder.write("x", as_text(changed)), [&](const Frame& frame) {
        frames += wire::find_rip(frame.type, frame.bytes).has_value();
      });
    });
    complete += frames == 2;
  }
  EXPECT_GT(complete, 50U);
  EXPECT_LT(complete, whole.size() - 50);
}

}  // namespace
}  // namespace verip
