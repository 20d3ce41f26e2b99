#include "manifest/addressing.hpp"
#include "sensor/monitor.hpp"
#include "sensor/placement.hpp"
#include "support/rip_bytes.hpp"
#include "support/scenarios.hpp"
#include "support/testing.hpp"

namespace verip::sensor {
namespace {

using Words = std::vector<std::string>;

Manifest addressed(const std::string& topology) {
  NetworkDescription network = scenario_on(topology).network;
  assign_addresses(network);
  return Manifest(std::move(network));
}

// Mittal and Vigna's Figure 3, rebuilt from the text. We are sensor 12, and listen to router 2.
class Figure3 : public testing::Test, SensorTransport {
 protected:
  LinkId link(std::string_view name) const {
    return manifest.links_between(manifest.require(name.substr(0, 1)),
                                  manifest.require(name.substr(1)))[0];
  }
  std::string name_of_link(LinkId id) const {
    const std::vector<LinkEnd>& ends = manifest.link(id).ends;
    const auto [low, high] =
        std::minmax(manifest.name(ends[0].router), manifest.name(ends[1].router));
    return low + high;
  }
  Prefix subnet(std::string_view name) const { return manifest.link(link(name)).subnets[0]; }

  bool has_sensor(LinkId id) const override { return sensors.contains(name_of_link(id)); }
  std::optional<Answer> answer_locally(const Question& /*question*/) const override {
    return std::nullopt;
  }
  std::uint64_t nonce() override { return ++nonces; }
  void send(const Question& question, ByteView record) override {
    const std::string name = name_of_link(question.step.link);
    if (std::ranges::count(asked, name) == 0) asked.push_back(name);
    if (silent.contains(name)) return;
    answers.push_back(answer_question(manifest, record, [](const Question&) {
                        return Answer{LinkState::up, Metric(2)};
                      }).value());
  }

  // One update of router 2, and the ten seconds after it.
  void advertise(std::uint32_t cost, const std::vector<PlainEntry>& others = {}) {
    std::vector<PlainEntry> entries = others;
    entries.push_back({subnet("45").to_string(), cost});
    const Bytes update = rip_response(entries);
    const Address source = manifest.link(link("12")).end_of(manifest.require("2"))->addresses[0];
    monitor.observe({1, now, {{source, wire::rip_group, 1}, 520, 520, update}});
    for (int second = 0; second < 10; ++second, now += 1s) {
      for (const Bytes& answer : std::exchange(answers, {}))
        inquiries.process_answer(answer, [](LinkId) { return true; }, now);
      inquiries.advance(now);
      monitor.resume_verifications(now);
    }
    now += 20s;
  }
  Words findings() const {
    Words sentences;
    for (const Report& report : reports.all()) {
      if (!is_advice(report.check)) sentences.push_back(report.sentence);
    }
    return sentences;
  }

  const Manifest manifest = addressed("sensors-example");
  std::set<std::string> sensors = {"34", "45", "67", "89"};
  std::set<std::string> silent;
  Words asked;
  std::vector<Bytes> answers;
  std::uint64_t nonces = 0;
  Time now{1s};
  CostModel model{manifest};
  PendingQueries inquiries{manifest, *this, 25s};
  Reports reports;
  Monitor monitor{{}, &model, &inquiries, reports, 1};
};

TEST_F(Figure3, Router2MayAdvertiseSubnet45AtThreeFiveOrSix) {
  PathSet& paths =
      model.paths(manifest.require("2"), link("12"), destination_of(manifest, subnet("45")));
  for (int cost = 1; cost <= 16; ++cost) {
    CostClass expected =
        cost == 5 || cost == 6 || cost == 16 ? CostClass::suboptimal : CostClass::impossible;
    if (cost == 3) expected = CostClass::optimal;
    EXPECT_EQ(paths.classify(Metric(cost)), expected) << cost;
  }
  EXPECT_EQ(paths.with_cost(Metric(5)).paths.size(), 1U);
  EXPECT_EQ(paths.with_cost(Metric(6)).paths.size(), 2U);
}

TEST_F(Figure3, CostThreeGoesToSensors34And45AndCannotBeFullyVerified) {
  advertise(3);
  EXPECT_EQ(asked, (Words{"34", "45"}));
  EXPECT_EQ(reports.total(Check::cannot_be_verified), 1U) << "link 23 has no sensor";
  sensors.insert("23");
  advertise(3);
  EXPECT_TRUE(monitor.speakers().begin()->second.routes.at(subnet("45")).is_verified);
}

// The paper also names sensor 89, which is not on that path.
TEST_F(Figure3, CostFiveGoesToSensors67And45OnceTheShorterPathHasFailed) {
  silent = {"34"};
  for (int i = 0; i < 15; ++i) advertise(5, {{subnet("23").to_string(), 1}});
  EXPECT_EQ(asked, (Words{"34", "45", "67"}));
  EXPECT_EQ(findings(), Words{});
}

TEST_F(Figure3, CostFiveIsMaliciousIfThreeIsAvailableAndDoesNotComeInTime) {
  const std::vector<PlainEntry> link_23_is_up = {{subnet("23").to_string(), 1}};
  for (const std::uint32_t cost : {5, 5, 5, 3, 5, 5, 5}) advertise(cost, link_23_is_up);
  EXPECT_EQ(asked, (Words{"34", "45"}));
  EXPECT_EQ(findings(), Words{});
  for (int i = 0; i < 3; ++i) advertise(5, link_23_is_up);
  EXPECT_TRUE(
      contains(findings().at(0), "at metric 5, though the path 2 - 3 - 4 of cost 3 is available"));
}

TEST_F(Figure3, CostFiveIsExplainedByTheWithdrawalOfALinkWithoutASensor) {
  for (int i = 0; i < 15; ++i) advertise(5, {{subnet("23").to_string(), 16}});
  EXPECT_EQ(findings(), Words{});
}

TEST_F(Figure3, ACostWhosePathsAreAllUnavailableIsMalicious) {
  silent = {"45"};
  for (int i = 0; i < 10; ++i) advertise(3);
  EXPECT_EQ(findings(), Words{}) << "a route over a dead link may last for its timeout";
  for (int i = 0; i < 3; ++i) advertise(3);
  EXPECT_TRUE(contains(findings().at(0), "no path of that cost available"));
}

TEST_F(Figure3, TooShortACostIsReportedAtOnceAndALongImpossibleOneOnlyIfItLasts) {
  for (const std::uint32_t cost : {4, 7, 9, 4, 4, 4}) advertise(cost);
  EXPECT_EQ(findings(), Words{});
  for (const std::uint32_t cost : {4, 4, 2}) advertise(cost);
  EXPECT_TRUE(contains(findings().at(0), "the manifest allows no less than 3"));
  EXPECT_TRUE(contains(findings().at(1), "no path to 4, 5 has that cost, and the shortest has 3"));
}

// On a grid every path between two routers has the same parity, but showing that takes them all.
TEST(SensorCosts, AreCalledImpossibleOnlyWhereThatIsCertain) {
  const Manifest manifest = addressed("grid:12x12");
  PathSet paths(manifest, RouterId{65}, manifest.links_of(RouterId{65})[0],
                {{RouterId{67}}, {}, true});
  EXPECT_EQ(paths.classify(Metric(4)), CostClass::impossible);
  EXPECT_EQ(paths.classify(Metric(14)), CostClass::suboptimal);
  EXPECT_FALSE(paths.with_cost(Metric(14)).is_complete);
  EXPECT_EQ(paths.with_cost(Metric(15)).paths.size(), PathSet::max_paths);
}

class SensorPackets : public testing::Test {
 protected:
  void hear(const Bytes& payload, const std::function<void(wire::RipDatagram&)>& change = {}) {
    wire::RipDatagram datagram{{ip("10.0.0.2"), wire::rip_group, 1}, 520, 520, payload};
    if (change) change(datagram);
    monitor.observe({1, now += 1ms, datagram});
  }
  static Bytes update(std::uint32_t sequence = 5, std::string_view secret = "sesame") {
    return with_md5(rip_response({{"10.255.0.2/32", 1}}), 1, sequence, secret);
  }
  // Since the last call.
  Words found() {
    Words names;
    for (auto check = Check{}; !is_advice(check); check = id_at<Check>(raw(check) + 1)) {
      if (std::exchange(totals[check], reports.total(check)) < reports.total(check))
        names.emplace_back(name_of(check));
    }
    return names;
  }

  const Manifest manifest = addressed("line:3");
  CostModel model{manifest};
  Reports reports;
  std::map<Check, std::uint64_t> totals;
  Monitor monitor{{.keys = {{wire::KeyId{1}, wire::Algorithm::md5, as_bytes("sesame")}}},
                  &model,
                  nullptr,
                  reports,
                  1};
  Time now{1s};
};

TEST_F(SensorPackets, MayHaveWhatRealRoutersSend) {
  for (const int ttl : {1, 2, 64, 255})
    hear(update(), [&](auto& datagram) { datagram.ip.ttl = static_cast<std::uint8_t>(ttl); });
  for (const char* to : {"10.0.0.255", "255.255.255.255", "10.0.0.1"})
    hear(update(), [&](auto& datagram) { datagram.ip.destination = ip(to); });
  hear(rip_table_request(), [](auto& datagram) {
    datagram = {{ip("192.0.2.1"), ip("10.0.0.2"), 61}, 4000, 520, datagram.payload};
  });
  EXPECT_EQ(found(), Words{});
}

TEST_F(SensorPackets, WithWrongHeadersAreFindings) {
  const std::vector<std::pair<std::string, std::function<void(wire::RipDatagram&)>>> cases = {
      {"wrong_ttl", [](auto& datagram) { datagram.ip.ttl = 63; }},
      {"wrong_port", [](auto& datagram) { datagram.source_port = 4000; }},
      {"wrong_destination", [](auto& datagram) { datagram.ip.destination = ip("10.0.1.2"); }},
      {"wrong_destination", [](auto& datagram) { datagram.destination_mac = {2, 0, 0, 0, 0, 1}; }},
      {"unknown_router", [](auto& datagram) { datagram.ip.source = ip("10.0.0.9"); }},
      {"malformed", [](auto& datagram) { datagram.payload = datagram.payload.first(30); }}};
  for (const auto& [name, change] : cases) {
    hear(update(), change);
    EXPECT_EQ(found(), Words{name});
  }
}

TEST_F(SensorPackets, FromTwoMachinesWithOneAddressAreAFindingButNewHardwareIsNot) {
  const auto from = [&](std::uint8_t machine) {
    hear(update(), [&](auto& datagram) { datagram.source_mac = {2, 0, 0, 0, 0, machine}; });
  };
  from(1);
  from(2);
  EXPECT_EQ(found(), Words{});
  from(1);
  EXPECT_EQ(found(), Words{"wrong_source"});
}

TEST_F(SensorPackets, AreCheckedWithTheKeysThatAreGiven) {
  hear(with_md5(rip_response({{"10.255.0.2/32", 1}}), 2, 5, "another"));
  EXPECT_EQ(found(), Words{});
  EXPECT_EQ(reports.total(Check::unchecked_digest), 1U);
  for (const Bytes& wrong : {update(5, "guess"), rip_response({{"10.255.0.2/32", 1}})}) {
    hear(wrong);
    EXPECT_EQ(found(), Words{"wrong_authentication"});
  }
}

TEST_F(SensorPackets, MayCountBackOnlyAtARestart) {
  for (const std::uint32_t sequence : {90, 90, 100}) hear(update(sequence));
  hear(rip_table_request());
  for (const std::uint32_t sequence : {7, 8, 1, 50}) hear(update(sequence));
  EXPECT_EQ(found(), Words{});
  hear(update(8));
  EXPECT_EQ(found(), Words{"sequence_went_back"});
}

TEST_F(SensorPackets, MayComeNeitherTooOftenNorTooSeldom) {
  for (int i = 0; i < 20; ++i) hear(update());
  monitor.advance(now += 170s);
  EXPECT_EQ(found(), Words{});
  monitor.advance(now += 20s);
  EXPECT_EQ(found(), Words{"silent"});
  for (int i = 0; i < 40; ++i) hear(update());
  EXPECT_EQ(found(), Words{"too_many_updates"});

  hear(with_md5(rip_response({{"10.255.0.2/32", 16}}), 1, 5, "sesame"));
  found();
  monitor.advance(now += 500s);
  EXPECT_EQ(found(), Words{}) << "it said goodbye";
}

TEST_F(SensorPackets, FromEndlessAddressesLeaveStateBounded) {
  for (std::uint32_t i = 0; i < 20'000; ++i)
    hear(update(), [&](auto& datagram) { datagram.ip.source = Address::ipv4(0x0B000000 + i); });
  EXPECT_EQ(monitor.speakers().size(), Monitor::max_speakers);
  EXPECT_TRUE(contains(reports.all().back().sentence + reports.all().front().sentence,
                       "more than 4096 addresses"));
}

TEST(SensorReports, AreFoldedAndAnnouncedAgainOnlyAfterAWhile) {
  std::vector<std::uint64_t> counts;
  Reports reports([&](const Report& report) { counts.push_back(report.count); }, 100s);
  for (Time now; now <= Time(210s); now += 10s)
    reports.add(Check::silent, {}, {}, now, [&] { return Report{Check::silent, 1, now}; });
  EXPECT_EQ(counts, (std::vector<std::uint64_t>{1, 11, 21}));
}

// Every choice of three links, scored by a separate relaxation over just those.
TEST(SensorPlacement, FindsTheBestThreeLinksOfSmallNetworks) {
  for (const char* topology : {"line:6", "grid:3x3", "random:9,degree=3", "scale-free:10"}) {
    const Scenario whole = scenario_on(topology);
    const auto shortest = expected_metrics(whole);
    const std::vector<LinkDescription>& links = whole.network.links;
    std::size_t best = 0;
    for (std::size_t choice = 0; choice < links.size() * links.size() * links.size(); ++choice) {
      const std::array picks{choice % links.size(), choice / links.size() % links.size(),
                             choice / links.size() / links.size()};
      if (picks[0] >= picks[1] || picks[1] >= picks[2]) continue;
      Scenario watched{.network = {.routers = whole.network.routers,
                                   .links = {links[picks[0]], links[picks[1]], links[picks[2]]}}};
      const auto within = expected_metrics(watched);
      std::size_t pairs = 0;
      for (std::size_t pair = 0; pair < within.size() * within.size(); ++pair) {
        const int metric = within[pair / within.size()][pair % within.size()];
        pairs += metric > 1 && metric == shortest[pair / within.size()][pair % within.size()];
      }
      best = std::max(best, pairs);
    }
    EXPECT_EQ(place_sensors(Manifest(whole.network), 3).verifiable, best) << topology;
  }
}

}  // namespace
}  // namespace verip::sensor
