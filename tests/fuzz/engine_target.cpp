// Sequences of everything that can happen to one router, with its invariants checked throughout.
#include "fuzz/invariants.hpp"
#include "fuzz/targets.hpp"
#include "support/bench_router.hpp"
#include "support/captures.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

constexpr const char* bench_manifest = R"(format = 1
router = [{ name = "us" }, { name = "a", ranges = ["172.16.0.0/22"] }, { name = "b" }, { name = "c" }]
link = [{ subnet = "10.0.0.0/24", ends = { us = "10.0.0.1", a = "10.0.0.2", b = "10.0.0.3" } },
        { subnet = "10.0.1.0/24", ends = { us = "10.0.1.1", c = "10.0.1.2", a = "10.0.1.3" } }])";

class EventSequence {
 public:
  explicit EventSequence(ByteView input) : choices_(input) { bench_.start_plain(); }

  void run() {
    while (choices_.has_more()) {
      step();
      check_invariants(bench_.router());
      check_selection();
    }
    bench_.reload("");
    bench_.router().replace_kernel_routes([] {}, bench_.now);
    bench_.wait(400s);
    require(bench_.router().table().size() + bench_.router().links().neighbours().size() == 0,
            "nothing is left after a long silence");
  }

 private:
  void step() {
    const std::size_t choice = choices_.below(100);
    if (choice < 55) {
      hear();
    } else if (choice < 60) {
      hear_ripng();
    } else if (choice < 65) {
      hear_own_packet();
    } else if (choice < 80) {
      const Duration unit = choices_.chance(0.1) ? 800ms : 8ms;
      bench_.wait(unit * choices_.below(256));
    } else if (choice < 87) {
      change_interface();
    } else if (choice < 89) {
      const std::size_t link = choices_.below(2);
      const bfd::PeerId peer{id_at<InterfaceId>(link + 1), ip(some_neighbour(link))};
      bench_.router().bfd_changed({peer, id_at<bfd::Event::Kind>(choices_.below(3))}, bench_.now);
    } else if (choice < 94) {
      const auto priority = static_cast<std::uint32_t>(choices_.below(3));
      const KernelRoute route{.prefix = net(some_prefix()),
                              .protocol = 4,
                              .priority = priority,
                              .preference = id_at<KernelRoute::Preference>(priority)};
      if (choices_.chance(0.4)) bench_.router().add_kernel_route(route, bench_.now);
      if (choices_.chance(0.6)) bench_.router().remove_kernel_route(route, bench_.now);
    } else {
      reload();
    }
    for (const SentPacket& packet : bench_.sent) {
      require(packet.payload.size() <= (packet.header.source.is_ipv4() ? 512 : 1452),
              "no packet is longer than its RFC allows");
    }
    if (!bench_.sent.empty()) last_sent_ = bench_.sent.back().payload;
    bench_.sent.clear();
  }

  // None of this router's defences ranks offers, so the lowest metric without a loop must win.
  void check_selection() {
    const RouteTable& table = bench_.router().table();
    std::size_t installed = 0;
    for (std::size_t slot = 0; slot < table.slot_count(); ++slot) {
      const auto id = id_at<RouteId>(slot);
      Metric lowest;
      table.for_each_offer(id, [&](OfferId offer) {
        if (is_neighbour(table[offer].from) &&
            bench_.router().selection().loop_risk(table[offer]).empty())
          lowest = std::min(lowest, table[offer].total);
      });
      require(table[id].is_live() || !lowest.is_finite(), "a usable offer is used");
      require(!is_backup(table[id].from) || !lowest.is_finite() ||
                  table.find_offer(id, from_summary) != no_offer,
              "a backup is the last choice");
      if (!table[id].is_installed()) continue;
      ++installed;
      require(!table[id].is_learned() || table[id].metric == lowest,
              "the best offer is the one in use");
      std::vector<NextHop> hops;
      bench_.router().selection().next_hops(id, hops);
      require(std::ranges::is_permutation(hops, bench_.kernel[table[id].prefix]),
              "the host has the router's next hops");
    }
    require(installed == bench_.kernel.size(), "the host has no route that the router lacks");
  }

  std::string some_prefix() {
    const std::size_t choice = choices_.below(7);
    return choice == 6 ? "172.16.0.0/22" : fmt::format("172.16.{}.0/24", choice);
  }
  std::string some_neighbour(std::size_t link) {
    return fmt::format("10.0.{}.{}", link, 2 + choices_.below(4));
  }

  void hear() {
    const std::size_t link = choices_.below(2);
    const PlainEntry entry{some_prefix(), choices_.pick({1U, 2U, 3U, 15U, 16U}),
                           choices_.chance(0.2) ? some_neighbour(link) : "0.0.0.0",
                           static_cast<std::uint16_t>(choices_.below(2))};
    Bytes packet = choices_.chance(0.05) ? rip_table_request() : rip_response({entry});
    if (choices_.chance(0.2)) {
      packet[0] = static_cast<std::uint8_t>(9 + choices_.below(3));
      packet.insert(packet.begin() + 4, {1, static_cast<std::uint8_t>(choices_.below(2)), 0,
                                         static_cast<std::uint8_t>(choices_.below(4))});
    } else if (choices_.chance(0.3)) {
      packet = with_md5(packet, 1, static_cast<std::uint32_t>(choices_.below(8)), "secret");
    }
    if (choices_.chance(0.2)) choices_.damage(packet);
    const std::uint16_t port = choices_.chance(0.05) ? 4000 : 520;
    bench_.hear(some_neighbour(link), packet, port);
  }

  void hear_ripng() {
    Bytes packet = hex_bytes(
        "0201 0000 fe800000 00000000 00000000 00000003 0000 00 ff"
        "20010db8 00000000 00000000 00000000 0000 40 01");
    choices_.damage(packet);
    bench_.hear_ripng(choices_.pick({"fe80::2", "fe80::3"}), packet);
  }

  void hear_own_packet() {
    Bytes packet = last_sent_;
    choices_.damage(packet);
    bench_.hear(some_neighbour(choices_.below(2)), packet);
  }

  void change_interface() {
    const auto link = static_cast<unsigned>(choices_.below(2));
    if (choices_.chance(0.1)) {
      bench_.router().remove_interface(InterfaceId{link + 1}, bench_.now);
      return;
    }
    std::vector<std::string> addresses = {fmt::format("10.0.{}.1/24", link), "fe80::1/64"};
    if (choices_.chance(0.1)) addresses[0] = fmt::format("10.0.{}.1/32", link);
    if (choices_.chance(0.3)) addresses.push_back(some_prefix());
    bench_.set_interface(link, !choices_.chance(0.2), addresses);
  }

  void reload() {
    const bool defended = choices_.chance(0.4);
    std::string text = fmt::format("ecmp = {}\n", 1 + choices_.below(3));
    text += fmt::format("timers.holddown = {}\n", choices_.pick({0, 0, 5, 150}));
    text += fmt::format("redistribute = [{}]\n", choices_.pick({"", "'static'", "'connected'"}));
    text += fmt::format("policy.p.rules = [{{ tag = 1, {} }}]\n",
                        choices_.pick({"action = 'deny'", "add_metric = 1",
                                       "set_next_hop = '10.0.0.9'", "set_tag = 5"}));
    if (defended)
      text += fmt::format(
          "router = 'us'\ndefences = 'topology'\nmode = '{}'\nlimits.refused_per_neighbour = 3\n",
          choices_.pick({"enforce", "monitor"}));
    for (const char* name : {"e0", "e1"}) {
      text += fmt::format(
          "[[interface]]\nname = '{}'\n{}\n", name,
          choices_.pick({"", "import = 'p'", "export = 'p'", "cost = 2", "max_routes = 3",
                         "keys = { id = 1, algorithm = 'md5', secret = 'secret' }"}));
      text +=
          choices_.pick({"\n", "\n", "passive = true\n", "enabled = false\n",
                         "demand_circuit = true\n", "family = ['ipv4', 'ipv6']\n", "update = 7\n",
                         "summaries = '172.16.0.0/22'\n", "send_version = [1, 2]\n", "bfd = true\n",
                         "unnumbered = true\n", "tunnel_endpoints = '172.16.1.1'\n"});
    }
    error_of([&] { bench_.reload(text, defended ? bench_manifest : ""); });
  }

  Choices choices_;
  BenchRouter bench_;
  Bytes last_sent_;
};

bool play_events(ByteView input) {
  EventSequence(input).run();
  return true;
}

std::vector<Bytes> event_seeds() {
  Random random(1);
  std::vector<Bytes> seeds(20);
  for (Bytes& seed : seeds) seed = random_input(random, 1000);
  return seeds;
}

}  // namespace

FuzzTarget engine_target() { return {"engine", play_events, event_seeds}; }

}  // namespace verip
