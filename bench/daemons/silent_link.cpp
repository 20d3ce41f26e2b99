#include "bench/daemons/silent_link.hpp"

#include <algorithm>
#include <list>
#include <thread>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "bench/daemons/implementation.hpp"
#include "control/table.hpp"
#include "kernel/udp_socket.hpp"
#include "manifest/key_file.hpp"
#include "os/event_loop.hpp"

namespace verip {
namespace {

constexpr Duration longest_outage = 300s;
constexpr std::uint16_t traffic_port = 9000;

struct RingKind {
  std::string label;
  Implementation implementation{};
  std::size_t size = 0;
  bool has_bfd = false;
};

Address host_address(std::size_t router) {
  return Address::ipv4(0x0A010002 + static_cast<std::uint32_t>(router << 8));
}

// Sends numbered, timed packets, and reads those of the other host. After each loss it prints the
// seconds from the last packet before the first loss to this one. Both times are the sender's, so
// a host that is kept from the processor can only make the outage look longer.
int exchange_traffic(const Address& own, const Address& other, Duration spacing) {
  UdpSocket socket(traffic_port);
  std::optional<std::uint64_t> expected;
  std::uint64_t outage_start = 0;
  bool has_lost = false;
  const auto take = [&](const Datagram& datagram) {
    ByteReader reader(datagram.payload);
    const std::uint64_t number = reader.u64();
    const std::uint64_t sent = reader.u64();
    if (!expected) fmt::print("flowing\n");
    if (expected && number > *expected) {
      has_lost = true;
      fmt::print("{}\n", static_cast<double>(sent - outage_start) / 1e6);
    }
    if (!has_lost) outage_start = sent;
    expected = std::max(expected.value_or(0), number + 1);
    std::fflush(stdout);
  };
  const Time start = monotonic_now();
  for (std::uint64_t number = 0; monotonic_now() - start < 2 * longest_outage; ++number) {
    ByteWriter packet;
    packet.u64(number).u64(static_cast<std::uint64_t>((monotonic_now() - start) / 1us));
    socket.send({any_interface, own, other, traffic_port, traffic_port, 64, packet.view()});
    socket.receive(take);
    std::this_thread::sleep_for(spacing);
  }
  return 0;
}

// Link i joins router i to the next. The last link runs through a switch, which can go silent, and
// the routers at its ends each have a host. No pair has a longer way round.
class SwitchedRing {
 public:
  explicit SwitchedRing(RingKind kind) : kind_(std::move(kind)), switch_(testbed_.add_machine()) {
    for (std::size_t i = 0; i < kind_.size; ++i) {
      routers_.push_back(&testbed_.add_machine());
      routers_.back()->ip(fmt::format("address add 10.255.0.{}/32 dev lo\n", i + 1));
    }
    for (std::size_t i = 0; i < kind_.size; ++i) add_link(i);
    hosts_ = {&add_host(0), &add_host(last())};
    if (kind_.implementation == Implementation::veripd_with_strict) write_manifest();
    for (std::size_t i = 0; i < kind_.size; ++i) daemons_.push_back(start_router(i));
  }

  const RingKind& kind() const { return kind_; }

  bool has_converged() const {
    // Every other router's address, every other link and the hosts' networks, or all but one's own.
    const std::size_t wanted = (kind_.size - 1) + (kind_.size - 2) + 2;
    for (std::size_t i = 0; i < kind_.size; ++i) {
      if (daemons_[i]->routes().size() < wanted - (i == 0 || i == last() ? 1 : 0)) return false;
    }
    return true;
  }

  void start_traffic() {
    const Duration spacing = kind_.has_bfd ? 4ms : 100ms;
    const std::array addresses = {host_address(0), host_address(last())};
    for (std::size_t i = 0; i < 2; ++i) {
      flows_.push_back(&hosts_[i]->start_function(
          [&] { return exchange_traffic(addresses[i], addresses[1 - i], spacing); }));
    }
  }

  bool has_traffic() const {
    return std::ranges::all_of(flows_, [](Process* flow) { return flow->output() == "flowing\n"; });
  }

  void silence_link() { switch_.ip("link set port0 nomaster\n"); }

  // The longer of the two directions' outages. Empty until both have ended.
  std::optional<double> outage() const {
    double longest = 0;
    for (const Process* flow : flows_) {
      const auto seconds = parse_number(split_words(flow->output()).back());
      if (!seconds) return std::nullopt;
      longest = std::max(longest, *seconds);
    }
    return longest;
  }

 private:
  std::size_t last() const { return kind_.size - 1; }

  void add_link(std::size_t i) {
    const Testbed::VethEnd near{routers_[i], "next", {fmt::format("10.0.{}.1/24", i)}};
    const Testbed::VethEnd far{
        routers_[(i + 1) % kind_.size], "previous", {fmt::format("10.0.{}.2/24", i)}};
    if (i != last()) {
      testbed_.connect({near, far});
      return;
    }
    testbed_.connect({near, {&switch_, "port0"}});
    testbed_.connect({far, {&switch_, "port1"}});
    switch_.ip(
        "link add name hub up type bridge mcast_snooping 0\n"
        "link set port0 master hub\nlink set port1 master hub\n");
  }

  Machine& add_host(std::size_t router) {
    Machine& host = testbed_.add_machine();
    testbed_.connect({{routers_[router], "lan", {fmt::format("10.1.{}.1/24", router)}},
                      {&host, "e0", {fmt::format("{}/24", host_address(router))}}});
    host.ip(fmt::format("route add default via 10.1.{}.1\n", router));
    return host;
  }

  void write_manifest() {
    std::string manifest = "format = 1\n";
    for (std::size_t i = 0; i < kind_.size; ++i) {
      const crypto::PrivateKey key = crypto::PrivateKey::generate();
      routers_[i]->write("router.key", key_file_text(key));
      manifest += fmt::format(
          "[[router]]\nname = 'r{0}'\naddress = '10.255.0.{1}'\npublic_key = '{2}'\n"
          "prefixes = ['10.1.{0}.0/24']\n"
          "[[link]]\nsubnet = '10.0.{0}.0/24'\n"
          "ends = {{ r{0} = '10.0.{0}.1', r{3} = '10.0.{0}.2' }}\n",
          i, i + 1, key.public_key(), (i + 1) % kind_.size);
    }
    testbed_.folder().write("network.toml", manifest);
  }

  std::unique_ptr<RoutingDaemon> start_router(std::size_t i) {
    Machine& machine = *routers_[i];
    PeerSettings settings{.interfaces = {{"next"}, {"previous"}}};
    if (kind_.has_bfd) settings.bfd = {.interval = 100ms};
    if (kind_.implementation == Implementation::bird) return start_bird(machine, settings);
    if (kind_.implementation == Implementation::frr) return start_frr(machine, settings);
    std::string config = "format = 1\nredistribute = ['connected']\n";
    if (kind_.implementation == Implementation::veripd_with_strict) {
      config += fmt::format(
          "router = 'r{}'\nmanifest = '../network.toml'\nprivate_key_file = 'router.key'\n"
          "defences = ['strict']\n",
          i);
    }
    for (const PeerSettings::Interface& interface : settings.interfaces) {
      config += fmt::format("[[interface]]\nname = '{}'\n{}", interface.name,
                            kind_.has_bfd ? "bfd = { interval = 0.1 }\n" : "");
    }
    machine.write("veripd.toml", config);
    return std::make_unique<Veripd>(machine);
  }

  RingKind kind_;
  Testbed testbed_;
  Machine& switch_;
  std::vector<Machine*> routers_;
  std::array<Machine*, 2> hosts_{};
  std::vector<std::unique_ptr<RoutingDaemon>> daemons_;
  std::vector<Process*> flows_;
};

void await(const SwitchedRing& ring, std::string_view subject, const std::function<bool()>& holds) {
  const Time limit = monotonic_now() + longest_outage;
  while (!holds()) {
    if (monotonic_now() > limit)
      throw Error(fmt::format("{}: waited in vain for {}", ring.kind().label, subject));
    std::this_thread::sleep_for(250ms);
  }
}

// The rings run side by side, since some take minutes. Their links fail one after another.
void add_outages(const std::vector<RingKind>& kinds, std::size_t trials, Table& table) {
  std::list<SwitchedRing> rings;
  for (const RingKind& kind : kinds) {
    fmt::print(stderr, "{}, ring of {}\n", kind.label, kind.size);
    for (std::size_t trial = 0; trial < trials; ++trial) rings.emplace_back(kind);
  }
  for (const SwitchedRing& ring : rings)
    await(ring, "routes", [&] { return ring.has_converged(); });
  std::this_thread::sleep_for(10s);  // Sessions are up, and no triggered update is on hold.
  for (SwitchedRing& ring : rings) {
    ring.start_traffic();
    await(ring, "traffic without loss", [&] { return ring.has_traffic(); });
    ring.silence_link();
    std::this_thread::sleep_for(1s);
  }
  for (const SwitchedRing& ring : rings)
    await(ring, "the traffic's return", [&] { return ring.outage().has_value(); });
  std::this_thread::sleep_for(10s);  // A relapse counts as part of the outage.

  auto ring = rings.begin();
  for (const RingKind& kind : kinds) {
    std::vector<double> outages(trials);
    for (double& outage : outages) outage = (ring++)->outage().value_or(0);
    std::ranges::sort(outages);
    table.add({kind.label, std::to_string(kind.size), fmt::format("{:.3f}", outages.front()),
               fmt::format("{:.3f}", outages[trials / 2]), fmt::format("{:.3f}", outages.back())});
  }
}

}  // namespace

void print_silent_link_outages(std::size_t trials, bool with_bfd) {
  Table table({fmt::format("Outage {} BFD, s; {} trials", with_bfd ? "with" : "without", trials),
               ">Ring", ">Best", ">Median", ">Worst"});
  std::vector<RingKind> kinds;
  for (const auto& [label, implementation] :
       {std::pair("veripd", Implementation::veripd),
        std::pair("veripd under strict", Implementation::veripd_with_strict),
        std::pair("BIRD", Implementation::bird), std::pair("FRR", Implementation::frr)}) {
    if (with_bfd && implementation == Implementation::frr) continue;
    for (const std::size_t size : {4U, 8U})
      kinds.push_back({label, implementation, size, with_bfd});
  }
  if (with_bfd) {
    for (const RingKind& kind : kinds) add_outages({kind}, trials, table);
  } else {
    add_outages(kinds, trials, table);
  }
  fmt::print("{}", table);
}

}  // namespace verip
