// Keys and sequence numbers in the engine: RFC 2453 §5.2 and RFC 4822.
#include "base/strings.hpp"
#include "support/bench_router.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

using wire::DropReason;

constexpr const char* one_key = "keys = [{ id = 1, algorithm = 'md5', secret = 'one' }]";
// The bench's wall clock starts at 2030-01-01T00:00:00Z.
constexpr const char* rollover =
    "keys = [{ id = 1, algorithm = 'md5', secret = 'one', send_until = 2030-01-01T02:00:00Z, "
    "accept_until = 2030-01-01T02:00:00Z },"
    "{ id = 2, algorithm = 'md5', secret = 'two', send_from = 2030-01-01T01:00:00Z }]";
constexpr const char* expiring =
    "keys = [{ id = 1, algorithm = 'md5', secret = 'one', send_until = 2030-01-01T00:01:00Z, "
    "accept_until = 2030-01-01T00:01:00Z }]";

class Keying : public testing::Test {
 protected:
  void hear(std::uint32_t metric, std::uint8_t key, std::uint32_t sequence,
            std::string_view secret) {
    bench.hear("10.0.0.2", with_md5(rip_response({{far, metric}}), key, sequence, secret));
  }

  std::set<int> keys_in_next_update() {
    bench.sent.clear();
    bench.wait(36s);
    std::set<int> ids;
    for (const SentPacket& packet : bench.sent) {
      if (packet.header.source == ip("10.0.0.1")) ids.insert(packet.payload[10]);
    }
    return ids;
  }

  static std::uint32_t sequence_of(const SentPacket& packet) {
    return load_u32(&packet.payload[12]);
  }

  BenchRouter bench;
};

TEST_F(Keying, DropsWhatIsNotAuthenticatedAsConfigured) {
  bench.start_plain(one_key);
  bench.hear_routes("10.0.0.2", {{far, 1}});
  bench.hear("10.0.0.2", with_password(rip_response({{far, 1}}), "one"));
  hear(1, 1, 5, "wrong");
  EXPECT_EQ(bench.route(far), "none");
  EXPECT_EQ(bench.drops(DropReason::missing_authentication), 1U);
  EXPECT_EQ(bench.drops(DropReason::wrong_authentication_type), 1U);
  EXPECT_EQ(bench.drops(DropReason::wrong_digest), 1U);
  EXPECT_EQ(bench.logged.back(),
            "e0: dropped a packet from 10.0.0.2 (key id 1, sequence 5): its digest is wrong");
  EXPECT_EQ(bench.router().links().neighbours().size(), 0U) << "a stranger must cost no memory";
}

TEST_F(Keying, ChecksAPassword) {
  bench.start_plain("keys = [{ algorithm = 'password', secret = 'sesame' }]");
  EXPECT_EQ(bench.sent[0].payload, with_password(rip_table_request(), "sesame"));
  bench.hear("10.0.0.2", with_password(rip_response({{far, 1}}), "sesame!"));
  EXPECT_EQ(bench.route(far), "none");
  bench.hear("10.0.0.2", with_password(rip_response({{far, 1}}), "sesame"));
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 2");
}

TEST_F(Keying, TriesNoOtherKeyThanTheOneNamed) {
  bench.start_plain(one_key);
  hear(1, 2, 5, "one");
  EXPECT_EQ(bench.route(far), "none");
  EXPECT_EQ(bench.drops(DropReason::unknown_key), 1U);
}

TEST_F(Keying, RefusesALowerSequenceNumberButNotAnEqualOne) {
  bench.start_plain(one_key);
  hear(5, 1, 100, "one");
  hear(1, 1, 99, "one");
  hear(1, 1, 0, "one");
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 6");
  EXPECT_EQ(bench.drops(DropReason::replayed), 2U);
  hear(3, 1, 100, "one");
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 4");
}

TEST_F(Keying, DoesNotLetAForgedPacketRaiseTheSequenceNumber) {
  bench.start_plain(one_key);
  hear(5, 1, 100, "one");
  hear(5, 1, 4'000'000'000, "wrong");
  hear(1, 1, 101, "one");
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 2");
}

TEST_F(Keying, RefusesACopyOfAPacketFromAnotherAddress) {
  bench.start_plain(one_key);
  hear(1, 1, 100, "one");
  for (std::uint32_t sequence = 101; sequence < 3000; ++sequence) hear(16, 1, sequence, "one");
  bench.hear("10.0.0.66", with_md5(rip_response({{far, 1}}), 1, 100, "one"));
  bench.hear("10.0.0.66", bench.sent.at(2).payload);
  EXPECT_EQ(bench.drops(DropReason::copied), 2U) << "a neighbour's packet, and one of our own";
  EXPECT_TRUE(bench.kernel.empty());

  // A neighbour on two links may well send the same bytes on both.
  bench.hear("10.0.1.2", with_md5(rip_response({{far, 1}}), 1, 100, "one"));
  EXPECT_EQ(bench.route(far), "via 10.0.1.2 metric 2");
}

TEST_F(Keying, AcceptsZeroFromANeighbourWithoutRoutes) {
  bench.start_plain(one_key);
  hear(1, 1, 100, "one");
  hear(16, 1, 101, "one");
  hear(1, 1, 100, "one");
  EXPECT_EQ(bench.route(far), "none");
  hear(2, 1, 0, "one");
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 3");
}

TEST_F(Keying, NeverSendsALowerNumberEvenAfterACrashWithTheClockSetBack) {
  bench.start_plain(one_key);
  bench.wait(50'000s);
  bench.wall_start -= 24h * 365;
  bench.start_plain(one_key);
  bench.wait(100s);
  std::erase_if(bench.sent,
                [](const SentPacket& packet) { return packet.header.source != ip("10.0.0.1"); });
  EXPECT_TRUE(std::ranges::is_sorted(bench.sent, {}, sequence_of));
  EXPECT_GT(sequence_of(bench.sent.back()), sequence_of(bench.sent.front()));
}

TEST_F(Keying, StartsAtZeroWithNeitherStateNorClock) {
  bench.wall_start = {};
  bench.start_plain(one_key);
  EXPECT_EQ(bench.sent[0].payload, with_md5(rip_table_request(), 1, 0, "one"));
}

TEST_F(Keying, SendsUnderBothKeysUntilTheNeighbourHasMoved) {
  bench.start_plain(rollover);
  EXPECT_EQ(keys_in_next_update(), std::set{1});
  bench.wait(1h);
  hear(1, 1, 10, "one");
  EXPECT_EQ(keys_in_next_update(), (std::set{1, 2}));
  hear(1, 1, 11, "one");
  hear(1, 2, 11, "two");
  EXPECT_EQ(keys_in_next_update(), std::set{2});

  bench.wait(1h);
  hear(1, 1, 12, "one");
  EXPECT_EQ(bench.drops(DropReason::unknown_key), 1U);
  EXPECT_TRUE(
      contains(join(bench.logged), "e0: key 1 expired for sending at 2030-01-01T02:00:00Z"));
}

TEST_F(Keying, GoesOnWithTheLastKeyAndSaysSo) {
  bench.start_plain(expiring);
  bench.wait(100s);
  EXPECT_EQ(keys_in_next_update(), std::set{1});
  hear(1, 1, 1, "one");
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 2");
  EXPECT_TRUE(contains(join(bench.logged), "e0: no key is valid now; the last one stays in use"));
}

TEST_F(Keying, CanStopInsteadWhenTheLastKeyExpires) {
  bench.start_plain(fmt::format("{}\nlast_key_expiry = 'stop'", expiring));
  bench.wait(100s);
  EXPECT_TRUE(keys_in_next_update().empty());
  hear(1, 1, 1, "one");
  bench.hear_routes("10.0.0.2", {{far, 1}});
  EXPECT_EQ(bench.route(far), "none");
}

}  // namespace
}  // namespace verip
