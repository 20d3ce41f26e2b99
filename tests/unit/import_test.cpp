// Imported configurations run on a bench router, whose e0 is 10.0.0.1/24 and e1 is 10.0.1.1/24.
#include "import/import.hpp"

#include <filesystem>

#include "base/strings.hpp"
#include "config/config.hpp"
#include "manifest/manifest_file.hpp"
#include "os/files.hpp"
#include "research/lab/temporary_folder.hpp"
#include "support/bench_router.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

using importer::Dialect;
using importer::Draft;

class Import : public testing::Test {
 protected:
  void read(const std::string& text, const std::string& file = "r.conf") {
    draft = importer::import_router({"r", {{file, text}}});
    config = importer::config_document(draft);
    read_config(parse_toml({"veripd.toml", importer::annotated_toml(config, draft.notes)}),
                "veripd.toml");
  }

  void run(const std::string& text) {
    read(text);
    const std::string toml = to_toml(config);
    bench.start(toml.substr(toml.find('\n')));  // The bench writes the format line itself.
  }

  // Of these prefixes, heard on e0 at metric 1, the ones that were taken.
  std::string taken(const std::vector<std::string>& prefixes) {
    std::vector<std::string> routes;
    for (const std::string& prefix : prefixes) {
      bench.hear_routes("10.0.0.2", {{prefix}});
      if (bench.route(prefix) != "none") routes.push_back(prefix);
    }
    return join(routes, " ");
  }

  std::string noted_lines() const {
    std::set<std::size_t> lines;
    for (const importer::Note& note : draft.notes) lines.insert(note.origin.line);
    return fmt::format("{}", fmt::join(lines, " "));
  }

  std::string notes() const { return importer::annotated_toml(Value::object(), draft.notes); }
  const Value& entry(std::size_t index = 0) const { return config["interface"].items().at(index); }
  const Value& key(std::size_t index = 0) const { return entry()["keys"].items().at(index); }

  Draft draft;
  Value config;
  BenchRouter bench;
};

TEST_F(Import, EveryReferenceConfigurationImports) {
  NEEDS_DATA();
  int count = 0;
  for (const auto& file : std::filesystem::recursive_directory_iterator(data_path("configs"))) {
    const std::string path = file.path().string();
    if (!path.ends_with(".conf") && !path.ends_with(".cfg")) continue;
    SCOPED_TRACE(path);
    read(read_text_file(path).text, path);
    EXPECT_EQ(draft.dialect == Dialect::bird, path.find("/bird/") != std::string::npos);
    EXPECT_EQ(draft.dialect == Dialect::cisco, path.find("/cisco/") != std::string::npos);
    // BIRD's sample names no interface.
    EXPECT_EQ(draft.entries.empty(),
              path.ends_with("zebra.conf") || path.ends_with("upstream.conf"));
    ++count;
  }
  EXPECT_GE(count, 16);
}

TEST_F(Import, EachSourceKeepsItsDefaults) {
  read("router rip\n network 10.0.0.0/8\n");
  EXPECT_EQ(entry()["split_horizon"].text(), "simple");
  EXPECT_TRUE(entry()["send_version"].is_null());
  EXPECT_EQ(entry()["receive_version"].items().size(), 2U);

  read("router rip\n network 172.16.5.0\n");
  EXPECT_EQ(entry()["network"].items().at(0).text(), "172.16.0.0/16");
  EXPECT_EQ(entry()["send_version"].text(), "1");
  EXPECT_EQ(config["ecmp"].text(), "4");
  EXPECT_EQ(config["timers"]["garbage"].text(), "60");
  read("router rip\n version 2\n network 172.16.5.0\n");
  EXPECT_EQ(entry()["auto_summary"].text(), "true");

  read("protocol rip { ipv4; interface \"e*\"; }");
  EXPECT_TRUE(entry()["split_horizon"].is_null());
  EXPECT_EQ(config["ecmp"].text(), "16");
  EXPECT_EQ(config["kernel"]["install"].text(), "false");
}

TEST_F(Import, OtherProtocolsStayOutWithoutIndentation) {
  read(
      "router bgp 1\nnetwork 20.0.0.0/8\nredistribute connected\nredistribute rip\n"
      "router rip\nnetwork 10.0.0.0/8\nredistibute static\n"
      "router ospf\nnetwork 30.0.0.0/8 area 0\n"
      "int e0\nipv6 router isis 1\nip rip bfd\nip rip send version 1\n");
  EXPECT_EQ(to_json(entry(1)["network"]), "[\"10.0.0.0/8\"]");
  EXPECT_EQ(entry(0)["send_version"].text(), "1");
  EXPECT_TRUE(config["redistribute"].is_null());
  EXPECT_EQ(noted_lines(), "4 7");
}

TEST_F(Import, LinesThatDoNothingAreNamed) {
  read(
      "interface e0\n ip rip send version 1\nrouter rip\n network e1\n distance 9 1.1.1.1/32\n"
      "log file x\n network e2\nrouter rip vrf red\n network e3\n");
  EXPECT_EQ(noted_lines(), "2 5 7");
  EXPECT_EQ(config["interface"].items().size(), 1U);
}

TEST_F(Import, PassiveByDefaultHasExceptions) {
  run("router rip\n network 10.0.0.0/8\n passive-interface default\n no passive-interface e1\n");
  bench.wait(40s);
  EXPECT_TRUE(bench.advertised(0).empty());
  EXPECT_EQ(bench.advertised(1).at("10.0.0.0/24"), 1U);
}

TEST_F(Import, AnInboundOffsetReplacesTheHopOnlyInFrr) {
  run("access-list 1 permit any\nrouter rip\n network e0\n offset-list 1 in 5\n");
  bench.hear_routes("10.0.0.2", {{far, 2}});
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 7");
  run("router rip\n network 10.0.0.0\n offset-list 0 in 5\n");
  bench.hear_routes("10.0.0.2", {{far, 2}});
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 8");
}

TEST_F(Import, WildcardsTestTheAddressAlone) {
  run("access-list 1 deny 192.168.1.0 0.0.254.255\naccess-list 1 permit 192.168.0.0 0.0.255.255\n"
      "access-list 1 permit 172.16.0.0\nrouter rip\n network 10.0.0.0\n distribute-list 1 in\n");
  EXPECT_EQ(taken({"192.168.1.0/24", "192.168.2.0/24", "192.168.77.128/25", "172.16.0.0/12",
                   "172.16.0.0/24", "172.16.1.0/24"}),
            "192.168.2.0/24 172.16.0.0/12 172.16.0.0/24");
}

TEST_F(Import, RouteMapsFollowTheirSequenceNumbers) {
  run("ip prefix-list P seq 9 permit 20.0.0.0/8 le 24\nip prefix-list P seq 3 deny 20.1.0.0/16\n"
      "route-map M permit 20\n match ip address prefix-list P\n set metric 4\n"
      "route-map M deny 10\n match tag 7\n"
      "router rip\n network e0\n route-map M in e0\n");
  EXPECT_EQ(taken({"20.1.0.0/16", "20.2.0.0/16", "20.3.0.0/25"}), "20.2.0.0/16");
  EXPECT_EQ(bench.route("20.2.0.0/16"), "via 10.0.0.2 metric 5");
  bench.hear_routes("10.0.0.2", {{"20.4.0.0/16", 1, "0.0.0.0", 7}});
  EXPECT_EQ(bench.route("20.4.0.0/16"), "none");
}

TEST_F(Import, AFilterThatIsNotUnderstoodDenies) {
  run("access-list A permit 20.0.0.0/8\naccess-list A deny 30.0.0/8\naccess-list A permit any\n"
      "access-list UNUSED nonsense\nrouter rip\n network e0\n distribute-list A in\n");
  EXPECT_EQ(taken({"20.1.0.0/16", "30.1.0.0/16"}), "20.1.0.0/16");
  EXPECT_EQ(noted_lines(), "2");
  run("protocol rip { ipv4 { import where bgp_path.len > 3; }; interface \"e0\"; }");
  EXPECT_EQ(taken({far}), "");
  EXPECT_TRUE(contains(notes(), "every route is denied"));
}

TEST_F(Import, CiscoInterfacesAreSelectedBySubnet) {
  // 0822455D0A16 is the well-known type 7 form of "cisco".
  run("key chain K\n key 3\n  key-string 7 0822455D0A16\n"
      "  accept-lifetime 06:30:00 Jan 5 2020 duration 3600\n key 4\n  key-string 0 next\n"
      "interface GigabitEthernet0/0\n ip address 10.0.0.1 255.255.255.0\n"
      " ip rip authentication mode md5\n ip rip authentication key-chain K\n"
      "router rip\n version 2\n network 10.0.0.0\n passive-interface gi 0/0\n"
      " timers basic 10 40 0 70\n");
  EXPECT_EQ(key()["secret"].text(), "cisco");
  EXPECT_EQ(key()["accept_until"].text(), "2020-01-05T07:30:00Z");
  EXPECT_EQ(entry()["passive"].text(), "true");
  EXPECT_EQ(config["timers"]["garbage"].text(), "30");
  EXPECT_EQ(taken({far}), "");
  bench.hear("10.0.0.2", with_md5(rip_response({{far}}), 4, 1, "next"));
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 2");
}

TEST_F(Import, NotesHideSecretsAndControlCharacters) {
  read(
      "key chain K\n key 1\n  key-strng hunter2\ninterface e0\n ip rip authentication strng "
      "hunter2\n"
      "interface e1\n ip rip authentication mode text\n"
      " ip rip authentication string hunter2-and-then-some-more\n"
      "interface e2\n ip rip authentication mode md5\n ip rip authentication key-chain K\n"
      "router rip\n network 10.0.0.0/8\n \x1b[2J\n");
  EXPECT_EQ(notes().find("hunter2"), std::string::npos);
  EXPECT_TRUE(contains(notes(), "r.conf:14: \\x1b[2J"));
  EXPECT_EQ(to_json(entry(0)["receive_version"]), "[]");
  EXPECT_EQ(entry(1)["keys"].items().at(0)["secret"].text(), "hunter2-and-then");
  EXPECT_EQ(to_json(entry(2)["receive_version"]), "[]");
  read("protocol rip { interface \"e0\" { pasword \"hunter2\"; password \"hunter2\"; }; }");
  EXPECT_EQ(notes().find("hunter2"), std::string::npos);
}

TEST_F(Import, CiscoRipng) {
  read(
      "interface Fa0/0\n ipv6 address 2001:DB8:1::1/64\n ipv6 rip A enable\n"
      " ipv6 rip A metric-offset 3\n ipv6 rip A default-information originate\n"
      "ipv6 router rip A\n poison-reverse\n timers 5 15 0 10\n");
  EXPECT_EQ(entry()["family"].text(), "ipv6");
  EXPECT_EQ(entry()["network"].items().at(0).text(), "2001:db8:1::/64");
  EXPECT_EQ(entry()["cost"].text(), "3");
  EXPECT_EQ(config["originate"].items().at(0).text(), "::/0");
  EXPECT_EQ(config["timers"]["garbage"].text(), "10");
  EXPECT_EQ(noted_lines(), "");
}

TEST_F(Import, BirdFiltersTemplatesAndDefinitions) {
  run(R"(define OURS = [ 20.0.0.0/8{16,24}, 30.0.0.0/8+ ];
    function is_ours() { return net ~ OURS; }
    filter heard int unused; {
      if !is_ours() || net = 30.9.0.0/16 then reject;
      if net.len > 20 then { rip_metric = 9; accept; } else accept;
    }
    protocol direct { ipv4; }
    protocol kernel { ipv4 { export all; }; }
    protocol static { ipv4; route 40.0.0.0/8 blackhole; }
    template rip base { ipv4 { import filter heard; export where source != RTS_RIP; }; }
    protocol rip from base { interface "e*" { metric 2; }; })");
  EXPECT_EQ(taken({"20.0.0.0/8", "20.1.0.0/16", "20.1.1.0/24", "30.0.0.0/8", "30.9.0.0/16", far}),
            "20.1.0.0/16 20.1.1.0/24 30.0.0.0/8");
  EXPECT_EQ(bench.route("20.1.0.0/16"), "via 10.0.0.2 metric 3");
  EXPECT_EQ(bench.route("20.1.1.0/24"), "via 10.0.0.2 metric 9");
  bench.wait(40s);
  EXPECT_EQ(bench.advertised(1).at("40.0.0.0/8"), 1U);
  const auto sent = bench.advertised(1);
  EXPECT_TRUE(!sent.contains("20.1.0.0/16") || sent.at("20.1.0.0/16") == 16);
}

TEST_F(Import, LongBirdConditionsStayShallow) {
  std::string condition = "net ~ 20.0.0.0/8";
  for (int i = 1; i <= 20; ++i) condition += fmt::format(" && net != 20.{}.0.0/16", i);
  run(fmt::format("protocol rip {{ import where {}; interface \"e0\"; }}", condition));
  EXPECT_EQ(taken({"20.1.0.0/16", "20.20.0.0/16", "20.21.0.0/16", far}), "20.21.0.0/16");
}

TEST_F(Import, BirdKeysAndTheOldSyntax) {
  read(R"(protocol rip { ipv4; interface "e0" { authentication cryptographic;
    password "one"; password "two" { id 9; algorithm hmac sha256; to "2031-02-03 04:05:06"; }; }; })");
  EXPECT_EQ(key(0)["md5_length"].text(), "20");
  EXPECT_EQ(key(1)["long_secret"].text(), "bird");
  EXPECT_EQ(key(1)["send_until"].text(), "2031-02-03T04:05:06Z");

  read(R"(protocol rip { period 10; authentication plaintext; password "old"; export all;
    interface -"e1", "e*" { mode broadcast; }; })");
  EXPECT_EQ(entry(0)["enabled"].text(), "false");
  EXPECT_EQ(entry(1)["broadcast"].text(), "true");
  EXPECT_EQ(entry(1)["keys"].items().at(0)["algorithm"].text(), "password");
  EXPECT_EQ(config["timers"]["update"].text(), "10");
  read("protocol rip { interface \"e0\"; }", "bird6.conf");
  EXPECT_EQ(entry()["family"].text(), "ipv6");
}

TEST_F(Import, BirdCannotExhaustTheStackOrMemory) {
  EXPECT_TRUE(contains(error_of([&] { read("protocol rip " + std::string(9999, '{')); }), "nest"));
  std::string doubling = "protocol rip {}\ndefine a = 1;";
  for (int i = 0; i < 40; ++i) doubling += "define a = a a;";
  EXPECT_TRUE(contains(error_of([&] { read(doubling); }), "limit of 1500000 values"));
  read("function f() { return f(); }\nprotocol rip { import where f(); interface \"e0\"; }");
  EXPECT_TRUE(contains(notes(), "too deep"));
}

TEST_F(Import, SeveralRoutersMakeAManifest) {
  const TemporaryFolder folder;
  importer::Notes remarks;
  const auto routers = importer::gather_routers(
      {folder.write("a-zebra.conf",
                    "hostname zebra\ninterface e0\n ip address 10.0.0.1/24\n"
                    "interface e1\n ip address 10.1.0.1/24\n"
                    "interface e2\n ip address 30.0.0.1/24\n"),
       folder.write("a-ripd.conf", "router rip\n network 10.0.0.0/8\n redistribute bgp\n"),
       folder.write("x.cfg",
                    "hostname b\ninterface Fa0/0\n ip address 10.0.0.2 255.255.255.0\n"
                    "ip route 20.0.0.0 255.0.0.0 Null0\n"
                    "router rip\n network 10.0.0.0\n redistribute static\n")},
      false, remarks);
  ASSERT_EQ(routers.size(), 2U);
  const NetworkDescription network = read_manifest(
      manifest_document(importer::draft_manifest(
          {importer::import_router(routers[0]), importer::import_router(routers[1])}, remarks)),
      "network.toml");
  EXPECT_EQ(network.routers[0].name + network.routers[1].name, "ab");
  EXPECT_EQ(network.routers[0].prefixes, std::vector{net("10.1.0.0/24")});
  EXPECT_EQ(network.routers[1].prefixes, std::vector{net("20.0.0.0/8")});
  EXPECT_TRUE(network.routers[0].border && !network.routers[1].border);
  ASSERT_EQ(network.links.size(), 1U);
  EXPECT_EQ(network.links[0].ends[1].addresses, std::vector{ip("10.0.0.2")});

  EXPECT_TRUE(contains(error_of([&] {
                         importer::gather_routers({folder.write("poem", "Rip van Winkle\n")}, false,
                                                  remarks);
                       }),
                       "no configuration of"));
}

}  // namespace
}  // namespace verip
