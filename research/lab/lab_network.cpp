#include "research/lab/lab_network.hpp"

#include <sys/signalfd.h>

#include <algorithm>
#include <csignal>
#include <thread>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "daemon/daemon.hpp"
#include "manifest/key_file.hpp"
#include "manifest/manifest_file.hpp"
#include "research/lab/interceptor.hpp"

namespace verip {
namespace {

constexpr int attack_signal = SIGUSR1;

// veripd holds no attack code, so an attacker is this program, forked into the namespace that the
// lab has just made. There is no way to start one anywhere else.
int run_attacker(const NetworkSetup& setup, RouterId id, const Machine& machine) {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, attack_signal);
  ::sigprocmask(SIG_BLOCK, &signals, nullptr);
  const Descriptor signal_fd(::signalfd(-1, &signals, SFD_CLOEXEC), "signalfd");

  const std::unique_ptr<Attacker> attacker = setup.make_attacker(id);
  DaemonConfig config{setup.config(id)};
  attacker->compromise(config.router);
  Interceptor interceptor(*attacker);
  Daemon daemon(std::move(config), {machine.path("state"), Veripd::socket_of(machine)});
  daemon.loop().watch(interceptor.fd(), EventLoop::Wait::readable,
                      [&] { interceptor.handle_packet(); });
  daemon.loop().watch(signal_fd.get(), EventLoop::Wait::readable, [&] {
    daemon.loop().unwatch(signal_fd.get());
    attacker->begin(daemon.router(), monotonic_now());
    interceptor.begin();
  });
  daemon.run();
  return 0;
}

Testbed::VethEnd veth_for(Machine* machine, const InterfaceState& state) {
  Testbed::VethEnd veth{machine, state.name};
  for (const InterfaceAddress& address : state.addresses) {
    const bool has_peer = !address.subnet.contains(address.local);
    veth.addresses.push_back(has_peer
                                 ? fmt::format("{} peer {}", address.local, address.subnet)
                                 : fmt::format("{}/{}", address.local, address.subnet.length()));
  }
  return veth;
}

}  // namespace

LabNetwork::LabNetwork(const NetworkSetup& setup, LabOptions options)
    : setup_(setup), manifest_(setup.manifest()), options_(std::move(options)) {
  build_network();
  start_daemons();
}

void LabNetwork::report_progress() const {
  if (options_.progress) options_.progress(0);
}

void LabNetwork::build_network() {
  for (const RouterId id : manifest_.routers()) {
    Machine* machine = machines_.emplace_back(&testbed_.add_machine());
    for (const std::string& address : veth_for(machine, setup_.loopback_state(id)).addresses)
      machine->ip(fmt::format("address add {} dev lo\n", address));
    report_progress();
  }
  for (std::size_t index = 0; index < setup_.wiring().link_count(); ++index) {
    const auto link = id_at<LinkId>(index);
    std::vector<Testbed::VethEnd> veths;
    for (const LinkEnd& end : setup_.wiring().link(link).ends) {
      veths.push_back(veth_for(machines_[raw(end.router)], setup_.link_state(end.router, link)));
    }
    testbed_.connect(veths);
    report_progress();
  }
  for (const LinkId tunnel : setup_.tunnels()) set_link(tunnel, false);
}

void LabNetwork::start_daemons() {
  testbed_.folder().write("network.toml", to_toml(manifest_document(manifest_.description())));
  for (const RouterId id : manifest_.routers()) {
    daemons_.push_back(start_daemon(id, *machines_[raw(id)]));
    report_progress();
  }
}

std::unique_ptr<RoutingDaemon> LabNetwork::start_daemon(RouterId id, Machine& machine) const {
  if (std::ranges::count(options_.frr, id) != 0) return start_frr(machine, peer_settings(id));
  if (std::ranges::count(options_.bird, id) != 0) return start_bird(machine, peer_settings(id));
  if (setup_.is_attacker(id)) {
    return std::make_unique<Veripd>(
        machine, machine.start_function([&] { return run_attacker(setup_, id, machine); }));
  }
  const auto& key = setup_.private_key(id);
  if (key) machine.write("router.key", key_file_text(*key));
  machine.write("veripd.toml", to_toml(setup_.config_document(id, key ? "router.key" : "")));
  return std::make_unique<Veripd>(machine);
}

PeerSettings LabNetwork::peer_settings(RouterId id) const {
  const RouterConfig config = setup_.config(id);
  PeerSettings settings{.timers = config.timers};
  for (const wire::Entry& entry : config.originate) settings.originate.push_back(entry.prefix);
  for (const InterfaceConfig& interface : config.interfaces) {
    if (!interface.passive) settings.interfaces.push_back({interface.name, interface.cost});
  }
  if (const auto& algorithm = setup_.scenario().authentication) {
    settings.key = {*algorithm, NetworkSetup::rip_key_id, setup_.rip_secret()};
  }
  // FRR's ripd cannot use BFD. Its neighbours' sessions never come up, and they use it all the
  // same.
  const auto& interval = setup_.scenario().bfd_interval;
  if (interval && std::ranges::count(options_.frr, id) == 0)
    settings.bfd = bfd::Config{.interval = *interval};
  return settings;
}

void LabNetwork::set_link(LinkId link, bool up) {
  for (const LinkEnd& end : setup_.wiring().link(link).ends) {
    machines_[raw(end.router)]->ip(fmt::format(
        "link set {} {}\n", setup_.link_state(end.router, link).name, up ? "up" : "down"));
  }
}

void LabNetwork::set_muted(RouterId id, LinkId link, bool muted) {
  machines_[raw(id)]->set_muted(setup_.link_state(id, link).name, muted);
}

void LabNetwork::set_stopped(RouterId id, bool stopped) {
  machines_[raw(id)]->signal_all(stopped ? SIGSTOP : SIGCONT);
}

void LabNetwork::begin_attack() {
  for (const RouterId id : manifest_.routers()) {
    if (setup_.is_attacker(id)) daemon(id).process().signal(attack_signal);
  }
  // The attackers must have handled the signal, or they would advertise the tunnels' subnets.
  if (!setup_.tunnels().empty()) std::this_thread::sleep_for(200ms);
  for (const LinkId tunnel : setup_.tunnels()) set_link(tunnel, true);
}

void LabNetwork::require_running() const {
  for (const RouterId id : manifest_.routers()) {
    Process& process = daemon(id).process();
    if (!process.is_running())
      throw Error(fmt::format("the daemon of {} has ended: {}", in_quotes(manifest_.name(id)),
                              trim(process.output())));
  }
}

}  // namespace verip
