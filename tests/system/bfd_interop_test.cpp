// veripd's BFD against BIRD's and FRR's.
#include <algorithm>
#include <csignal>
#include <set>
#include <thread>

#include "base/strings.hpp"
#include "support/programs.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

struct BfdPairing {
  std::string name;
  Family family = Family::ipv4;
  std::string algorithm;  // Empty for no authentication.

  std::string to_string() const { return name; }
};

constexpr std::string_view bfd_secret = "bfd-secret";

// Two routers on a switch, which can stop forwarding while both keep their carrier. Sessions allow
// 3 s, which a busy machine can keep to. RIP allows 180 s, which no test here waits for.
class BfdInterop : public testing::Test {
 protected:
  void SetUp() override {
    NEEDS_ROOT();
    testbed = std::make_unique<Testbed>();
    ours = &testbed->add_machine();
    theirs = &testbed->add_machine();
    ethernet_switch = &testbed->add_machine();
    for (Machine* machine : {ours, theirs})
      machine->set_sysctl("net/ipv6/conf/default/addr_gen_mode", "1");
    testbed->connect({{ours, "e0", {"10.0.0.1/24", "fe80::1/64"}}, {ethernet_switch, "port0"}});
    testbed->connect({{theirs, "e0", {"10.0.0.2/24", "fe80::2/64"}}, {ethernet_switch, "port1"}});
    ethernet_switch->ip(
        "link add name hub up type bridge mcast_snooping 0\nlink set port1 master hub\n");
    set_link(true);
  }

  void set_link(bool passes_frames) const {
    ethernet_switch->ip(passes_frames ? "link set port0 master hub\n"
                                      : "link set port0 nomaster\n");
  }

  bool is_ipv4() const { return pairing.family == Family::ipv4; }
  std::string our_prefix() const { return is_ipv4() ? "10.1.0.0/24" : "2001:db8:1::/64"; }
  std::string their_prefix() const { return is_ipv4() ? "10.2.0.0/24" : "2001:db8:2::/64"; }

  std::string our_config(double interval = 0.2, std::string_view secret = bfd_secret) const {
    const std::string keys =
        pairing.algorithm.empty()
            ? ""
            : fmt::format(", keys = [{{ id = 7, secret = '{}', algorithm = '{}' }}]", secret,
                          pairing.algorithm);
    return fmt::format(
        "originate = ['{}']\ntimers = {{ update = 5, timeout = 180 }}\n"
        "[[interface]]\nname = 'e0'\nfamily = '{}'\nbfd = {{ interval = {}, multiplier = 15{} }}\n",
        our_prefix(), is_ipv4() ? "ipv4" : "ipv6", interval, keys);
  }

  PeerSettings peer_settings() const {
    return {.interfaces = {{"e0"}},
            .timers = {.update = 5s},
            .originate = {net(their_prefix())},
            .version = is_ipv4() ? wire::Version::v2 : wire::Version::ng};
  }

  void start_bird_with_bfd() {
    bfd::Config config{.interval = 200ms, .multiplier = 15};
    if (!pairing.algorithm.empty()) {
      bfd::Key key{.id = wire::KeyId{7}, .is_meticulous = pairing.algorithm != "keyed-sha1"};
      std::ranges::copy(bfd_secret, key.secret.begin());
      config.keys = {key};
    }
    PeerSettings settings = peer_settings();
    settings.bfd = config;
    peer = start_bird(*theirs, settings);
  }

  // FRR 8.4's ripd cannot ask bfdd for a session, so bfdd is told of us by its configuration.
  Process& start_frr_with_bfd() {
    peer = start_frr(*theirs, peer_settings());
    return start_frr_daemon(*theirs, "bfdd",
                            fmt::format("bfd\n peer {} interface e0\n  detect-multiplier 15\n"
                                        "  receive-interval 200\n  transmit-interval 200\n",
                                        is_ipv4() ? "10.0.0.1" : "fe80::1 local-address fe80::2"));
  }

  Value session() const {
    const Value::List rows = veripd->show("bfd");
    return rows.empty() ? Value() : rows.front();
  }

  testing::AssertionResult comes_to_pass(const std::function<bool()>& condition) const {
    if (eventually(condition, 60s)) return testing::AssertionSuccess();
    return testing::AssertionFailure() << veripd->process().output() << peer->process().output();
  }

  bool we_are(std::string_view state) const { return session()["state"].text() == state; }
  bool bird_is_up() const { return contains(run_birdc(*theirs, "show bfd sessions"), " Up "); }
  bool bfdd_is(const std::string& state) const {
    return contains(run_vtysh(*theirs, "bfdd", "show bfd peers"), "Status: " + state);
  }
  bool we_have_route() const { return veripd->routes().contains(net(their_prefix())); }
  bool they_have_route() const { return peer->routes().contains(net(our_prefix())); }
  bool all_is_up_with_bird() const {
    return we_are("up") && bird_is_up() && we_have_route() && they_have_route();
  }

  Finished tell_veripd(const std::string& words) const {
    return verip_with(words + " --socket " + Veripd::socket_of(*ours));
  }

  void expect_port_conflict_and_routes() {
    start_bird_with_bfd();
    veripd = start_veripd(*ours, our_config());
    const std::string message = "BFD does not run: another program holds UDP port 3784";
    EXPECT_TRUE(comes_to_pass([&] { return contains(veripd->process().output(), message); }));
    EXPECT_TRUE(contains(tell_veripd("show interfaces").out, message));
    EXPECT_TRUE(comes_to_pass([&] { return we_have_route() && they_have_route(); }));
    EXPECT_TRUE(has_kernel_route(*ours, their_prefix(), "10.0.0.2"));
    EXPECT_TRUE(we_are("down"));
  }

  BfdPairing pairing;
  std::unique_ptr<Testbed> testbed;
  Machine* ours = nullptr;
  Machine* theirs = nullptr;
  Machine* ethernet_switch = nullptr;
  std::unique_ptr<Veripd> veripd;
  std::unique_ptr<RoutingDaemon> peer;
};

class BirdBfdInterop : public BfdInterop, public testing::WithParamInterface<BfdPairing> {};

TEST_P(BirdBfdInterop, BothEndsDropTheRoutesOfASilentLinkUntilItHeals) {
  pairing = GetParam();
  start_bird_with_bfd();
  veripd = start_veripd(*ours, our_config());
  ASSERT_TRUE(comes_to_pass([&] { return all_is_up_with_bird(); }));
  EXPECT_TRUE(comes_to_pass([&] { return session()["detection_time"].number() == 3; }));

  set_link(false);
  ASSERT_TRUE(comes_to_pass([&] { return !we_have_route() && !they_have_route(); }));
  EXPECT_TRUE(we_are("down"));
  EXPECT_TRUE(contains(peer->process().output(), "changed state from Up to Down"));

  set_link(true);
  EXPECT_TRUE(comes_to_pass([&] { return all_is_up_with_bird(); }));
  EXPECT_EQ(session()["failures"].number(), 1);
}

INSTANTIATE_TEST_SUITE_P(Over, BirdBfdInterop,
                         testing::Values(BfdPairing{"ipv4"}, BfdPairing{"ipv6", Family::ipv6},
                                         BfdPairing{"keyed_sha1", Family::ipv4, "keyed-sha1"},
                                         BfdPairing{"meticulous_keyed_sha1", Family::ipv6,
                                                    "meticulous-keyed-sha1"}),
                         [](const auto& parameter) { return parameter.param.name; });

class FrrBfdInterop : public BirdBfdInterop {};

TEST_P(FrrBfdInterop, BothEndsNoticeASilentLinkAndItsReturn) {
  pairing = GetParam();
  start_frr_with_bfd();
  veripd = start_veripd(*ours, our_config());
  const auto all_is_up = [&] { return we_are("up") && bfdd_is("up") && we_have_route(); };
  ASSERT_TRUE(comes_to_pass(all_is_up));

  set_link(false);
  ASSERT_TRUE(comes_to_pass([&] { return !we_have_route() && bfdd_is("down"); }));
  EXPECT_TRUE(we_are("down"));

  set_link(true);
  EXPECT_TRUE(comes_to_pass(all_is_up));
  EXPECT_EQ(session()["failures"].number(), 1);
}

INSTANTIATE_TEST_SUITE_P(Over, FrrBfdInterop,
                         testing::Values(BfdPairing{"ipv4"}, BfdPairing{"ipv6", Family::ipv6}),
                         [](const auto& parameter) { return parameter.param.name; });

TEST_F(BfdInterop, ASessionThatBfddShutsDownTakesNoRoutesWithIt) {
  start_frr_with_bfd();
  veripd = start_veripd(*ours, our_config());
  ASSERT_TRUE(comes_to_pass([&] { return we_are("up") && bfdd_is("up") && we_have_route(); }));
  run_vtysh(*theirs, "bfdd", "configure terminal\nbfd\npeer 10.0.0.1 interface e0\nshutdown");
  ASSERT_TRUE(comes_to_pass([&] { return we_are("down"); }));
  EXPECT_FALSE(eventually([&] { return !we_have_route(); }, 5s));
  EXPECT_EQ(session()["failures"].number(), 0);
}

TEST_F(BfdInterop, WithTheWrongSecretTheSessionStaysDownAndTheNeighbourIsStillUsed) {
  pairing.algorithm = "keyed-sha1";
  start_bird_with_bfd();
  veripd = start_veripd(*ours, our_config(0.2, "another-secret"));
  EXPECT_TRUE(comes_to_pass([&] {
    return contains(veripd->process().output(), "dropped a BFD packet from 10.0.0.2") &&
           contains(peer->process().output(), "Authentication failed for 10.0.0.1");
  }));
  EXPECT_TRUE(comes_to_pass([&] { return we_have_route() && they_have_route(); }));
  EXPECT_TRUE(we_are("down"));
}

TEST_F(BfdInterop, AReloadChangesTheIntervalAndKeepsTheSession) {
  pairing.algorithm = "meticulous-keyed-sha1";
  start_bird_with_bfd();
  veripd = start_veripd(*ours, our_config());
  ASSERT_TRUE(comes_to_pass([&] { return all_is_up_with_bird(); }));
  // The first is slower than BIRD would wait, had it not been told.
  for (const double interval : {4.5, 0.25}) {
    write_veripd_config(*ours, our_config(interval));
    ASSERT_EQ(tell_veripd("reload").status, 0);
    EXPECT_TRUE(comes_to_pass([&] {
      return session()["interval"].number() == interval &&
             contains(run_birdc(*theirs, "show bfd sessions"),
                      fmt::format("{:.3f}", 15 * interval));
    }));
    std::this_thread::sleep_for(5s);
  }
  EXPECT_TRUE(all_is_up_with_bird());
  EXPECT_EQ(session()["failures"].number(), 0);
  EXPECT_FALSE(contains(peer->process().output(), "changed state from Up"));
}

TEST_F(BfdInterop, BfddSeesAGracefulStopAsAdministrative) {
  start_frr_with_bfd();
  veripd = start_veripd(*ours, our_config());
  ASSERT_TRUE(comes_to_pass([&] { return we_are("up") && bfdd_is("up"); }));
  ASSERT_EQ(tell_veripd("stop --keep-routes").status, 0);
  ASSERT_TRUE(comes_to_pass([&] { return !bfdd_is("up"); }));
  EXPECT_TRUE(contains(run_vtysh(*theirs, "bfdd", "show bfd peers"),
                       "Remote diagnostics: administratively down"));
}

// BIRD 2.0 takes AdminDown for a failure, against RFC 5882 §3.2, and drops our routes meanwhile.
TEST_F(BfdInterop, BirdHasOurRoutesAfterARestartAndDropsThemAfterACrash) {
  start_bird_with_bfd();
  veripd = start_veripd(*ours, our_config());
  ASSERT_TRUE(comes_to_pass([&] { return all_is_up_with_bird(); }));
  ASSERT_EQ(tell_veripd("stop --keep-routes").status, 0);
  ASSERT_TRUE(comes_to_pass([&] { return !bird_is_up(); }));

  veripd = start_veripd(*ours, our_config());
  ASSERT_TRUE(comes_to_pass([&] { return all_is_up_with_bird(); }));
  veripd->process().signal(SIGKILL);
  EXPECT_TRUE(comes_to_pass([&] { return !they_have_route(); }));
}

TEST_F(BfdInterop, SaysSoAndStillRoutesWhenBfddHoldsThePort) {
  start_frr_daemon(*ours, "zebra", "");
  start_frr_daemon(*ours, "bfdd", "bfd\n peer 10.0.0.9 interface e0\n");
  ASSERT_TRUE(eventually([&] { return contains(ours->run({"ss", "-uan"}), "0.0.0.0:3784"); }));
  expect_port_conflict_and_routes();
}

TEST_F(BfdInterop, SaysSoAndStillRoutesWhileBirdHoldsThePort) {
  Process& holder =
      start_bird_daemon(*ours, "router id 192.0.2.2; protocol device {} protocol bfd {}");
  ASSERT_TRUE(eventually([&] { return contains(ours->run({"ss", "-uan"}), "0.0.0.0:3784"); }));
  expect_port_conflict_and_routes();

  holder.signal(SIGTERM);
  EXPECT_TRUE(comes_to_pass([&] { return all_is_up_with_bird(); }));
  EXPECT_FALSE(contains(tell_veripd("show interfaces").out, "BFD does not run"));
}

// The expected fields are those of RFC 5880 §4.1 and §4.4, and RFC 5881 §4 and §5.
TEST_F(BfdInterop, TsharkDecodesOurPackets) {
  SKIP_UNLESS(find_program("tshark"), "tshark is not installed");
  pairing.algorithm = "meticulous-keyed-sha1";
  start_bird_with_bfd();
  veripd = start_veripd(*ours, our_config());
  ASSERT_TRUE(comes_to_pass([&] { return all_is_up_with_bird(); }));
  const std::string capture = theirs->path("bfd.pcapng");
  theirs->run(
      {"sh", "-c", "dumpcap -q -i e0 -c 10 -f 'src 10.0.0.1 and udp port 3784' -w - >$0", capture});

  std::vector<std::string> command = {"tshark", "-r", capture, "-T", "fields"};
  for (const char* field :
       {"udp.srcport", "bfd.auth.seq_num", "ip.ttl", "bfd.version", "bfd.sta", "bfd.diag",
        "bfd.detect_time_multiplier", "bfd.message_length", "bfd.desired_min_tx_interval",
        "bfd.required_min_rx_interval", "bfd.required_min_echo_interval", "bfd.auth.type",
        "bfd.auth.len", "bfd.auth.key", "_ws.malformed", "_ws.expert"})
    command.insert(command.end(), {"-e", field});
  const Finished decoded = run_command(command);
  std::set<std::string_view> ports;
  std::set<std::string_view> sequence_numbers;
  for (const std::string_view line : split(trim(decoded.out), '\n')) {
    const std::vector<std::string_view> fields = split_words(line);
    ASSERT_GT(fields.size(), 2U) << decoded.err;
    EXPECT_GE(parse_integer(fields[0]).value_or(0), 49152);
    ports.insert(fields[0]);
    sequence_numbers.insert(fields[1]);
    EXPECT_EQ(fmt::format("{}", fmt::join(fields.begin() + 2, fields.end(), " ")),
              "255 1 0x03 0x00 15 52 200000 200000 0 5 28 7");
  }
  EXPECT_EQ(ports.size(), 1U);
  EXPECT_EQ(sequence_numbers.size(), 10U);
}

}  // namespace
}  // namespace verip
