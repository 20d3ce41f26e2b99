// Which interfaces run RIP, and what filters, rules, summaries, redistribution and ECMP do.
#include "support/bench_router.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

class RoutingPolicy : public testing::Test {
 protected:
  // Settings for the top level, for e0 and for e1.
  static std::string config(std::string_view top, std::string_view e0 = {},
                            std::string_view e1 = {}) {
    return fmt::format("{}\n[[interface]]\nname = 'e0'\n{}\n[[interface]]\nname = 'e1'\n{}\n", top,
                       e0, e1);
  }

  void add_kernel_route(std::string_view prefix, std::uint8_t protocol,
                        std::uint32_t priority = 0) {
    bench.router().add_kernel_route({net(prefix), protocol, priority}, bench.now);
  }

  BenchRouter bench;
};

TEST_F(RoutingPolicy, EnablesByPatternOrNetworkAndTheFirstEntryDecides) {
  bench.start(
      "interface = [{ name = 'e3', enabled = false }, { name = 'e[23]' }, { network = "
      "'10.0.0.0/24' }]");
  bench.set_interface(0, true, {"10.0.0.1/24", "10.5.0.1/24"});
  bench.set_interface(2, true, {"10.0.2.1/24"});
  bench.set_interface(3, true, {"10.0.3.1/24"});
  EXPECT_EQ(bench.next_update(2), (Advertised{{"10.0.0.0/24", 1}}));
  std::set<std::string> sources;
  for (const SentPacket& packet : bench.sent) sources.insert(packet.header.source.to_string());
  EXPECT_EQ(sources, (std::set<std::string>{"10.0.0.1", "10.0.2.1"}));
}

TEST_F(RoutingPolicy, SendsNothingToANeighbourBehindAnInterfaceWithoutRip) {
  bench.start("originate = '0.0.0.0/0'\n[[interface]]\nname = 'e0'\nneighbours = '10.0.1.7'");
  bench.wait(60s);
  for (const SentPacket& packet : bench.sent) EXPECT_EQ(packet.header.destination, ip("224.0.0.9"));
}

TEST_F(RoutingPolicy, AnInboundOffsetAddsToTheCostAndAMetricAlwaysGrows) {
  bench.start(config("", "offset_in = 5\ncost = 2", "offset_in = 0"));
  bench.hear_routes("10.0.0.2", {{far, 1}});
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 8");
  bench.hear_routes("10.0.1.2", {{far, 1}});
  EXPECT_EQ(bench.route(far), "via 10.0.1.2 metric 2");
}

TEST_F(RoutingPolicy, AnOutboundOffsetChangesOnlyWhatIsSent) {
  bench.start(config("", "", "offset_out = 3"));
  bench.hear_routes("10.0.0.2", {{far, 1}, {"192.168.2.0/24", 13}});
  EXPECT_EQ(bench.next_update(1),
            (Advertised{{"10.0.0.0/24", 4}, {far, 5}, {"192.168.2.0/24", 16}}));
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 2");
}

TEST_F(RoutingPolicy, AMetricAboveSixteenOrABrokenReferenceIsRefusedWhenRead) {
  const auto error = [&](std::string_view rule) {
    return error_of([&] { bench.start(fmt::format("policy.pick.rules = [{{ {} }}]", rule)); });
  };
  EXPECT_EQ(error("set_metric = 17"),
            "veripd.toml:2: set_metric: 17 is above 16, which is RIP's infinity");
  EXPECT_TRUE(contains(error("permitted_by = 'pick'"), "refers to itself"));
  EXPECT_TRUE(contains(error("permitted_by = 'pik'"), "did you mean 'pick'?"));
  EXPECT_TRUE(contains(error("prefix = '10.0.0.0/8 le 7'"), "length 7 is outside 8 to 32"));
  EXPECT_TRUE(contains(error("prefix = []"), "the list is empty"));
}

TEST_F(RoutingPolicy, FiltersByPrefixAndLengthInBothDirections) {
  bench.start(config(
      "policy.in = { default = 'deny', rules = [{ prefix = '172.16.0.0/12 ge 16 le 24' }] }\n"
      "policy.out.rules = [{ prefix = '172.17.0.0/16', action = 'deny' }]",
      "import = 'in'\nmax_routes = 3", "export = 'out'"));
  bench.hear_routes("10.0.0.2", {{far},
                                 {"172.16.0.0/12"},
                                 {"172.16.0.0/25"},
                                 {"172.16.0.0/24"},
                                 {"172.17.0.0/16"},
                                 {"172.17.0.0/17"}});
  EXPECT_EQ(bench.kernel.size(), 3U) << "what is denied does not count towards the limit";
  EXPECT_EQ(bench.next_update(1),
            (Advertised{{"10.0.0.0/24", 1}, {"172.16.0.0/24", 2}, {"172.17.0.0/17", 2}}));

  bench.sent.clear();
  bench.hear("10.0.1.2", rip_packet(1, 2, {raw_entry(2, "172.17.0.0", "255.255.0.0", 0)}));
  EXPECT_EQ(bench.advertised(1), (Advertised{{"172.17.0.0/16", 16}}))
      << "asking does not get round the filter";
}

TEST_F(RoutingPolicy, RulesMatchOnTagMetricAndSenderAndSetMetricTagAndNextHop) {
  bench.start(config(
      "policy.private = { default = 'deny', rules = [{ prefix = '192.168.0.0/16 le 32' }] }\n"
      "policy.in.rules = [{ from = '10.0.0.66', action = 'deny' }, { tag = 7, add_metric = 2, "
      "action = 'continue' },"
      "{ metric = 3, permitted_by = 'private', set_metric = 9, set_tag = 8, set_next_hop = "
      "'10.0.0.9' }]\n"
      "policy.out.rules = [{ source = 'connected', action = 'deny' }, { tag = 8, set_metric = 4, "
      "set_next_hop = '10.0.1.9' }]",
      "import = 'in'", "export = 'out'"));
  bench.hear_routes("10.0.0.66", {{"172.20.0.0/16"}});
  bench.hear_routes("10.0.0.2", {{far, 1, "0.0.0.0", 7}, {"172.16.0.0/16", 1, "0.0.0.0", 7}});
  EXPECT_EQ(bench.route("172.20.0.0/16"), "none");
  EXPECT_EQ(bench.route(far), "via 10.0.0.9 metric 10");
  EXPECT_EQ(bench.route("172.16.0.0/16"), "via 10.0.0.2 metric 4");
  bench.next_update(1);
  EXPECT_EQ(bench.sent.back().payload,
            rip_response({{far, 4, "10.0.1.9", 8}, {"172.16.0.0/16", 4, "0.0.0.0", 7}}));
}

TEST_F(RoutingPolicy, ARouteThatARuleComesToDenyIsWithdrawn) {
  bench.start(config("export = 'out'\npolicy.out.rules = [{ tag = 7, action = 'deny' }]"));
  bench.hear_routes("10.0.0.2", {{far, 1}});
  EXPECT_EQ(bench.next_update(1)[far], 2U);
  bench.hear_routes("10.0.0.2", {{far, 1, "0.0.0.0", 7}});
  bench.wait(1s);
  EXPECT_EQ(bench.advertised(1)[far], 16U);
  EXPECT_FALSE(bench.next_update(1).contains(far));
}

TEST_F(RoutingPolicy, RedistributesByProtocolWithMetricAndTag) {
  bench.start(
      config("redistribute = ['static', { source = 'bgp', metric = 5, tag = 9 }]\noriginate = [{ "
             "prefix = '0.0.0.0/0', metric = 3 }]"));
  add_kernel_route("172.16.0.0/16", 4);
  add_kernel_route("172.16.0.0/16", 4, 100);
  add_kernel_route("172.17.0.0/16", 186);
  add_kernel_route("172.18.0.0/16", 188);
  EXPECT_EQ(bench.next_update(0),
            (Advertised{
                {"0.0.0.0/0", 3}, {"10.0.1.0/24", 1}, {"172.16.0.0/16", 1}, {"172.17.0.0/16", 5}}));
  EXPECT_EQ(entries_in(bench.sent.back().payload).back().tag, 9);

  bench.router().remove_kernel_route({net("172.16.0.0/16"), 4, 0}, bench.now);
  EXPECT_EQ(bench.route("172.16.0.0/16"), "own") << "the kernel still has the other one";
  bench.router().replace_kernel_routes([&] { add_kernel_route("172.17.0.0/16", 186); }, bench.now);
  EXPECT_EQ(bench.route("172.16.0.0/16"), "none");
  EXPECT_EQ(bench.route("172.17.0.0/16"), "own");
}

TEST_F(RoutingPolicy, FiltersAndALimitHoldAFullInternetTableBack) {
  bench.start(
      config("redistribute = [{ source = 'kernel', policy = 'few' }]\nlimits.redistributed = 300\n"
             "policy.few = { default = 'deny', rules = [{ prefix = '21.0.0.0/15 le 24' }] }"));
  for (std::uint32_t i = 0; i < 100'000; ++i)
    bench.router().add_kernel_route({Prefix(Address::ipv4(0x14000000 + (i << 8)), 24), 186},
                                    bench.now);
  EXPECT_EQ(bench.router().table().size(), 2U + 300);
  EXPECT_EQ(bench.drops(wire::DropReason::route_limit), 512U - 300);
  EXPECT_LE(bench.logged.size(), 10U);
}

TEST_F(RoutingPolicy, ASummaryStandsForItsPartsWithTheLowestMetric) {
  bench.start(config("", "summaries = '172.16.0.0/12'", "summaries = '172.16.0.0/12'"));
  bench.hear_routes("10.0.0.2", {{"172.16.1.0/24", 2}, {"172.17.0.0/16", 5}, {far, 1}});
  EXPECT_EQ(bench.next_update(1), (Advertised{{"10.0.0.0/24", 1}, {"172.16.0.0/12", 3}, {far, 2}}));
  EXPECT_FALSE(bench.advertised(0).contains("172.16.0.0/12"))
      << "split horizon applies to the parts";
  bench.hear_routes("10.0.0.2", {{"172.16.1.0/24", 16}});
  bench.wait(1s);
  EXPECT_EQ(bench.advertised(1)["172.16.0.0/12"], 6U);
  bench.hear_routes("10.0.0.2", {{"172.17.0.0/16", 16}});
  bench.wait(1s);
  EXPECT_EQ(bench.advertised(1)["172.16.0.0/12"], 16U);
  bench.wait(160s);
  EXPECT_FALSE(bench.next_update(1).contains("172.16.0.0/12"));
}

TEST_F(RoutingPolicy, EqualRoutesAreAllInstalledUpToTheLimitAndEachAgesAlone) {
  bench.start(config("ecmp = 2"));
  bench.hear_routes("10.0.0.2", {{far, 1}});
  bench.wait(100s);
  bench.hear_routes("10.0.1.2", {{far, 1}});
  bench.hear_routes("10.0.1.3", {{far, 1}});
  EXPECT_EQ(bench.route(far), "via 10.0.0.2, 10.0.1.2 metric 2");
  EXPECT_EQ(bench.next_update(1)[far], 16U) << "poisoned towards every next hop";
  EXPECT_EQ(bench.advertised(0)[far], 16U);

  bench.wait(30s);
  EXPECT_EQ(bench.route(far), "via 10.0.1.2, 10.0.1.3 metric 2");
  EXPECT_EQ(bench.advertised(0)[far], 2U);
  bench.hear_routes("10.0.1.2", {{far, 2}});
  EXPECT_EQ(bench.route(far), "via 10.0.1.3 metric 2");
}

TEST_F(RoutingPolicy, AnInterfaceCanHaveTimersOfItsOwn) {
  bench.start(config("", "update = 5\ntimeout = 20"));
  bench.hear_routes("10.0.0.2", {{far, 1}});
  bench.sent.clear();
  bench.wait(21s);
  EXPECT_EQ(bench.route(far), "none");
  const auto sent_from = [&](const char* address) {
    return std::ranges::count(bench.sent, ip(address),
                              [](const SentPacket& p) { return p.header.source; });
  };
  EXPECT_GE(sent_from("10.0.0.1"), sent_from("10.0.1.1") + 3);
}

using Reloading = RoutingPolicy;

TEST_F(Reloading, LeavesUnchangedRoutesAlone) {
  bench.start(config("ecmp = 2"));
  bench.hear_routes("10.0.0.2", {{far, 1}});
  bench.wait(10s);
  const Counters before = bench.router().counters();
  bench.reload(config("ecmp = 2\ntimers.garbage = 60"));
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 2");
  EXPECT_EQ(bench.router().counters().route_changes, before.route_changes);
  EXPECT_EQ(bench.router().counters().triggered_updates, before.triggered_updates);
}

TEST_F(Reloading, ANewExportFilterWithdrawsThePrefixOnThatInterfaceOnly) {
  bench.start(config("originate = '192.168.1.0/24'"));
  bench.sent.clear();
  bench.reload(
      config("originate = '192.168.1.0/24'\npolicy.out.rules = [{ prefix = '192.168.1.0/24', "
             "action = 'deny' }]",
             "", "export = 'out'"));
  EXPECT_EQ(bench.advertised(1)[far], 16U);
  EXPECT_EQ(bench.advertised(0)[far], 1U);
}

TEST_F(Reloading, NewCostsAndImportFiltersApplyToTheOffersAlreadyHeard) {
  bench.start(config(""));
  bench.hear_routes("10.0.0.2", {{far, 1}});
  bench.hear_routes("10.0.1.2", {{far, 3}});
  bench.reload(config("", "cost = 9"));
  EXPECT_EQ(bench.route(far), "via 10.0.1.2 metric 4");
  bench.reload(config("policy.nothing.default = 'deny'", "cost = 9", "import = 'nothing'"));
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 10");
}

TEST_F(Reloading, AnInterfaceThatStopsSpeakingFirstWithdrawsWhatItSaid) {
  for (const char* setting : {"passive = true", "enabled = false"}) {
    bench.start(config(""));
    bench.sent.clear();
    bench.reload(config("", "", setting));
    EXPECT_EQ(bench.advertised(1), (Advertised{{"10.0.0.0/24", 16}})) << setting;
    EXPECT_TRUE(bench.next_update(1).empty());
  }
}

TEST_F(Reloading, ANewManifestJudgesTheRoutesAlreadyHeard) {
  const auto manifest = [](std::string_view prefixes) {
    return fmt::format(
        "format = 1\nrouter = [{{ name = 'peer', prefixes = [{}] }}, {{ name = 'us' }}]\n"
        "link = [{{ subnet = '10.0.0.0/24', ends = {{ us = '10.0.0.1', peer = '10.0.0.2' }} }}]",
        prefixes);
  };
  const std::string defended = config("router = 'us'\ndefences = 'topology'");
  bench.start(config(""));
  bench.hear_routes("10.0.0.2", {{far, 1}});
  bench.reload(defended, manifest(""));
  EXPECT_EQ(bench.route(far), "none");
  bench.reload(defended, manifest("'192.168.1.0/24'"));
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 2");

  const auto error = [&](const std::string& text) {
    return error_of([&] { bench.reload(text, manifest("")); });
  };
  EXPECT_TRUE(contains(error(config("router = 'us'", "summaries = '10.0.0.0/8'")),
                       "does not let 'us' summarise 10.0.0.0/8"));
  EXPECT_TRUE(
      contains(error(config("router = 'us'\nexport = 'p'\npolicy.p.rules = [{ set_metric = 1 }]")),
               "could undercut"));
}

}  // namespace
}  // namespace verip
