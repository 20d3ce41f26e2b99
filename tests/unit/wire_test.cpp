#include "crypto/identity.hpp"
#include "support/rip_bytes.hpp"
#include "support/testing.hpp"
#include "wire/authentication.hpp"
#include "wire/side_channel.hpp"

namespace verip::wire {
namespace {

DropReason verify(const Key& key, const Bytes& bytes) {
  Packet packet;
  if (const DropReason fault = parse_packet(bytes, packet); fault != DropReason::none) return fault;
  if (packet.authentication.empty() || authentication_type(packet) != key.type())
    return DropReason::wrong_authentication_type;
  return key.verify(packet);
}

Bytes signed_packet(const Key& key, std::size_t entry_count = 1) {
  const std::vector entries(entry_count,
                            RawEntry::from({.prefix = net("10.1.0.0/24"), .metric = Metric(1)}));
  Bytes packet;
  build_packet(packet, {}, entries, &key, 9);
  return packet;
}

TEST(Hmac, MatchesRfc4231) {
  const crypto::Hmac short_key(crypto::HashAlgorithm::sha256, as_bytes("Jefe"));
  EXPECT_EQ(
      to_hex(short_key.compute({as_bytes("what do ya want "), as_bytes("for nothing?")}).bytes()),
      "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843");
  const crypto::Hmac long_key(crypto::HashAlgorithm::sha256, Bytes(131, 0xAA));
  EXPECT_EQ(
      to_hex(long_key.compute({as_bytes("Test Using Larger Than Block-Size Key - Hash Key First")})
                 .bytes()),
      "60e431591ee0b67f0d8a26aacbf5b77f8e0bc6213728c5140546040f0ee37f54");
}

TEST(Identities, SignAndAgree) {
  const auto a = crypto::PrivateKey::generate();
  const auto b = crypto::PrivateKey::generate();
  const crypto::Signature signature = crypto::PrivateKey::parse(a.reveal())->sign(as_bytes("text"));
  EXPECT_TRUE(a.public_key().verifies(as_bytes("text"), signature));
  EXPECT_FALSE(a.public_key().verifies(as_bytes("test"), signature));
  EXPECT_FALSE(b.public_key().verifies(as_bytes("text"), signature));
  EXPECT_TRUE(crypto::equal(a.agree(b.public_key())->bytes(), b.agree(a.public_key())->bytes()));
  EXPECT_FALSE(crypto::PublicKey::parse(crypto::PublicKey().to_string()))
      << "a point of small order";
}

TEST(RipAuthentication, AcceptsAndReproducesWhatFrrAndBirdSent) {
  NEEDS_DATA();
  const std::vector<std::pair<std::string, Algorithm>> captures = {
      {"frr-v2-password", Algorithm::password},
      {"frr-v2-md5-rfc", Algorithm::md5},
      {"frr-v2-md5-old-ripd", Algorithm::md5},
      {"bird-v2-md5", Algorithm::md5},
      {"bird-v2-hmac-sha1", Algorithm::hmac_sha1},
      {"bird-v2-hmac-sha256", Algorithm::hmac_sha256},
      {"bird-v2-hmac-sha512", Algorithm::hmac_sha512}};
  for (const auto& [name, algorithm] : captures) {
    std::size_t responses = 0;
    for (const Bytes& bytes :
         rip_payloads_in_capture(data_path("captures/lab/" + name + ".pcap"))) {
      Packet packet;
      ASSERT_EQ(parse_packet(bytes, packet), DropReason::none) << name;
      if (packet.command != Command::response) continue;
      ++responses;
      const Key key(KeyId{1}, algorithm, as_bytes("fake-test-key"),
                    {.md5_length_20 = bytes[11] == 20});
      EXPECT_EQ(verify(key, bytes), DropReason::none) << name;
      EXPECT_NE(verify(Key(KeyId{1}, algorithm, as_bytes("another-key")), bytes), DropReason::none)
          << name;

      std::vector<RawEntry> entries(packet.entry_count());
      for (std::size_t i = 0; i < entries.size(); ++i) entries[i] = packet.entry(i);
      Bytes rebuilt;
      build_packet(rebuilt, {}, entries, &key, sequence_number(packet));
      EXPECT_EQ(to_hex(rebuilt), to_hex(bytes)) << name;
    }
    EXPECT_GT(responses, 0U) << name;
  }
}

// The expected digests were computed from RFC 4822 §2.5 with Python's hmac module.
TEST(RipAuthentication, HashesALongKeyAsTheRfcSaysUnlessAskedToFollowBird) {
  const auto digest = [](Algorithm algorithm, KeyQuirks quirks) {
    return to_hex(
        ByteView(signed_packet(Key(KeyId{7}, algorithm, Bytes(40, 'k'), quirks))).subspan(48));
  };
  EXPECT_EQ(digest(Algorithm::hmac_sha256, {}),
            "273c91884defc22bea6ffea3523fb5f4be1f90d2c3c38214999f7fb22ef820d1");
  EXPECT_EQ(digest(Algorithm::hmac_sha256, {.raw_long_key = true}),
            "8a5d922fcd176f5556027903102b2f05e21b6e53fa8af57981b67c868e703fdf");
  EXPECT_EQ(digest(Algorithm::hmac_sha384, {}),
            "e3f7fba2d02d3381bb8abe535da01ec73317e913e4ad1f2dbfb42319858c100decd627bbc3cf1441025b46"
            "f74cbc09bd");
}

TEST(RipAuthentication, KeepsPacketsWithin512Bytes) {
  const std::vector<std::size_t> expected = {24, 23, 23, 22, 21, 21};
  EXPECT_EQ(entries_per_packet(nullptr), 25U);
  for (std::size_t i = 0; i < expected.size(); ++i) {
    const Key key(KeyId{1}, static_cast<Algorithm>(i), as_bytes("secret"));
    EXPECT_EQ(entries_per_packet(&key), expected[i]);
    EXPECT_LE(signed_packet(key, expected[i]).size(), 512U);
  }
}

TEST(RipAuthentication, NoticesAnyChangedAddedOrMissingByte) {
  for (const Algorithm algorithm : {Algorithm::md5, Algorithm::hmac_sha1, Algorithm::hmac_sha512}) {
    const Key key(KeyId{1}, algorithm, as_bytes("secret"));
    const Bytes good = signed_packet(key, 2);
    ASSERT_EQ(verify(key, good), DropReason::none);
    for (std::size_t i = 0; i < good.size(); ++i) {
      Bytes changed = good;
      changed[i] ^= 0x10;
      EXPECT_NE(verify(key, changed), DropReason::none) << i;
      EXPECT_NE(verify(key, Bytes(good.begin(), good.begin() + static_cast<int>(i))),
                DropReason::none)
          << i;
    }
    EXPECT_NE(verify(key, ByteWriter().bytes(good).bytes(Bytes(20)).take()), DropReason::none);
  }
}

TEST(RipEntries, WithoutAMaskTakeTheClassOrTheLinksMask) {
  const Prefix link = net("172.16.5.0/24");
  EXPECT_EQ(infer_prefix(0, link), net("0.0.0.0/0"));
  EXPECT_EQ(infer_prefix(ip("10.0.0.0").ipv4_value(), link), net("10.0.0.0/8"));
  EXPECT_EQ(infer_prefix(ip("192.168.7.0").ipv4_value(), link), net("192.168.7.0/24"));
  EXPECT_EQ(infer_prefix(ip("172.16.9.0").ipv4_value(), link), net("172.16.9.0/24"));
  EXPECT_EQ(infer_prefix(ip("172.16.0.0").ipv4_value(), link), net("172.16.0.0/24"));
  EXPECT_EQ(infer_prefix(ip("172.16.9.1").ipv4_value(), link), net("172.16.9.1/32"));
  EXPECT_EQ(infer_prefix(ip("172.17.9.0").ipv4_value(), link), net("172.17.9.0/32"));
}

TEST(SideChannelDatagrams, OpenOnlyUnchangedAndWithTheKey) {
  const crypto::Hmac key(crypto::HashAlgorithm::sha256, as_bytes("key"));
  const Bytes value(max_record_size, 7);
  const Bytes good =
      seal_datagram({hash_name("a"), hash_name("b"), 5}, {{{RecordType{0x0901}, value}}}, key);
  EXPECT_EQ(good.size(), 1232U);

  const auto open = [](const Bytes& datagram, const crypto::Hmac& with) {
    DatagramHeader header;
    std::vector<Record> records;
    return peek_header(datagram, header) == DropReason::none &&
           open_datagram(datagram, with, records) == DropReason::none;
  };
  EXPECT_TRUE(open(good, key));
  EXPECT_FALSE(open(good, crypto::Hmac(crypto::HashAlgorithm::sha256, as_bytes("other"))));
  for (std::size_t i = 0; i < good.size(); ++i) {
    Bytes changed = good;
    changed[i] ^= 1;
    EXPECT_FALSE(open(changed, key)) << i;
  }
}

}  // namespace
}  // namespace verip::wire
