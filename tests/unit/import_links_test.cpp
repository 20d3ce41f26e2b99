// Importing BFD, VRFs, hold-down and unnumbered links.
#include "base/strings.hpp"
#include "config/config.hpp"
#include "import/import.hpp"
#include "support/bench_router.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

class ImportLinks : public testing::Test {
 protected:
  void read(const std::string& text) {
    configs.clear();
    notes.clear();
    for (const importer::Draft& draft : importer::import_vrfs({"r", {{"r.conf", text}}})) {
      const Value config = importer::config_document(draft);
      read_config(parse_toml({"veripd.toml", importer::annotated_toml(config, draft.notes)}),
                  "veripd.toml");
      configs.push_back(config);
      notes.insert(draft.notes.begin(), draft.notes.end());
    }
  }

  void run(const std::string& text) {
    read(text);
    const std::string toml = to_toml(configs.at(0));
    bench.start(toml.substr(toml.find('\n')));  // The bench writes the format line itself.
  }

  static std::string selection(const Value& entry) {
    return entry["name"].is_null() ? entry["network"].items().at(0).text() : entry["name"].text();
  }

  // For each entry, its name or first network, and its value for `key`.
  std::string column(const std::string& key, std::size_t config = 0) const {
    std::vector<std::string> cells;
    for (const Value& entry : configs.at(config)["interface"].items())
      cells.push_back(selection(entry) + "=" + (entry[key].is_null() ? "-" : to_json(entry[key])));
    return join(cells, " ");
  }

  // For each entry, BFD's interval and multiplier as veripd reads them.
  std::string bfd_timers() const {
    std::vector<std::string> cells;
    const auto config = read_config(parse_toml({"v", to_toml(configs.at(0))}), "v");
    for (const InterfaceConfig& entry : config.router.interfaces) {
      cells.push_back(
          selection(configs[0]["interface"].items().at(cells.size())) + "=" +
          (entry.bfd ? fmt::format("{}x{}", to_seconds(entry.bfd->interval), entry.bfd->multiplier)
                     : "off"));
    }
    return join(cells, " ");
  }

  std::string bfd_key(std::size_t entry) const {
    const Value& keys = configs.at(0)["interface"].items().at(entry)["bfd"]["keys"];
    const Value& key = keys.items().at(0);
    return fmt::format("{} {} {}", key["id"].text(), key["algorithm"].text(), key["secret"].text());
  }

  std::string noted_lines() const {
    std::set<std::size_t> lines;
    for (const importer::Note& note : notes) lines.insert(note.origin.line);
    return fmt::format("{}", fmt::join(lines, " "));
  }
  std::string note_text() const { return importer::annotated_toml(Value::object(), notes); }

  std::vector<Value> configs;
  importer::Notes notes;
  BenchRouter bench;
};

TEST_F(ImportLinks, FrrBfdTakesItsTimersFromProfiles) {
  read(
      "interface e0\n ip rip bfd\n ip rip bfd profile fast\nexit\n"
      "interface e1\n ip rip bfd\nexit\ninterface e2\n ip rip bfd profile fast\nexit\n"
      "router rip\n network 10.0.0.0/8\n bfd default-profile slow\nexit\n"
      "bfd\n profile fast\n  transmit-interval 50\n  receive-interval 70\n exit\n"
      " peer 10.0.0.9\n  profile fast\n  detect-multiplier 9\n exit\n"
      " profile slow\n  detect-multiplier 5\n exit\n profile ospf\n  echo-mode\n exit\nexit\n");
  EXPECT_EQ(bfd_timers(), "e0=0.07x3 e1=0.3x5 e2=off 10.0.0.0/8=off");
  EXPECT_EQ(noted_lines(), "9 16 20");
  read("interface e0\n ip rip bfd\nrouter rip\n network e0\n");
  EXPECT_EQ(column("bfd"), "e0=true");
  EXPECT_EQ(noted_lines(), "");
}

TEST_F(ImportLinks, CiscoBfdNeedsTimersOnTheInterface) {
  const std::string interfaces =
      "interface Gi0/0\n ip address 10.0.0.1 255.255.255.0\n bfd interval 50 min_rx 50 multiplier "
      "4\n"
      "interface Gi0/1\n ip address 10.0.1.1 255.255.255.0\n bfd interval 80 min_rx 80 multiplier "
      "3\n"
      "interface Gi0/2\n ip address 10.0.2.1 255.255.255.0\n bfd interval 90 min_rx 90 multiplier "
      "3\n"
      " ip rip bfd disable\ninterface Gi0/3\n ip address 10.0.3.1 255.255.255.0\n"
      "router rip\n version 2\n network 10.0.0.0\n timers basic 30 180 0 240\n";
  read(interfaces + " bfd all-interfaces\n");
  EXPECT_EQ(bfd_timers(), "10.0.0.0/24=0.05x4 10.0.1.0/24=0.08x3 10.0.2.0/24=off 10.0.0.0/8=off");
  EXPECT_EQ(noted_lines(), "");
  read(interfaces + " neighbor 10.0.1.2 bfd\n neighbor 10.0.3.2 bfd\n");
  EXPECT_EQ(bfd_timers(), "10.0.0.0/24=off 10.0.1.0/24=0.08x3 10.0.2.0/24=off 10.0.0.0/8=off");
  EXPECT_TRUE(contains(note_text(), "10.0.3.2 bfd: carried over without BFD"));
  read(interfaces);
  EXPECT_EQ(bfd_timers(), "10.0.2.0/24=off 10.0.0.0/8=off");
}

TEST_F(ImportLinks, CiscoBfdTemplatesCarrySha1Only) {
  // 0822455D0A16 is the well-known type 7 form of "cisco".
  read(
      "key chain K\n key 7\n  key-string 7 0822455D0A16\n"
      "bfd-template single-hop A\n interval min-tx 200 min-rx 100 multiplier 5\n"
      " authentication meticulous-sha-1 keychain K\n"
      "bfd-template single-hop B\n interval both 100 multiplier 3\n authentication md5 keychain K\n"
      "bfd-template single-hop C\n interval both 100\n authentication sha-1 keychain MISSING\n"
      "bfd-template single-hop D\n interval microseconds both 3300 multiplier 3\n"
      "interface e0\n bfd template A\ninterface e1\n bfd template B\n"
      "interface e2\n bfd template C\ninterface e3\n bfd template D\n"
      "router rip\n network 10.0.0.0\n bfd all-interfaces\n");
  EXPECT_EQ(bfd_timers(),
            "Ethernet0=0.2x5 Ethernet1=off Ethernet2=off Ethernet3=0.01x3 10.0.0.0/8=off");
  EXPECT_EQ(bfd_key(0), "7 meticulous-keyed-sha1 cisco");
  EXPECT_TRUE(contains(note_text(), "only with keyed SHA-1"));
  EXPECT_TRUE(contains(note_text(), "no key is usable"));
}

TEST_F(ImportLinks, BirdBfdPatternsSplitRipsOwn) {
  const std::string rip =
      "protocol rip { ipv4; interface \"e1\" { bfd no; }; interface \"e*\" { bfd yes; }; }\n";
  read(rip +
       "protocol bfd { interface \"e0\", \"e1\", \"w0\" { interval 20ms; multiplier 2;\n"
       " authentication keyed sha1; password \"hunter2\" { id 4; }; };\n"
       " interface \"e2\" { authentication simple; password \"hunter2\"; };\n"
       " interface -\"e3\", \"*\" { min rx interval 1 s; }; }");
  EXPECT_EQ(bfd_timers(), "e1=off e0=0.02x2 e2=off e3=0.1x5 e*=1x5");
  EXPECT_EQ(bfd_key(1), "4 keyed-sha1 hunter2");
  EXPECT_EQ(note_text().find("hunter2"), std::string::npos);
  for (const char* other : {"", "protocol bfd { accept ipv6; }", "protocol bfd { vrf \"x\"; }"}) {
    read(rip + other);
    EXPECT_EQ(bfd_timers(), "e1=off e*=off");
    EXPECT_TRUE(contains(note_text(), "BFD is left off"));
  }
}

TEST_F(ImportLinks, FrrVrfsKeepTheirOwnInterfacesAndRoutes) {
  read(
      "vrf blue\n ip route 20.0.0.0/8 blackhole\nexit-vrf\nip route 30.0.0.0/8 blackhole\n"
      "ip route 40.0.0.0/8 blackhole vrf blue\n"
      "interface e1 vrf blue\n ip rip send version 1\ninterface e2\n ip rip send version 1 2\n"
      "interface e3 vrf idle\n ip rip send version 1\n"
      "router rip\n network e0\n"
      "router rip vrf blue\n network e1\n network e2\n redistribute static\n"
      "router ripng vrf red\n network e4\n");
  ASSERT_EQ(configs.size(), 3U);
  EXPECT_TRUE(configs[0]["vrf"].is_null());
  EXPECT_EQ(column("send_version", 0), "e0=-");
  EXPECT_EQ(configs[1]["vrf"].text(), "blue");
  EXPECT_EQ(column("send_version", 1), "e1=1 e2=[1, 2]");
  EXPECT_EQ(column("family", 2), "e4=\"ipv6\"");
  EXPECT_EQ(noted_lines(), "2 5 11") << "blue's static routes, and the VRF without RIP";
}

TEST_F(ImportLinks, FrrVrfsMayRepeatAnInterfacesName) {
  read(
      "interface e0\n ip rip send version 1\ninterface e0 vrf blue\n ip rip v2-broadcast\n"
      "router rip\n network e0\nrouter rip vrf blue\n network e0\n");
  EXPECT_EQ(column("send_version", 0) + ' ' + column("broadcast", 0), "e0=1 e0=-");
}

TEST_F(ImportLinks, AnFrrInterfaceThatNamesNoVrfKeepsItsKeyInAny) {
  read(
      "interface e1\n ip rip authentication mode text\n ip rip authentication string s\n"
      "router rip vrf blue\n network 10.0.0.0/8\n");
  ASSERT_EQ(configs.size(), 1U);
  EXPECT_EQ(configs[0]["interface"].items().at(0)["keys"].items().size(), 1U);
  EXPECT_EQ(noted_lines(), "");
}

TEST_F(ImportLinks, CiscoAddressFamiliesInheritTheVersionButNotTheTimers) {
  read(
      "interface Gi0/0\n ip vrf forwarding A\n ip address 10.0.0.1 255.255.255.0\n ip rip "
      "v2-broadcast\n"
      "interface Gi0/1\n vrf forwarding B\n ip address 10.0.0.1 255.255.255.0\n ip rip triggered\n"
      "router rip\n version 2\n timers basic 5 15 10 30\n netwrk 10.0.0.0\n"
      " address-family ipv4 vrf A\n  network 10.0.0.0\n  timers basic 10 40 20 70\n "
      "exit-address-family\n"
      " address-family ipv4 unicast vrf B\n  network 10.0.0.0\n  version 1\n "
      "exit-address-family\n");
  ASSERT_EQ(configs.size(), 2U);
  EXPECT_EQ(column("broadcast", 0), "10.0.0.0/24=true 10.0.0.0/8=-");
  EXPECT_EQ(column("demand_circuit", 0), "10.0.0.0/24=- 10.0.0.0/8=-");
  EXPECT_EQ(column("send_version", 0), "10.0.0.0/24=- 10.0.0.0/8=-");
  EXPECT_EQ(configs[0]["timers"]["holddown"].text(), "20");
  EXPECT_EQ(column("send_version", 1), "10.0.0.0/24=1 10.0.0.0/8=1");
  EXPECT_EQ(configs[1]["timers"]["update"].text(), "30");
  EXPECT_EQ(noted_lines(), "12 17") << "the misspelt line, and B's default hold-down";
}

TEST_F(ImportLinks, CiscoRipngRunsInTheVrfOfItsInterfaces) {
  read(
      "ipv6 rip vrf-mode enable\ninterface Gi0/0\n vrf forwarding A\n"
      " ipv6 address 2001:db8::1/64\n ipv6 rip P enable\n"
      "ipv6 router rip P\n address-family ipv6 vrf A\n  maximum-paths 2\n exit-address-family\n");
  ASSERT_EQ(configs.size(), 1U);
  EXPECT_EQ(configs[0]["vrf"].text() + configs[0]["ecmp"].text(), "A2");
  EXPECT_EQ(noted_lines(), "");
}

TEST_F(ImportLinks, BirdVrfsTakeTheirTableFromLinux) {
  read(
      "ipv4 table t;\nprotocol kernel { vrf \"blue\"; kernel table 10; ipv4 { table t; export all; "
      "}; }\n"
      "protocol rip { vrf default; ipv4; interface \"e0\"; }\n"
      "protocol rip { vrf \"blue\"; ipv4 { table t; }; interface \"e1\"; }\n");
  ASSERT_EQ(configs.size(), 2U);
  EXPECT_EQ(configs[0]["kernel"]["install"].text(), "false");
  EXPECT_EQ(configs[1]["vrf"].text() + column("cost", 1), "bluee1=-");
  EXPECT_TRUE(configs[1]["kernel"].is_null());
}

TEST_F(ImportLinks, VrfNamesBecomeDistinctLinuxNames) {
  std::string text;
  for (const char* name : {"../x", "CUSTOMER-NUMBER", "CUSTOMER-NUMBER-1", "CUSTOMER-NUMBER-2"})
    text += fmt::format("router rip vrf {}\n network e0\n", name);
  read(text);
  std::string names;
  for (const Value& config : configs) names += config["vrf"].text() + ' ';
  EXPECT_EQ(names, "_._x CUSTOMER-NUMBER CUSTOMER-NUMB_2 CUSTOMER-NUMB_3 ");
  EXPECT_EQ(noted_lines(), "1 5 7");
}

TEST_F(ImportLinks, HoldDownAppliesOnlyIfItIsWritten) {
  const auto route_after_loss = [&](const std::string& timers) {
    run("router rip\n version 2\n network 10.0.0.0\n" + timers);
    bench.hear_routes("10.0.0.2", {{"20.0.0.0/8", 1}});
    bench.hear_routes("10.0.0.2", {{"20.0.0.0/8", 16}});
    bench.hear_routes("10.0.1.2", {{"20.0.0.0/8", 5}});
    return bench.route("20.0.0.0/8");
  };
  EXPECT_EQ(route_after_loss(""), "via 10.0.1.2 metric 6");
  EXPECT_TRUE(contains(note_text(), "holddown = 180"));
  EXPECT_EQ(route_after_loss(" timers basic 30 180 40 240\n"), "none");
  bench.wait(41s);
  EXPECT_EQ(bench.route("20.0.0.0/8"), "via 10.0.1.2 metric 6");
  read("router rip\n network e0\n timers basic 30 180 40\n");
  EXPECT_TRUE(configs.at(0)["timers"]["holddown"].is_null());
}

TEST_F(ImportLinks, UnnumberedInterfacesFollowTheAddressThatTheyBorrow) {
  read(
      "interface Gi0/1\n ip address 10.0.1.1 255.255.255.0\n"
      "interface Loopback1\n ip address 10.9.9.9 255.255.255.0 secondary\n"
      " ip address 30.0.0.1 255.255.255.255\n"
      "interface Serial0\n ip unnumbered gi 0/1\ninterface Serial1\n ip unnumbered Lo1\n"
      "router rip\n version 2\n network 10.0.0.0\n passive-interface Gi0/1\n neighbor 10.0.1.2\n");
  EXPECT_EQ(column("unnumbered"), "Serial0=true 10.0.1.0/24=- 10.0.0.0/8=-");
  EXPECT_TRUE(column("neighbours").starts_with("Serial0=- "));

  std::string toml = to_toml(configs.at(0));
  toml.replace(toml.find("Serial0"), 7, "e0");
  bench.start(toml.substr(toml.find('\n')));
  for (const auto& addresses : {std::vector<std::string>(), {"10.0.1.1/32"}}) {
    bench.set_interface(0, false, {});
    bench.set_interface(0, true, addresses);
    bench.hear_routes("10.0.0.2", {{"20.0.0.0/8"}});
    EXPECT_EQ(bench.route("20.0.0.0/8"), "via 10.0.0.2 metric 2");
    EXPECT_FALSE(bench.next_update(0).empty()) << "the lender is passive, but this is not";
  }
}

TEST_F(ImportLinks, WithoutSourceValidationASenderNeedsNoSubnet) {
  const std::string rip = "router rip\n version 2\n network 10.0.0.0\n";
  for (const bool validates : {true, false}) {
    run(rip + (validates ? "" : " no validate-update-source\n"));
    bench.set_interface(0, true, {"10.5.0.1/24"});
    bench.hear_routes("10.0.0.2", {{"20.0.0.0/8"}});
    EXPECT_EQ(bench.route("20.0.0.0/8"), validates ? "none" : "via 10.0.0.2 metric 2");
  }
  read(
      "interface Gi0/0\n ip address 10.0.0.1 255.255.255.0\n"
      "interface Gi0/1\n ip address 10.0.1.1 255.255.255.0\n" +
      rip + " no validate-update-source\n neighbor 10.0.1.2\n");
  EXPECT_EQ(column("unnumbered"), "10.0.0.0/24=true 10.0.1.0/24=true 10.0.0.0/8=-");
  EXPECT_EQ(column("neighbours"),
            R"(10.0.0.0/24=- 10.0.1.0/24=["10.0.1.2"] 10.0.0.0/8=["10.0.1.2"])");
}

}  // namespace
}  // namespace verip
