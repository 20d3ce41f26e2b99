// Links that are not one plain subnet, and what veripd says when RIP does not work on a link.
#include "base/random.hpp"
#include "base/strings.hpp"
#include "manifest/key_file.hpp"
#include "os/files.hpp"
#include "support/network_fixture.hpp"

namespace verip {
namespace {

class OddLinks : public NetworkTest {
 protected:
  // Two machines, with 10.255.0.1 and 10.255.0.2 on their loopbacks.
  void connect(const std::vector<std::string>& ours, const std::vector<std::string>& theirs) {
    near = &add_machine({"10.255.0.1/32"});
    far = &add_machine({"10.255.0.2/32"});
    testbed->connect({{near, "e0", ours}, {far, "e0", theirs}});
  }

  static std::string on_link(std::string_view lines) {
    return fmt::format("redistribute = 'connected'\n[[interface]]\nname = 'e0'\n{}\n", lines);
  }

  bool is_connected() {
    return delivers(*near, "10.255.0.1", *far, "10.255.0.2") &&
           delivers(*far, "10.255.0.2", *near, "10.255.0.1");
  }

  // Both the log and `verip show interfaces` must have it.
  testing::AssertionResult explains(Veripd& veripd, std::string_view text) {
    testing::AssertionResult result = logs(veripd, text);
    return result ? contains(control(*near, {"show", "interfaces"}).out, text) : result;
  }

  Machine* near = nullptr;
  Machine* far = nullptr;
};

TEST_F(OddLinks, UnnumberedWorksWithAHostAddressOrABorrowedOne) {
  connect({"10.1.0.1/32"}, {});
  auto ours = start_veripd(*near, on_link("unnumbered = true"));
  const auto theirs = start_veripd(*far, on_link("unnumbered = true"));
  ASSERT_TRUE(is_connected());
  EXPECT_TRUE(
      contains(kernel_routes(*near, "10.255.0.2"), "via 10.255.0.2 dev e0 metric 120 onlink"));
  EXPECT_TRUE(delivers(*far, "10.255.0.2", *near, "10.1.0.1"));

  EXPECT_EQ(control(*near, {"stop", "--keep-routes"}).status, 0);
  ASSERT_TRUE(ours->process().wait(20s));
  ours = start_veripd(*near, on_link("unnumbered = true"));
  EXPECT_TRUE(eventually([&] { return metric_at(*ours, "10.255.0.2/32") == 2; }));
  far->ip("address add 10.255.0.3/32 dev lo\naddress del 10.255.0.2/32 dev lo\n");
  EXPECT_TRUE(comes_to_route(*near, "10.255.0.3", "via 10.255.0.3"));
  reload(*near, on_link(""));
  EXPECT_TRUE(eventually([&] { return kernel_routes(*near).empty(); }));
  EXPECT_FALSE(contains(ours->process().output(), "corrected"));
}

TEST_F(OddLinks, AListedNeighbourNeedsARouteToTheDeviceAndTheLogSaysSo) {
  connect({"10.1.0.1/32"}, {"10.1.0.2/32"});
  far->ip("route add 10.1.0.1 dev e0\n");
  const auto ours = start_veripd(*near, on_link(""));
  const auto theirs = start_veripd(*far, on_link("passive = true\nneighbours = '10.1.0.1'"));
  EXPECT_TRUE(explains(*ours, "e0: RIP does not run, since 10.1.0.1/32 has no subnet and no peer"));
  reload(*near, on_link("passive = true\nneighbours = '10.1.0.2'"));
  EXPECT_TRUE(
      explains(*ours, "10.1.0.2 gets no updates, since it is in no subnet here and has no route"));

  near->ip("route add 10.1.0.0/24 dev e0\n");
  EXPECT_TRUE(is_connected());
  EXPECT_TRUE(ours->show("interfaces").at(0)["problems"].items().empty());
  near->ip("route del 10.1.0.0/24\n");
  EXPECT_TRUE(eventually([&] { return kernel_routes(*near).empty(); }));
}

TEST_F(OddLinks, StrictRunsOverUnnumberedLinksThatShareAnAddress) {
  std::vector<Machine*> line;
  std::string manifest = "format = 1\n";
  for (int i = 0; i < 3; ++i) {
    line.push_back(&add_machine({fmt::format("10.255.0.{}/32", i + 1)}));
    crypto::PrivateKey::Seed seed;
    Random(i).fill(seed.bytes());
    const crypto::PrivateKey key(seed);
    line.back()->write("key", key_file_text(key));
    manifest +=
        fmt::format("[[router]]\nname = 'r{0}'\naddress = '10.255.0.{0}'\npublic_key = '{1}'\n",
                    i + 1, key.public_key());
  }
  for (const int end : {1, 3}) {
    testbed->connect({{line[1], fmt::format("e{}", end)}, {line[end - 1], "e2"}});
    manifest += fmt::format(
        "[[link]]\nsubnet = ['10.255.0.2/32', '10.255.0.{0}/32']\nends = {{ r2 = '10.255.0.2', "
        "r{0} = '10.255.0.{0}' }}\n",
        end);
  }
  std::vector<std::unique_ptr<Veripd>> daemons;
  for (int i = 1; i <= 3; ++i) {
    std::string config = fmt::format(
        "router = 'r{}'\nmanifest = 'network.toml'\nprivate_key_file = 'key'\ndefences = "
        "'strict'\nredistribute = 'connected'\ntimers.update = 1\n",
        i);
    for (const int peer : i == 2 ? std::vector{1, 3} : std::vector{2})
      config += fmt::format(
          "[[interface]]\nname = 'e{0}'\nunnumbered = true\nsubnet = '10.255.0.{0}/32'\n", peer);
    line[i - 1]->write("network.toml", manifest);
    daemons.push_back(start_veripd(*line[i - 1], config));
  }
  EXPECT_TRUE(delivers(*line[0], "10.255.0.1", *line[2], "10.255.0.3"));
  EXPECT_TRUE(logs(*daemons[0], "every router's link state is fresh"));
  line[1]->ip("link set e3 down\n");
  EXPECT_TRUE(eventually([&] { return metric_at(*daemons[0], "10.255.0.3/32") == 16; }));
  EXPECT_EQ(metric_at(*daemons[0], "10.255.0.2/32"), 2U) << "the wrong link was reported down";
  for (const auto& daemon : daemons) EXPECT_TRUE(daemon->show("alerts").empty());
}

TEST_F(OddLinks, AbsentNeighboursCostTheOthersNothingAndTheirPacketsAreCounted) {
  connect({"10.0.0.1/24"}, {"10.0.0.9/24"});
  std::string prefixes;
  for (std::uint32_t i = 0; i < 3000; ++i)
    prefixes += fmt::format("'{}/24',", Address::ipv4(0x14000000 + (i << 8)));
  const auto theirs = start_veripd(*far, "[[interface]]\nname = 'e0'\npassive = true");
  const auto ours =
      start_veripd(*near, fmt::format("originate = [{}]\n[[interface]]\nname = 'e0'\npassive = "
                                      "true\nneighbours = ['10.0.0.2', '10.0.0.3', '10.0.0.9']",
                                      prefixes));
  EXPECT_TRUE(eventually([&] { return theirs->routes().size() == 3000; }, 20s));
  EXPECT_TRUE(explains(*ours, "the neighbour 10.0.0.3 does not answer on the link"));
  // Each absent neighbour was sent a request, and 3,000 routes at 25 a packet.
  EXPECT_TRUE(
      eventually([&] { return ours->counters()["dropped"]["unreachable"].number() >= 2 * 121; }));

  set_mute(*near, "e0", true);
  EXPECT_EQ(control(*near, {"reload"}).status, 0);
  EXPECT_TRUE(eventually([&] { return ours->counters()["dropped"]["not_sent"].number() >= 121; }));
}

TEST_F(OddLinks, SplitHorizonCoversASecondSubnetUnlessARouterThereNeedsTheRoute) {
  near = &add_machine();
  Machine& source = add_machine();
  Machine& other = add_machine();
  testbed->connect({{near, "e0", {"10.0.0.1/24", "10.0.1.1/24"}},
                    {&source, "e0", {"10.0.0.2/24", "10.0.1.2/24"}},
                    {&other, "e0", {"10.0.1.3/24"}}});
  const std::string plain = "[[interface]]\nname = 'e0'\n";
  const auto origin = start_veripd(source, "originate = '10.9.0.0/24'\n" + plain);
  const auto ours = start_veripd(*near, plain);
  ASSERT_TRUE(eventually([&] { return metric_at(*ours, "10.9.0.0/24") == 2; }));
  reload(*near, "originate = '10.8.0.0/24'\n" + plain);
  const auto offers_of = [&](std::string_view prefix) {
    return std::ranges::count(
        control(source, {"show", "routes", "--all", "--json"}).json()["routes"].items(), prefix,
        [](const Value& row) { return row["from"].is_null() ? "" : row["prefix"].text(); });
  };
  ASSERT_TRUE(eventually([&] { return offers_of("10.8.0.0/24") == 2; }));
  EXPECT_EQ(offers_of("10.9.0.0/24"), 0) << "it was offered back";

  reload(source, "originate = '10.9.0.0/24'\n[[interface]]\nnetwork = '10.0.0.0/24'");
  const auto beyond = start_veripd(other, "originate = '10.7.0.0/24'\n" + plain);
  EXPECT_TRUE(eventually([&] { return metric_at(*beyond, "10.9.0.0/24") == 3; }, 10s));
}

TEST_F(OddLinks, AStoppedDemandCircuitRepeatsItsWithdrawalsUntilTheyArrive) {
  connect({"10.0.0.1/24"}, {"10.0.0.2/24"});
  const auto ours = start_veripd(*near, on_link("demand_circuit = true"));
  const auto theirs = start_veripd(*far, on_link("demand_circuit = true"));
  ASSERT_TRUE(is_connected());
  set_mute(*near, "e0", true);
  reload(*near, on_link("enabled = false"));
  set_mute(*near, "e0", false);
  EXPECT_TRUE(eventually([&] { return theirs->routes().empty(); }));
  EXPECT_TRUE(eventually(
      [&] { return !contains(near->run({"ss", "--udp", "--all", "--numeric"}), ":520"); }));
}

TEST_F(OddLinks, SaysWhyRipDoesNotRunOrANeighbourIsIgnored) {
  connect({"10.0.0.1/24"}, {"10.0.5.2/24"});
  for (const char* name : {"bare", "other", "loose", "unused"}) Testbed::add_stub({near, name});
  near->ip("address flush dev bare\naddress add 10.3.0.1/24 dev other\n");
  near->set_sysctl("net/ipv4/conf/loose/rp_filter", "2");
  const auto ours = start_veripd(
      *near, on_link("") +
                 "[[interface]]\nname = 'bare'\nfamily = ['ipv4', 'ipv6']\n"
                 "[[interface]]\nname = 'other'\nnetwork = '10.4.0.0/16'\n"
                 "[[interface]]\nname = 'loose'\nunnumbered = true\n[[interface]]\nname = 'lo'");
  const auto theirs = start_veripd(*far, on_link(""));
  for (const char* text :
       {"bare: RIP does not run, since the interface has no IPv4 address",
        "bare: RIPng does not run, since the interface has no link-local address",
        "other: RIP does not run, since it has no address in 10.4.0.0/16",
        "loose: rp_filter drops packets", "its sender is not on a connected subnet"})
    EXPECT_TRUE(explains(*ours, text));
  EXPECT_FALSE(contains(ours->process().output(), "lo: "));
  EXPECT_TRUE(contains(control(*near, {"show", "interfaces", "--all"}).out,
                       "unused: RIP does not run, since no [[interface]] has its name"));
}

TEST_F(OddLinks, NeighboursComingAndGoingAreLoggedAndAreEvents) {
  connect({"10.0.0.1/24"}, {"10.0.0.2/24"});
  const auto ours = start_veripd(*near, on_link(""));
  const Process& events =
      near->start({sibling_program("verip"), "events", "--socket", Veripd::socket_of(*near)});
  ASSERT_TRUE(eventually([&] { return contains(events.output(), "following"); }));
  const auto theirs = start_veripd(*far, on_link(""));
  EXPECT_TRUE(logs(*ours, "e0: neighbour 10.0.0.2 is up"));
  far->ip("link set e0 down\n");
  EXPECT_TRUE(logs(*ours, "e0: neighbour 10.0.0.2 is down: the interface is down"));
  std::vector<std::string> states;
  EXPECT_TRUE(eventually([&] { return contains(events.output(), "the interface is down"); }));
  const std::string output = events.output();
  for (const std::string_view line : split(trim(output), '\n')) {
    const Value event = parse_json({"an event", std::string(line)});
    if (event["event"].text() == "neighbour")
      states.push_back(event["address"].text() + ' ' + event["state"].text());
  }
  EXPECT_EQ(states, (std::vector<std::string>{"10.0.0.2 up", "10.0.0.2 down"}));
}

TEST_F(OddLinks, TracesOneInterfacesPacketsWithoutTheirPassword) {
  connect({"10.0.0.1/24"}, {"10.0.0.2/24"});
  Testbed::add_stub({near, "e1", {"10.0.1.1/24"}});
  const auto ours = start_veripd(
      *near,
      on_link("keys = { algorithm = 'password', secret = 'sesame' }\n[[interface]]\nname = 'e1'"));
  Process& trace =
      near->start({sibling_program("verip"), "trace", "e0", "--socket", Veripd::socket_of(*near)});
  ASSERT_TRUE(eventually([&] { return contains(trace.output(), "tracing"); }));
  const auto theirs = start_veripd(*far, on_link(""));
  EXPECT_EQ(control(*near, {"reload"}).status, 0);
  for (const char* text :
       {"10.0.0.1 > 224.0.0.9 RIPv2 response, password", "10.255.0.1/255.255.255.255 metric 1",
        "10.0.0.2 > 224.0.0.9 RIPv2 request [dropped: it is not authenticated]"})
    EXPECT_TRUE(eventually([&] { return contains(trace.output(), text); })) << trace.output();
  EXPECT_FALSE(contains(trace.output(), "sesame") || contains(trace.output(), "10.0.1.1 >"));
  EXPECT_TRUE(contains(control(*near, {"trace", "e9"}).err, "unknown RIP interface 'e9'"));
}

TEST_F(OddLinks, OnAnOldKernelItKeepsTheCapabilityToBindToNewInterfaces) {
  connect({"10.0.0.1/24"}, {"10.0.0.2/24"});
  write_veripd_config(*near, on_link(""));
  std::vector<std::string> command = Veripd::command_for(*near);
  command.insert(command.begin(), {"setarch", "--uname-2.6"});
  Veripd veripd(*near, near->start(command));
  ASSERT_TRUE(logs(veripd, "running"));
  // CAP_NET_BIND_SERVICE, CAP_NET_ADMIN and CAP_NET_RAW are bits 10, 12 and 13.
  EXPECT_TRUE(contains(read_file(fmt::format("/proc/{}/status", veripd.process().pid())),
                       "CapEff:\t0000000000003400"));
}

TEST_F(OddLinks, AVrfThatDoesNotExistIsAClearError) {
  near = &add_machine();
  write_veripd_config(*near, "vrf = 'blue'\n" + on_link(""));
  EXPECT_TRUE(
      contains(error_of([&] { near->run(Veripd::command_for(*near)); }), "there is no VRF 'blue'"));
}

}  // namespace
}  // namespace verip
