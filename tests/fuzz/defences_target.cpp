// A small network under one defence, whose routers' own messages are replayed, changed and lost.
#include "defence/registry.hpp"
#include "fuzz/invariants.hpp"
#include "fuzz/targets.hpp"
#include "support/scenarios.hpp"
#include "support/wiretap.hpp"
#include "wire/ripng.hpp"

namespace {

thread_local bool signatures_can_be_forged = false;

}  // namespace

// The linker redirects libsodium's signature check here, so that damaged messages can pass it and
// reach the code after it. A hostile router does the same by signing nonsense with its own key.
// NOLINTBEGIN(readability-identifier-naming): the linker's names.
extern "C" int __real_crypto_sign_verify_detached(const unsigned char* signature,
                                                  const unsigned char* message,
                                                  unsigned long long size,
                                                  const unsigned char* key);
extern "C" int __wrap_crypto_sign_verify_detached(const unsigned char* signature,
                                                  const unsigned char* message,
                                                  unsigned long long size,
                                                  const unsigned char* key) {
  return signatures_can_be_forged
             ? 0
             : __real_crypto_sign_verify_detached(signature, message, size, key);
}
// NOLINTEND(readability-identifier-naming)

namespace verip {
namespace {

constexpr std::size_t router_count = 4;
constexpr Duration longest_run = 40s;

// Without RIP's authentication, which the engine's target covers.
Scenario chosen_scenario(Choices& choices) {
  const std::string defence = defence_names()[choices.below(defence_names().size())];
  Scenario scenario = scenario_on(
      choices.pick({"links:4,1-2,2-3,3-4,4-1", "links:4,1-2,2-3,3-4", "links:4,1-2-3,3-4,4-1"}),
      {defence});
  scenario.authentication.reset();
  scenario.timers = Timers::scaled_to(3s);
  scenario.duration = longest_run;
  scenario.seed = choices.below(4);
  scenario.trusted = {{RouterId{0}, RouterId{2}}};
  if (defence.starts_with("sead")) set_option(scenario, defence, "sequences", 4);
  if (choices.chance(0.2)) scenario.family = Family::ipv6;
  if (choices.chance(0.1)) scenario.mode = Mode::monitor;
  if (choices.chance(0.1)) scenario.deploy = {{RouterId{0}, RouterId{1}, RouterId{2}}};
  if (choices.chance(0.3)) scenario.churn = 2s;
  if (choices.chance(0.2))
    scenario.restarts = {{id_at<RouterId>(choices.below(router_count)), 100ms * choices.below(99)}};
  return scenario;
}

class HostileNetwork {
 public:
  explicit HostileNetwork(Choices& choices)
      : choices_(choices),
        setup_(chosen_scenario(choices)),
        simulation_(setup_, {.adjust = [this](RouterId id, RouterConfig& config) {
                      taps_[raw(id)].install(config);
                    }}) {
    for (std::size_t index = 0; index < router_count; ++index) {
      taps_[index].should_drop = [this, index](const Message& message) {
        return intercept(id_at<RouterId>(index), message);
      };
    }
  }

  void run() {
    wait(choices_.pick<Duration>({1500ms, 3ms}));
    for (int steps = 0; steps < 200 && choices_.has_more(); ++steps) {
      const auto router = id_at<RouterId>(choices_.below(router_count));
      const std::size_t action = choices_.below(16);
      if (action < 5) replay_record(router);
      if (action >= 5 && action < 9) messages_until_damage_[raw(router)] = 1 + choices_.below(12);
      if (action >= 9 && action < 12) lie_in_rip(router);
      if (action == 12) report_icmp_error(router);
      if (action == 13 && choices_.chance(0.5)) reload(router);
      wait(10ms * (action < 14 ? 0 : choices_.below(256)) + 3ms);
    }
    wait(3s);
  }

 private:
  void wait(Duration duration) {
    now_ = std::min(now_ + duration, Time(longest_run));
    simulation_.run_until(now_);
    for (std::size_t index = 0; index < router_count; ++index)
      check_invariants(simulation_.router(id_at<RouterId>(index)));
  }

  void send_damaged(RouterId to, Wiretap::CapturedRecord record) {
    choices_.damage(record.value);
    record.value.resize(std::min(record.value.size(), wire::max_record_size));
    if (choices_.chance(0.1))
      record.type = id_at<wire::RecordType>((raw(record.type) & 0xFF00) | choices_.below(256));
    const Wiretap& tap = taps_[raw(record.sender)];
    if (tap.context->links().neighbour_that_is(to)) {
      tap.send(to, record.type, record.value);
    } else {
      tap.context->side_channel().send_routed(to, {record.type, record.value});
    }
  }

  void replay_record(RouterId to) {
    const auto& records = taps_[raw(choices_.chance(0.1) ? RouterId{0} : to)].records;
    if (!records.empty()) send_damaged(to, records[choices_.below(1000) % records.size()]);
  }

  // Replaces a message with a damaged copy. Unlike a replay, it has an unused sequence number.
  bool intercept(RouterId receiver, const Message& /*message*/) {
    std::size_t& countdown = messages_until_damage_[raw(receiver)];
    if (countdown == 0) return false;
    if (--countdown > 0) return false;
    if (!choices_.chance(0.1)) send_damaged(receiver, taps_[raw(receiver)].records.back());
    return true;
  }

  Address some_address() { return setup_.address(id_at<RouterId>(choices_.below(router_count))); }

  void lie_in_rip(RouterId to) {
    const Router& router = simulation_.router(to);
    const auto neighbours = router.links().neighbours().all();
    if (neighbours.empty()) return;
    const LinkPeer link_peer = LinkPeer::to(*neighbours[choices_.below(neighbours.size())]);
    const Family family = setup_.scenario().family;
    const wire::Entry entry{Prefix(some_address(), address_bits(family) - choices_.pick({0, 0, 1})),
                            {},
                            {},
                            Metric(choices_.pick({1, 2, 3, 4, 15, 16}))};
    const bool is_ng = family == Family::ipv6;
    const std::array entries = {is_ng ? wire::RipngEntry::from(entry).to_raw()
                                      : wire::RawEntry::from(entry)};
    Bytes packet;
    wire::build_packet(packet, {.version = is_ng ? wire::Version::ng : wire::Version::v2}, entries,
                       nullptr, 0);
    if (choices_.chance(0.3)) choices_.damage(packet);
    simulation_.deliver(to, {link_peer.interface, link_peer.remote, wire::group_for(family),
                             wire::port_for(family), wire::port_for(family), 255, packet});
  }

  void report_icmp_error(RouterId to) {
    const IcmpError error{id_at<IcmpError::Kind>(choices_.below(3)), some_address(), some_address(),
                          static_cast<std::uint16_t>(choices_.below(65536))};
    const_cast<Router&>(simulation_.router(to)).receive(error, now_);
    simulation_.deliver(to, {});  // Makes the simulator read the router's new deadline.
  }

  void reload(RouterId id) {
    RouterConfig config = setup_.config(id);
    taps_[raw(id)].install(config);
    simulation_.reconfigure(id, std::move(config));
  }

  Choices& choices_;
  NetworkSetup setup_;
  std::array<Wiretap, router_count> taps_;
  std::array<std::size_t, router_count> messages_until_damage_{};  // 0 for never.
  Simulation simulation_;
  Time now_;
};

bool run_hostile_network(ByteView input) {
  struct Forgery {
    explicit Forgery(bool is_possible) { signatures_can_be_forged = is_possible; }
    ~Forgery() { signatures_can_be_forged = false; }
  };
  Choices choices(input);
  const Forgery forgery(!choices.chance(0.2));
  try {
    HostileNetwork(choices).run();
  } catch (const Error&) {
    return false;  // The defence refuses this network.
  }
  return true;
}

std::vector<Bytes> meddling_seeds() {
  Random random(1);
  std::vector<Bytes> seeds;
  for (std::size_t defence = 0; defence < defence_names().size(); ++defence) {
    Bytes& seed = seeds.emplace_back(random_input(random, 400));
    std::fill_n(seed.begin(), 10, 0);
    seed[1] = static_cast<std::uint8_t>(defence);
  }
  return seeds;
}

}  // namespace

FuzzTarget defences_target() { return {"defences", run_hostile_network, meddling_seeds}; }

}  // namespace verip
