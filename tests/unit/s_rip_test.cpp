#include "defence/published/s_rip/s_rip.hpp"

#include "manifest/addressing.hpp"
#include "research/topology/topology.hpp"
#include "support/bench_router.hpp"
#include "support/testing.hpp"

namespace verip::s_rip {
namespace {

using Kind = Finding::Kind;
using Names = std::vector<std::string>;

constexpr RouterId someone{0};

TEST(SRipReputations, HalveAndAddTheScore) {
  Reputations reputations({});
  std::vector<double> values;
  for (const Behaviour behaviour : {Behaviour::consistent, Behaviour::consistent,
                                    Behaviour::conflicting, Behaviour::incorrect}) {
    reputations.record(someone, behaviour, {});
    values.push_back(reputations.of(someone, {}));
  }
  EXPECT_EQ(values, (std::vector{0.75, 0.875, 0.4375, 0.21875}));

  Reputations thesis({.conflict_score = 0.25});
  thesis.record(someone, Behaviour::conflicting, {});
  EXPECT_EQ(thesis.of(someone, {}), 0.5);
}

TEST(SRipReputations, ReturnToMediumAfterAWhile) {
  for (const auto& [behaviour, level] : {std::pair(Behaviour::incorrect, Level::low),
                                         std::pair(Behaviour::consistent, Level::high)}) {
    Reputations reputations({});
    for (int i = 0; i < 3; ++i) reputations.record(someone, behaviour, Time(10s));
    reputations.record(someone, behaviour, Time(11s));
    EXPECT_EQ(reputations.level(someone, Time(11900ms)), level);
    EXPECT_EQ(reputations.of(someone, Time(12s)), 0.5);
  }
}

TEST(SRipReputations, NeverReachAHighThresholdOfOne) {
  Reputations reputations({.high_threshold = 1});
  Confidence confidence;
  for (int i = 0; i < 100; ++i) reputations.record(someone, Behaviour::consistent, {});
  for (int i = 0; i < 15; ++i) confidence.add(reputations.of(someone, {}));
  EXPECT_EQ(reputations.level(someone, {}), Level::medium);
  EXPECT_FALSE(confidence.reaches(1));
}

// Walks on a chain r1 - r2 - ... - r8, made by r1 for r8's address.
class SRipWalks : public testing::Test {
 protected:
  static NetworkDescription chain() {
    NetworkDescription network = load_topology("line:8").network;
    assign_addresses(network);
    for (RouterDescription& router : network.routers) router.public_key.emplace();
    return network;
  }

  Finding walk(int claimed, const std::vector<std::pair<int, std::string>>& answers,
               double reputation = 0.5) {
    const Manifest manifest(network);
    Walk walk(manifest.require("r2"), net("10.255.0.8/32"), Metric(claimed));
    Finding finding{Kind::ask_next};
    for (asked = 0; finding.kind == Kind::ask_next; ++asked) {
      const auto& [metric, next_hop] = answers.at(asked);
      const Answer answer{Metric(metric), next_hop.empty()
                                              ? std::nullopt
                                              : std::optional(wire::hash_name(next_hop))};
      finding = walk.step({manifest, manifest.require("r1"), settings}, answer, hears_previous,
                          reputation);
    }
    suspects = manifest.names(finding.suspects);
    return finding;
  }

  Finding honest_walk(double reputation) {
    return walk(7, {{7, "r3"}, {6, "r4"}, {5, "r5"}, {4, "r6"}, {3, "r7"}, {2, "r8"}, {1, ""}},
                reputation);
  }

  NetworkDescription network = chain();
  Settings settings;
  bool hears_previous = true;
  std::size_t asked = 0;
  Names suspects;
};

TEST_F(SRipWalks, WidenTheWindowUntilConfidenceReachesTheThreshold) {
  // 1 - 0.5^4 is the first to reach 0.9, and 1 - 0.25^2 does so too.
  for (const auto& [reputation, routers] :
       {std::pair(0.5, 4U), std::pair(0.75, 2U), std::pair(0.99, 2U), std::pair(0.1, 7U)}) {
    EXPECT_EQ(honest_walk(reputation).kind, Kind::pass);
    EXPECT_EQ(asked, routers) << reputation;
  }
}

TEST_F(SRipWalks, FindThePapersInconsistency) {
  // Figure 2: the advertiser claims the same distance as its next hop has.
  EXPECT_EQ(walk(6, {{6, "r3"}, {6, "r4"}}).reason,
            "r2 claims metric 6 through r3, which has metric 6");
  EXPECT_EQ(suspects, (Names{"r2", "r3"}));
  EXPECT_EQ(walk(9, {{9, "r3"}, {6, "r4"}}).kind, Kind::conflict)
      << "a longer distance is caught alike";
}

TEST_F(SRipWalks, ExposeFictionalAndRemoteNextHopsAndFalseOwners) {
  EXPECT_EQ(walk(2, {{2, "nobody"}}).kind, Kind::falsehood);
  EXPECT_EQ(walk(2, {{2, "r8"}}).kind, Kind::falsehood);
  EXPECT_EQ(walk(2, {{2, "r3"}, {1, ""}}).kind, Kind::falsehood);
  EXPECT_EQ(suspects, Names{"r3"});
  hears_previous = false;
  EXPECT_EQ(honest_walk(0.5).reason, "r2 claims metric 7 through r3, which does not hear it");
}

TEST_F(SRipWalks, DetectLoops) {
  EXPECT_EQ(walk(7, {{7, "r3"}, {6, "r2"}}).reason, "the route loops: r3 leads back to r2");
  EXPECT_EQ(walk(7, {{7, "r1"}}).kind, Kind::unverifiable);
  EXPECT_TRUE(suspects.empty());
}

TEST_F(SRipWalks, AddTheManifestsCosts) {
  network.links[1].ends[0].cost = Metric(3);
  EXPECT_EQ(walk(9, {{9, "r3"}, {6, "r4"}}, 0.9).kind, Kind::pass);
  EXPECT_EQ(walk(7, {{7, "r3"}, {6, "r4"}}, 0.9).kind, Kind::conflict);
}

TEST_F(SRipWalks, EndAtAPlainRouterByTheStatedPolicy) {
  network.routers[2].public_key.reset();
  EXPECT_EQ(walk(3, {{3, "r3"}}).kind, Kind::pass)
      << "this lie is the price of incremental deployment";
  EXPECT_EQ(walk(2, {{2, "r3"}}).kind, Kind::falsehood);
  settings.plain_routers = PlainRouters::refuse;
  EXPECT_EQ(walk(7, {{7, "r3"}}).kind, Kind::unverifiable);
}

TEST(SRipTemporaryTables, GiveEachWayBackOnceAndStayBounded) {
  TemporaryTable table(2s);
  const auto key = [](std::uint64_t nonce) {
    return TemporaryTable::Key{wire::hash_name("asker"), Nonce{nonce}};
  };
  for (std::uint64_t i = 0; i < 10'000; ++i) table.insert(key(i), {RouterId{1}}, Time(0s));
  EXPECT_EQ(table.size(), TemporaryTable::max_per_router);
  EXPECT_FALSE(table.insert(key(5), {RouterId{2}}, Time(0s))) << "nobody can redirect a reply";
  EXPECT_TRUE(table.insert(key(20'000), {RouterId{2}}, Time(0s)));
  EXPECT_TRUE(table.take(key(5), Time(1s)));
  EXPECT_FALSE(table.take(key(5), Time(1s)));
  EXPECT_FALSE(table.take(key(6), Time(2s)));
  EXPECT_EQ(table.size(), 0U);
}

// Two real routers on one link, with the test as the wire between them.
class SRipPair : public testing::Test {
 protected:
  void start(std::string_view settings = {}) {
    us.private_key = crypto::PrivateKey::generate();
    peer.private_key = crypto::PrivateKey::generate();
    manifest = fmt::format(
        "format = 1\nrouter = [{{ name = 'us', public_key = '{}' }}, {{ name = 'peer', public_key "
        "= '{}', ranges = ['192.168.0.0/16'] }}]\n"
        "link = [{{ subnet = '10.0.0.0/24', ends = {{ us = '10.0.0.1', peer = '10.0.0.2' }} }}]",
        us.private_key->public_key(), peer.private_key->public_key());
    us.start(
        fmt::format(
            "router = 'us'\ndefences = ['s-rip']\n[[interface]]\nname = 'e0'\n[defence.s-rip]\n{}",
            settings),
        manifest);
    start_peer();
  }

  void start_peer() {
    peer.start("router = 'peer'\ndefences = ['s-rip']\n[[interface]]\nname = 'e0'", manifest,
               [](RouterConfig& config) {
                 for (int i = 0; i < 100; ++i)
                   config.originate.push_back(
                       {.prefix = net(fmt::format("192.168.{}.0/24", i)), .metric = Metric(1)});
               });
  }

  static std::vector<Bytes> take_messages(BenchRouter& sender) {
    sender.wait(10ms);
    std::vector<Bytes> messages;
    for (const SentPacket& packet : std::exchange(sender.sent, {})) {
      if (packet.header.destination_port == 5520) messages.push_back(packet.payload);
    }
    return messages;
  }

  std::vector<Bytes> replies_to_our_queries() {
    for (const Bytes& query : take_messages(us)) peer.hear("10.0.0.1", query, 5520, 5520);
    return take_messages(peer);
  }

  void deliver(const Bytes& message) { us.hear("10.0.0.2", message, 5520, 5520); }

  static constexpr const char* prefix = "192.168.1.0/24";
  std::string manifest;
  BenchRouter us;
  BenchRouter peer;
};

TEST_F(SRipPair, HoldsAnOwnersRouteUntilItAnswersTheChallenge) {
  start();
  us.hear_routes("10.0.0.2", {{prefix, 1}});
  const std::vector<Bytes> replies = replies_to_our_queries();
  EXPECT_EQ(us.route(prefix), "none");
  deliver(replies.at(0));
  EXPECT_EQ(us.route(prefix), "via 10.0.0.2 metric 2");

  us.hear_routes("10.0.0.2", {{prefix, 1}});
  us.wait(60s);
  EXPECT_TRUE(take_messages(us).empty()) << "an unchanged route is not checked again";
}

TEST_F(SRipPair, SkipsTheChallengeOrAllChecksIfSoConfigured) {
  start("challenge = false");
  us.hear_routes("10.0.0.2", {{prefix, 1}, {"172.16.0.0/12", 1}});
  EXPECT_EQ(us.kernel.size(), 1U);
  start("high_threshold = 0");
  us.hear_routes("10.0.0.2", {{prefix, 1}, {"172.16.0.0/12", 1}});
  EXPECT_EQ(us.kernel.size(), 2U);
}

TEST_F(SRipPair, AsksAHighlyReputedNeighbourUnlessFollowingTheThesis) {
  start("initial_reputation = 0.95");
  us.hear_routes("10.0.0.2", {{prefix, 3}});
  EXPECT_EQ(us.route(prefix), "none");
  start("initial_reputation = 0.95\nhigh_reputation = 'trust'");
  us.hear_routes("10.0.0.2", {{prefix, 3}});
  EXPECT_EQ(us.route(prefix), "via 10.0.0.2 metric 4");
}

TEST_F(SRipPair, BatchesItsQueries) {
  start();
  for (int i = 0; i < 100; ++i) us.hear_routes("10.0.0.2", {{fmt::format("192.168.{}.0/24", i)}});
  const std::vector<Bytes> replies = replies_to_our_queries();
  EXPECT_EQ(replies.size(), 3U);
  for (const Bytes& reply : replies) deliver(reply);
  EXPECT_EQ(us.kernel.size(), 100U);
}

TEST_F(SRipPair, IgnoresANeighbourOfLowReputationForAWhile) {
  start();
  for (int i = 0; i < 3; ++i) us.hear_routes("10.0.0.2", {{"192.168.9.0/24", 1, "10.0.0.99"}});
  us.hear_routes("10.0.0.2", {{prefix, 1}});
  EXPECT_EQ(us.filtered_route("10.0.0.2", prefix)->verdict.reason, "peer has a low reputation");
  EXPECT_TRUE(take_messages(us).empty());
  us.wait(2s);
  deliver(replies_to_our_queries().at(0));
  EXPECT_EQ(us.route(prefix), "via 10.0.0.2 metric 2");
}

TEST_F(SRipPair, RefusesOnSilenceButAlertsOnlyOnceARouteWouldHaveTimedOut) {
  start();
  for (int seconds = 0; seconds < 300; seconds += 30) {
    EXPECT_TRUE(us.alerts.empty() || seconds > 180) << seconds;
    us.hear_routes("10.0.0.2", {{prefix, 1}});
    us.wait(30s);
  }
  EXPECT_EQ(us.route(prefix), "none");
  EXPECT_EQ(us.alerts.at(0).evidence, "peer does not answer");
}

TEST_F(SRipPair, DropsAndCountsDamagedReplayedAndReflectedMessages) {
  start();
  us.hear_routes("10.0.0.2", {{prefix, 1}});
  const Bytes query = take_messages(us).at(0);
  peer.hear("10.0.0.1", query, 5520, 5520);
  const Bytes reply = take_messages(peer).at(0);
  for (std::size_t i = 0; i < reply.size(); ++i) {
    Bytes damaged = reply;
    damaged[i] ^= 4;
    deliver(damaged);
  }
  deliver(query);
  EXPECT_EQ(us.route(prefix), "none");
  EXPECT_EQ(us.router().counters().bad_messages, reply.size() + 1);

  deliver(reply);
  deliver(reply);
  EXPECT_EQ(us.route(prefix), "via 10.0.0.2 metric 2");
  EXPECT_EQ(us.drops(wire::DropReason::replayed), 1U);
}

TEST_F(SRipPair, HearsARestartedPeerAtOnceEvenIfItsClockWentBack) {
  start();
  for (const char* announced : {"192.168.1.0/24", "192.168.2.0/24"}) {
    us.hear_routes("10.0.0.2", {{announced, 1}});
    deliver(replies_to_our_queries().at(0));
    peer.wall_start -= 24h;
    start_peer();
  }
  EXPECT_EQ(us.kernel.size(), 2U);
}

TEST(SRipMessages, FitADatagramAndRefuseEveryTruncation) {
  const Query query{wire::hash_name("a"), std::vector(max_batch, net("2001:db8::/32"))};
  EXPECT_LE(encode(query).size(), QueryRelay::max_size);
  EXPECT_EQ(decode_query(encode(query))->prefixes, query.prefixes);

  const Bytes reply = encode(Reply{true, {{Metric(3), wire::hash_name("b")}}});
  for (std::size_t size = 0; size < reply.size(); ++size) {
    const auto decoded = decode_reply(ByteView(reply).first(size));
    EXPECT_TRUE(!decoded || decoded->answers.empty()) << size;
  }
}

TEST(ReplayWindows, AdmitEachNumberOnceInAnyOrderWithinTheWindow) {
  ReplayWindow window;
  for (const std::uint64_t fresh : {5000, 4999, 3977, 5001})
    EXPECT_TRUE(window.admit(fresh)) << fresh;
  for (const std::uint64_t stale : {5000, 4999, 3977, 3976, 5001})
    EXPECT_FALSE(window.admit(stale)) << stale;
}

}  // namespace
}  // namespace verip::s_rip
