// BFD's codec and state machine, against RFC 5880. The section is beside each expectation.
#include "router/bfd/sessions.hpp"
#include "support/bench_router.hpp"
#include "support/captures.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

using bfd::State;
using wire::DropReason;

bfd::Key bfd_key(std::string_view secret, bool is_meticulous = false) {
  bfd::Key key{wire::KeyId{7}, is_meticulous};
  std::ranges::copy(secret, key.secret.begin());
  return key;
}

// Two ends of a link without delay.
class BfdPair : public testing::Test {
 protected:
  struct End {
    explicit End(std::uint64_t seed)
        : sessions(
              [this](const Datagram& datagram) {
                outbox.emplace_back(datagram.payload.begin(), datagram.payload.end());
              },
              seed) {}

    const bfd::Session& session() const { return sessions.all().begin()->second; }

    bfd::Sessions sessions;
    std::vector<Bytes> outbox;
    std::vector<std::pair<Time, Bytes>> sent;
    std::vector<std::pair<Time, bfd::Event::Kind>> events;
    DropReason last_drop = DropReason::none;
    bool is_mute = false;
  };

  static bfd::PeerId peer_id() { return {InterfaceId{1}, ip("10.0.0.9")}; }
  void configure(End& end, const bfd::Config& config) const {
    end.sessions.start({peer_id(), ip("10.0.0.1"), config}, now);
  }
  void bring_up(const bfd::Config& config = {100ms, 3}) {
    configure(a, config);
    configure(b, config);
    wait(3s);
    ASSERT_EQ(a.session().state(), State::up);
    ASSERT_EQ(b.session().state(), State::up);
    for (End* end : {&a, &b}) {
      end->events.clear();
      end->sent.clear();
    }
  }
  DropReason inject(End& end, const Bytes& payload, std::uint8_t ttl = 255) const {
    return end.sessions.receive({InterfaceId{1}, peer_id().address, {}, 49152, 3784, ttl, payload},
                                now);
  }
  void wait(Duration duration) {
    for (const Time end = now + duration; now < end; now += 1ms) {
      a.sessions.advance(now);
      b.sessions.advance(now);
      while (!a.outbox.empty() || !b.outbox.empty()) {
        carry(a, b);
        carry(b, a);
      }
      for (End* each : {&a, &b}) {
        for (const bfd::Event& event : each->sessions.take_events())
          each->events.emplace_back(now, event.kind);
      }
    }
  }
  void carry(End& from, End& to) const {
    for (const Bytes& payload : std::exchange(from.outbox, {})) {
      from.sent.emplace_back(now, payload);
      if (!from.is_mute) to.last_drop = inject(to, payload);
    }
  }

  Time now;
  End a{1};
  End b{2};
};

// The digest is from Python's hashlib, over these bytes with the padded secret in its place
// (§6.7.4).
TEST(BfdPacket, HasTheLayoutOfTheRfc) {
  const bfd::ControlPacket packet{.diagnostic = bfd::Diagnostic::detection_time_expired,
                                  .state = State::init,
                                  .poll = true,
                                  .detect_multiplier = 3,
                                  .mine = bfd::Discriminator{1},
                                  .yours = bfd::Discriminator{2},
                                  .desired_min_tx = 1s,
                                  .required_min_rx = 100ms,
                                  .sequence = 9};
  const bfd::Key key = bfd_key("secret");
  const Bytes expected = hex_bytes(
      "21a40334 00000001 00000002 000f4240 000186a0 00000000 041c0700 00000009"
      "8c138dc48d334c64bb23b5fef801d824d86baba7");
  EXPECT_EQ(to_hex(bfd::build_packet(packet, &key)), to_hex(expected));
  bfd::ControlPacket parsed;
  EXPECT_EQ(bfd::parse_packet(expected, parsed), DropReason::none);
  EXPECT_EQ(parsed, packet);
}

TEST_F(BfdPair, DropsWhatSection686Says) {
  bring_up();
  const std::string timers = " 000f4240 000f4240 00000000";
  for (const auto& [hex, reason] : std::vector<std::pair<std::string, DropReason>>{
           {"40400318 00000001 00000000", DropReason::bad_version},
           {"20400317 00000001 00000000", DropReason::bad_length},
           {"20400319 00000001 00000000", DropReason::bad_length},
           {"20440318 00000001 00000000", DropReason::bad_length},
           {"20400018 00000001 00000000", DropReason::bad_field},
           {"20410318 00000001 00000000", DropReason::bad_field},
           {"20400318 00000000 00000000", DropReason::bad_field},
           {"20c00318 00000001 00000000", DropReason::bad_field},
           {"20400318 00000001 00000005", DropReason::no_session}})
    EXPECT_EQ(inject(a, hex_bytes(hex + timers)), reason) << hex;
  EXPECT_EQ(inject(a, hex_bytes("2044031a 00000001 00000000" + timers + "0102")),
            DropReason::unexpected_authentication);
  EXPECT_EQ(inject(a, hex_bytes("20400318 00000001 00000000" + timers), 254),
            DropReason::wrong_hop_limit);
  EXPECT_EQ(a.session().state(), State::up);
}

TEST_F(BfdPair, SendsSlowlyWhileDownAndWithJitterWhileUp) {
  const auto expect_gaps = [&](Duration interval) {
    ASSERT_GT(a.sent.size(), 10U);
    for (std::size_t i = 1; i < a.sent.size(); ++i) {
      EXPECT_GE(a.sent[i].first - a.sent[i - 1].first, interval * 3 / 4);  // §6.8.7.
      EXPECT_LE(a.sent[i].first - a.sent[i - 1].first, interval);
    }
  };
  configure(a, {100ms, 3});
  wait(20s);
  expect_gaps(1s);  // §6.8.3.
  bring_up();
  wait(5s);
  expect_gaps(100ms);
}

TEST_F(BfdPair, FailsAfterThePeersMultiplierTimesTheSlowerInterval) {
  bring_up();
  configure(b, {200ms, 5});
  wait(2s);
  const Time last_heard = b.sent.back().first;
  b.is_mute = true;
  wait(2s);
  ASSERT_EQ(a.events.size(), 1U);
  EXPECT_EQ(a.events[0], std::pair(last_heard + 5 * 200ms, bfd::Event::Kind::failed));  // §6.8.4.
  EXPECT_EQ(b.events, a.events) << "it is told at once";
  EXPECT_EQ(b.session().diagnostic(), bfd::Diagnostic::neighbour_signalled_down);
  b.is_mute = false;
  wait(2s);
  EXPECT_EQ(a.session().state(), State::up);
}

TEST_F(BfdPair, ChangingTheIntervalNeverFailsASession) {
  bring_up();
  for (const Duration interval : {3000ms, 10ms, 1000ms, 20ms}) {
    configure(a, {interval, 3});
    wait(20ms);
    configure(b, {interval, 3});
    wait(15s);
    EXPECT_EQ(a.session().transmit_interval(), interval);
    EXPECT_EQ(a.session().detection_time(), 3 * interval);
  }
  EXPECT_TRUE(a.events.empty() && b.events.empty());
}

TEST_F(BfdPair, AShutdownIsNoFailureEvenIfItsFirstPacketIsLost) {
  bring_up();
  b.sessions.stop(peer_id(), now);
  b.is_mute = true;
  wait(2ms);
  b.is_mute = false;
  wait(5s);
  ASSERT_EQ(a.events.size(), 1U);
  EXPECT_EQ(a.events[0].second, bfd::Event::Kind::disabled);  // RFC 5882 §3.2.
  EXPECT_TRUE(b.sessions.all().empty());
}

TEST_F(BfdPair, KeyedSha1RefusesOtherKeysAndReplays) {
  for (const bool is_meticulous : {false, true}) {
    bring_up({100ms, 3, {bfd_key("secret", is_meticulous)}});
    wait(1s);
    EXPECT_EQ(inject(a, b.sent.front().second), DropReason::replayed);
    EXPECT_EQ(inject(a, b.sent.back().second),
              is_meticulous ? DropReason::replayed : DropReason::none);
  }
  for (const auto& [keys, reason] : std::vector<std::pair<std::vector<bfd::Key>, DropReason>>{
           {{bfd_key("other", true)}, DropReason::wrong_digest},
           {{bfd_key("secret")}, DropReason::wrong_authentication_type},
           {{}, DropReason::missing_authentication}}) {
    configure(b, {100ms, 3, keys});
    wait(3s);
    EXPECT_EQ(a.last_drop, reason);
    EXPECT_EQ(a.session().state(), State::down);
  }
}

class BfdAndRip : public testing::Test {
 protected:
  void SetUp() override {
    bench.start_plain("bfd = true");
    bench.hear_routes("10.0.0.2", {{far, 1}});
    bench.hear_routes("10.0.1.2", {{far, 4}});
    report(bfd::Event::Kind::up);
    report(bfd::Event::Kind::failed);
  }
  void report(bfd::Event::Kind kind) {
    bench.router().bfd_changed({{InterfaceId{1}, ip("10.0.0.2")}, kind}, bench.now);
  }
  // Both neighbours go on advertising. `answers` says whether the first also hears our requests.
  void run_for(Duration duration, bool answers) {
    for (Duration passed{}; passed < duration; passed += 100ms) {
      bench.sent.clear();
      bench.wait(100ms);
      if (passed % 30s == 0s) {
        bench.hear_routes("10.0.0.2", {{far, 1}});
        bench.hear_routes("10.0.1.2", {{far, 4}});
      }
      const auto is_for_it = [](const SentPacket& packet) {
        return packet.header.destination == ip("10.0.0.2");
      };
      if (!answers || std::ranges::none_of(bench.sent, is_for_it)) continue;
      const Bytes answer = rip_response({{far, 1}});
      bench.router().receive({InterfaceId{1}, ip("10.0.0.2"), ip("10.0.0.1"), 520, 520, 1, answer},
                             bench.now);
    }
  }

  BenchRouter bench;
};

TEST_F(BfdAndRip, ANeighbourThatCannotHearUsStaysOutOfUse) {
  EXPECT_EQ(bench.route(far), "via 10.0.1.2 metric 5");
  run_for(600s, false);
  EXPECT_EQ(bench.route(far), "via 10.0.1.2 metric 5");
  report(bfd::Event::Kind::up);
  run_for(1s, false);
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 2");
}

TEST_F(BfdAndRip, ANeighbourThatHasOnlyStoppedRunningBfdIsUsedAgainAfterTheTimeout) {
  run_for(170s, true);
  EXPECT_EQ(bench.route(far), "via 10.0.1.2 metric 5");
  run_for(50s, true);
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 2");
}

TEST(BfdSettings, AreChecked) {
  for (const auto& [lines, error] :
       {std::pair("bfd = { interval = 0 }", "interval"),
        {"bfd = { multiplier = 0 }", "multiplier"},
        {"bfd = { intervall = 1 }", "did you mean 'interval'"},
        {"bfd.keys = { id = 1, secret = '123456789012345678901' }", "at most 20 bytes"}})
    EXPECT_TRUE(contains(error_of([&, text = lines] { BenchRouter().start_plain(text); }), error));
}

}  // namespace
}  // namespace verip
