// veripd beside real FRR and BIRD routers.
#include <csignal>

#include "base/strings.hpp"
#include "support/programs.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

using wire::Algorithm;

constexpr Timers quick = Timers::scaled_to(5s);
constexpr const char* secret = "interop-secret";

struct Pairing {
  std::string peer;
  std::optional<Algorithm> algorithm;
  std::string secret = verip::secret;
  std::string key_options;

  std::string to_string() const {
    std::string name =
        fmt::format("{}_{}{}", peer, algorithm ? wire::algorithm_names()[raw(*algorithm)] : "none",
                    key_options.empty() ? "" : "_quirk");
    std::ranges::replace(name, '-', '_');
    return name;
  }
};

class Interop : public testing::TestWithParam<Pairing> {};

TEST_P(Interop, RoutesPassBothWays) {
  NEEDS_ROOT();
  const Pairing& pairing = GetParam();
  Testbed testbed;
  Machine& ours = testbed.add_machine();
  Machine& theirs = testbed.add_machine();
  testbed.connect({{&ours, "e0", {"10.0.0.1/24"}}, {&theirs, "e0", {"10.0.0.2/24"}}});

  // More than a packet holds, so that full packets are tried too.
  PeerSettings settings{.interfaces = {{"e0"}}, .timers = quick};
  std::vector<std::string> our_prefixes;
  for (int i = 0; i < 60; ++i) {
    our_prefixes.push_back(fmt::format("'10.1.{}.0/24'", i));
    settings.originate.push_back(net(fmt::format("10.2.{}.0/24", i)));
  }
  std::string config =
      fmt::format("originate = [{}]\ntimers = {{ update = 5 }}\n[[interface]]\nname = 'e0'\n",
                  join(our_prefixes));
  if (pairing.algorithm) {
    settings.key = {*pairing.algorithm, wire::KeyId{3}, pairing.secret};
    config += fmt::format("keys = [{{ id = 3, algorithm = '{}', secret = '{}' {} }}]",
                          wire::algorithm_names()[raw(*pairing.algorithm)], pairing.secret,
                          pairing.key_options);
  }
  const auto peer =
      pairing.peer == "frr" ? start_frr(theirs, settings) : start_bird(theirs, settings);
  const auto veripd = start_veripd(ours, config);

  EXPECT_TRUE(eventually([&] {
    return veripd->routes().size() >= 60 && peer->routes().size() == 60;
  })) << veripd->process().output()
      << peer->process().output();
  EXPECT_EQ(veripd->routes()[net("10.2.59.0/24")].metric, Metric(2));
  EXPECT_EQ(peer->routes()[net("10.1.59.0/24")].metric, Metric(2));
  EXPECT_TRUE(contains(kernel_routes(ours, "10.2.59.0/24"), "via 10.0.0.2 dev e0"));
  EXPECT_TRUE(eventually([&] { return has_kernel_route(theirs, "10.1.59.0/24", "10.0.0.1"); }));

  veripd->process().signal(SIGTERM);
  EXPECT_TRUE(eventually([&] { return peer->routes().empty(); }, 15s))
      << "withdrawn well before the timeout of 30 s";
}

INSTANTIATE_TEST_SUITE_P(
    With, Interop,
    testing::Values(
        Pairing{"frr"}, Pairing{"frr", Algorithm::password}, Pairing{"frr", Algorithm::md5},
        Pairing{"frr", Algorithm::md5, secret, ", md5_length = 20"}, Pairing{"bird"},
        Pairing{"bird", Algorithm::password}, Pairing{"bird", Algorithm::md5},
        Pairing{"bird", Algorithm::hmac_sha1}, Pairing{"bird", Algorithm::hmac_sha256},
        Pairing{"bird", Algorithm::hmac_sha384}, Pairing{"bird", Algorithm::hmac_sha512},
        Pairing{"bird", Algorithm::hmac_sha256, std::string(40, 'k'), ", long_secret = 'bird'"}),
    [](const auto& parameter) { return parameter.param.to_string(); });

struct VersionPairing {
  std::string name;
  wire::Version version = wire::Version::v2;
  std::string options;  // For our interface.
  int our_routes = 100;

  std::string to_string() const { return name; }
  bool has_demand_circuit() const { return options.find("demand") != std::string::npos; }
  Prefix prefix(int side, int number) const {
    if (version == wire::Version::ng)
      return net(fmt::format("2001:db8:{}:{:x}::/64", side, number));
    // In version 1, BIRD deals only in whole classful networks.
    if (name == "bird_v1") return net(fmt::format("192.{}.{}.0/24", side, number));
    return net(fmt::format("10.{}.{}.0/24", 100 * side + number / 256, number % 256));
  }
};

class DialectInterop : public testing::TestWithParam<VersionPairing> {};

// Our update timer is too long to make good a loss.
TEST_P(DialectInterop, RoutesPassBothWaysWithoutLoss) {
  NEEDS_ROOT();
  const VersionPairing& pairing = GetParam();
  Testbed testbed;
  Machine& ours = testbed.add_machine();
  Machine& theirs = testbed.add_machine();
  testbed.connect({{&ours, "e0", {"10.0.0.1/24", "2001:db8::1/64"}},
                   {&theirs, "e0", {"10.0.0.2/24", "2001:db8::2/64"}}});

  PeerSettings settings{.interfaces = {{"e0"}},
                        .timers = quick,
                        .version = pairing.version,
                        .demand_circuit = pairing.has_demand_circuit()};
  for (int i = 0; i < 100; ++i) settings.originate.push_back(pairing.prefix(2, i));
  if (pairing.options.find("keys") != std::string::npos)
    settings.key = {Algorithm::hmac_sha256, wire::KeyId{1}, "sesame"};
  const auto peer =
      pairing.name.starts_with("frr") ? start_frr(theirs, settings) : start_bird(theirs, settings);
  const auto heard = [&](RoutingDaemon& daemon, int side, int count) {
    const LearnedRoutes routes = daemon.routes();
    int found = 0;
    for (int i = 0; i < count; ++i)
      found += static_cast<int>(routes.count(pairing.prefix(side, i)));
    return found;
  };

  // First make sure that the peer is listening. Then a reload adds the routes.
  const std::string rest =
      "timers = { update = 600, timeout = 3600 }\n[[interface]]\nname = 'e0'\n" + pairing.options;
  const auto veripd = start_veripd(ours, rest);
  ASSERT_TRUE(eventually([&] { return heard(*veripd, 2, 100) == 100; }))
      << veripd->process().output() << peer->process().output();
  std::vector<std::string> prefixes;
  for (int i = 0; i < pairing.our_routes; ++i)
    prefixes.push_back(fmt::format("'{}'", pairing.prefix(1, i)));
  write_veripd_config(ours, fmt::format("originate = [{}]\n{}", join(prefixes), rest));
  veripd->process().signal(SIGHUP);
  // The peer's kernel is asked first: listing its own table would keep it from reading packets.
  const std::string family = pairing.version == wire::Version::ng ? "-6" : "-4";
  const std::string last = pairing.prefix(1, pairing.our_routes - 1).to_string();
  EXPECT_TRUE(eventually([&] {
    return !theirs.run({"ip", family, "route", "show", last}).empty();
  })) << peer->process().output();
  double sent = 0;
  EXPECT_TRUE(eventually([&] {
    const double before = std::exchange(sent, veripd->counters()["packets_sent"].number());
    return before == sent;
  }));
  EXPECT_TRUE(
      eventually([&] { return heard(*peer, 1, pairing.our_routes) == pairing.our_routes; }));
  EXPECT_TRUE(contains(
      theirs.run({"nstat", "--ignore", "--noupdate", "--zeros", "--json", "UdpRcvbufErrors"}),
      "\"UdpRcvbufErrors\":0"));

  EXPECT_TRUE(contains(ours.run({"ip", family, "route", "show", pairing.prefix(2, 99).to_string()}),
                       "dev e0 proto rip"));
  EXPECT_EQ(veripd->counters()["bad_entries"].number(), 0) << veripd->process().output();
}

INSTANTIATE_TEST_SUITE_P(
    With, DialectInterop,
    testing::Values(
        VersionPairing{"frr_ripng", wire::Version::ng, "family = 'ipv6'"},
        VersionPairing{"bird_ripng", wire::Version::ng, "family = 'ipv6'"},
        VersionPairing{"frr_v1", wire::Version::v1, "send_version = 1\nreceive_version = 1"},
        VersionPairing{"bird_v1", wire::Version::v1, "send_version = 1\nreceive_version = 1"},
        VersionPairing{"bird_demand_circuit", wire::Version::v2, "demand_circuit = true"},
        VersionPairing{"bird_demand_circuit_with_a_key", wire::Version::v2,
                       "demand_circuit = true\nkeys = [{ id = 1, algorithm = 'hmac-sha256', secret "
                       "= 'sesame' }]"},
        VersionPairing{"bird_ripng_demand_circuit", wire::Version::ng,
                       "family = 'ipv6'\ndemand_circuit = true"},
        VersionPairing{"frr_10000_routes", wire::Version::v2, "", 10'000},
        VersionPairing{"bird_10000_routes", wire::Version::v2, "", 10'000}),
    [](const auto& parameter) { return parameter.param.name; });

constexpr const char* chain_manifest = R"(format = 1
router = [{ name = "first", prefixes = ["10.9.0.0/24"] }, { name = "second" }, { name = "guard" }, { name = "liar" }]
link = [
  { subnet = "10.0.0.0/24", ends = { first = "10.0.0.1", second = "10.0.0.2" } },
  { subnet = "10.0.1.0/24", ends = { second = "10.0.1.1", guard = "10.0.1.2" } },
  { subnet = "10.0.2.0/24", ends = { guard = "10.0.2.1", liar = "10.0.2.2" } },
])";

// BIRD - BIRD - veripd - FRR, with one MD5 key.
class MixedChain : public testing::Test {
 protected:
  void start(std::string_view defences) {
    testbed = std::make_unique<Testbed>();
    Machine& first = testbed->add_machine();
    Machine& second = testbed->add_machine();
    guard = &testbed->add_machine();
    liar = &testbed->add_machine();
    testbed->connect({{&first, "e0", {"10.0.0.1/24"}}, {&second, "e1", {"10.0.0.2/24"}}});
    testbed->connect({{&second, "e0", {"10.0.1.1/24"}}, {guard, "e1", {"10.0.1.2/24"}}});
    testbed->connect({{guard, "e0", {"10.0.2.1/24"}}, {liar, "e0", {"10.0.2.2/24"}}});
    Testbed::add_stub({&first, "lan", {"10.9.0.1/24"}});

    const PeerSettings::Key key{Algorithm::md5, wire::KeyId{1}, secret};
    start_bird(first, {{{"e0"}}, key, quick});
    start_bird(second, {{{"e0"}, {"e1"}}, key, quick});
    const auto frr = start_frr(*liar, {{{"e0"}}, key, quick});
    guard->write("network.toml", chain_manifest);
    veripd = start_veripd(
        *guard, fmt::format("router = 'guard'\nmanifest = 'network.toml'\ndefences = [{0}]\ntimers "
                            "= {{ update = 5 }}\n"
                            "interface = [{{ name = 'e0', {1} }}, {{ name = 'e1', {1} }}]",
                            defences,
                            fmt::format("keys = [{{ id = 1, algorithm = 'md5', secret = '{}' }}]",
                                        secret)));
    ASSERT_TRUE(eventually([&] { return frr->routes().contains(net("10.9.0.0/24")); }, 60s));
    ASSERT_TRUE(has_kernel_route(*guard, "10.9.0.0/24", "10.0.1.1"));
  }

  void start_lying() { Testbed::add_stub({liar, "lan", {"10.9.0.66/24"}}); }

  std::unique_ptr<Testbed> testbed;
  Machine* guard = nullptr;
  Machine* liar = nullptr;
  std::unique_ptr<Veripd> veripd;
};

TEST_F(MixedChain, WithoutADefenceTheFalseRouteWins) {
  NEEDS_ROOT();
  ASSERT_NO_FATAL_FAILURE(start(""));
  start_lying();
  EXPECT_TRUE(eventually([&] { return has_kernel_route(*guard, "10.9.0.0/24", "10.0.2.2"); }));
}

TEST_F(MixedChain, TopologyNeverGivesUpTheTrueRouteAndAlertsWithin25Seconds) {
  NEEDS_ROOT();
  ASSERT_NO_FATAL_FAILURE(start("'topology'"));
  EXPECT_TRUE(veripd->show("alerts").empty());
  // Polling could miss a short change; the kernel's own reports cannot. The marker shows that they
  // flow.
  const Process& monitor = guard->start({"ip", "monitor", "route"});
  ASSERT_TRUE(eventually([&] {
    guard->ip("route add blackhole 192.0.2.0/24\nroute del 192.0.2.0/24\n");
    return contains(monitor.output(), "192.0.2.0/24");
  }));

  start_lying();
  ASSERT_TRUE(eventually([&] { return !veripd->show("alerts").empty(); }, 25s));
  const Value alert = veripd->show("alerts")[0];
  EXPECT_EQ(alert["prefix"].text(), "10.9.0.0/24");
  EXPECT_EQ(to_json(alert["suspects"]), R"(["liar"])");
  EXPECT_TRUE(eventually([&] { return veripd->counters()["refusals"].number() >= 3; }));
  EXPECT_FALSE(contains(monitor.output(), "10.9.0.0/24"));
  EXPECT_TRUE(has_kernel_route(*guard, "10.9.0.0/24", "10.0.1.1"));

  const Finished shown = run_verip({"show", "routes", "--socket", Veripd::socket_of(*guard)});
  EXPECT_TRUE(contains(
      shown.out,
      "refused by topology: liar claims metric 1, but the manifest allows it no less than 4"));
  EXPECT_TRUE(contains(veripd->process().output(), "alert: topology refused 10.9.0.0/24"));
}

}  // namespace
}  // namespace verip
