// Random sequences of everything that can happen to a router, with its invariants checked
// throughout.
#include "support/bench_router.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

constexpr const char* soak_manifest = R"(format = 1
router = [{ name = "us" }, { name = "a", ranges = ["172.16.0.0/22"] }, { name = "b" }, { name = "c" }]
link = [{ subnet = "10.0.0.0/24", ends = { us = "10.0.0.1", a = "10.0.0.2", b = "10.0.0.3" } },
        { subnet = "10.0.1.0/24", ends = { us = "10.0.1.1", c = "10.0.1.2", a = "10.0.1.3" } }])";

class Soak {
 public:
  explicit Soak(std::uint64_t seed) : random_(seed) { bench_.start_plain(); }

  void step() {
    const std::uint64_t choice = random_.below(100);
    if (choice < 65) {
      hear();
    } else if (choice < 80) {
      bench_.wait(random_.between(0s, random_.chance(0.1) ? 200s : 2s));
    } else if (choice < 87) {
      change_interface();
    } else if (choice < 94) {
      const ForeignRoute route{net(some_prefix()), 4, static_cast<std::uint32_t>(random_.below(2))};
      if (random_.chance(0.4)) bench_.router().add_foreign_route(route, bench_.now);
      if (random_.chance(0.6)) bench_.router().remove_foreign_route(route, bench_.now);
    } else {
      reload();
    }
    bench_.sent.clear();
  }

  // Empty if all is well.
  std::string broken_invariant() {
    const Router& router = bench_.router();
    std::size_t learned = 0;
    std::map<NeighbourId, std::size_t> offers;
    for (std::size_t slot = 0; slot < router.table().slot_count(); ++slot) {
      const auto id = id_at<RouteId>(slot);
      const std::string broken = check_route(id, offers);
      if (!broken.empty()) return fmt::format("{}: {}", router.table()[id].prefix, broken);
      if (router.table()[id].is_learned()) ++learned;
    }
    for (const Neighbour* neighbour : router.links().neighbours().all()) {
      if (neighbour->offers != offers[neighbour->id])
        return "a neighbour's count of offers is wrong";
    }
    return learned == bench_.kernel.size() ? "" : "the host has a route that the router lacks";
  }

  std::size_t routes_left_after_silence() {
    bench_.reload("");
    bench_.router().replace_foreign_routes([] {}, bench_.now);
    bench_.wait(400s);
    return bench_.router().table().size() + bench_.router().links().neighbours().size();
  }

 private:
  std::string check_route(RouteId id, std::map<NeighbourId, std::size_t>& offers) {
    const RouteTable& table = bench_.router().table();
    const Route& route = table[id];
    Metric lowest;
    std::size_t in_use = 0;
    table.for_each_offer(id, [&](OfferId offer_id) {
      const Offer& offer = table[offer_id];
      if (!is_neighbour(offer.from)) return;
      ++offers[offer.from];
      lowest = std::min(lowest, offer.total);
      if (offer.in_use) ++in_use;
    });
    if (!route.is_live() && lowest.is_finite()) return "a usable offer is not used";
    if (!route.is_learned()) return in_use == 0 ? "" : "an offer is in use without a route";
    if (route.metric != lowest) return "it is not the best offer";
    if (in_use == 0 || in_use > bench_.router().config().max_paths)
      return "the wrong number of offers is in use";
    std::vector<NextHop> hops;
    bench_.router().selection().next_hops(id, hops);
    return std::ranges::is_permutation(hops, bench_.kernel[route.prefix])
               ? ""
               : "the host has other next hops";
  }

  std::string pick(const std::vector<std::string>& choices) {
    return choices[random_.below(choices.size())];
  }
  std::string some_prefix() { return fmt::format("172.16.{}.0/24", random_.below(6)); }

  void hear() {
    const std::uint64_t link = random_.below(2);
    const PlainEntry entry{
        some_prefix(), random_.chance(0.2) ? 16 : 1 + static_cast<std::uint32_t>(random_.below(3)),
        random_.chance(0.2) ? fmt::format("10.0.{}.{}", link, 2 + random_.below(4)) : "0.0.0.0",
        static_cast<std::uint16_t>(random_.below(2))};
    Bytes packet = random_.chance(0.05) ? rip_table_request() : rip_response({entry});
    if (random_.chance(0.2)) {
      packet[0] = static_cast<std::uint8_t>(9 + random_.below(3));
      packet.insert(packet.begin() + 4, {1, static_cast<std::uint8_t>(random_.below(2)), 0,
                                         static_cast<std::uint8_t>(random_.below(4))});
    }
    bench_.hear(fmt::format("10.0.{}.{}", link, 2 + random_.below(3)), packet);
  }

  void change_interface() {
    const auto link = static_cast<unsigned>(random_.below(2));
    if (random_.chance(0.1)) {
      bench_.router().remove_interface(InterfaceId{link + 1}, bench_.now);
      return;
    }
    std::vector<std::string> addresses = {fmt::format("10.0.{}.1/24", link), "fe80::1/64"};
    if (random_.chance(0.3)) addresses.push_back(some_prefix());
    bench_.set_interface(link, random_.chance(0.8), addresses);
  }

  void reload() {
    const bool defended = random_.chance(0.4);
    std::string text = fmt::format(
        "ecmp = {}\nredistribute = [{}]\npolicy.p.rules = [{{ tag = 1, {} }}]\n",
        1 + random_.below(3), pick({"", "'static'", "'connected'"}),
        pick({"action = 'deny'", "add_metric = 1", "set_next_hop = '10.0.0.9'", "set_tag = 5"}));
    if (defended)
      text += fmt::format(
          "router = 'us'\ndefences = 'topology'\nmode = '{}'\nlimits.refused_per_neighbour = 3\n",
          pick({"enforce", "monitor"}));
    for (const char* name : {"e0", "e1"}) {
      text += fmt::format("[[interface]]\nname = '{}'\n{}\n{}\n", name,
                          pick({"", "import = 'p'", "export = 'p'", "cost = 2", "max_routes = 3"}),
                          pick({"", "", "passive = true", "enabled = false",
                                "demand_circuit = true", "family = ['ipv4', 'ipv6']", "update = 7",
                                defended ? "" : "summaries = '172.16.0.0/22'",
                                defended ? "" : "send_version = [1, 2]"}));
    }
    bench_.reload(text, defended ? soak_manifest : "");
  }

  Random random_;
  BenchRouter bench_;
};

TEST(EngineSoak, KeepsItsInvariantsAndLeaksNothing) {
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    Soak soak(seed);
    for (int step = 0; step < 2000; ++step) {
      soak.step();
      ASSERT_EQ(soak.broken_invariant(), "") << "seed " << seed << ", step " << step;
    }
    EXPECT_EQ(soak.routes_left_after_silence(), 0U) << "seed " << seed;
  }
}

}  // namespace
}  // namespace verip
