#include "daemon/interface_problems.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"

namespace verip {
namespace {

// An interface is usually set up by several commands in a row.
constexpr Duration settling_time = 300ms;
constexpr Duration duplicate_detection_time = 3s;
constexpr std::string_view no_link_local =
    "RIPng does not run, since the interface has no link-local address";

const RipInterface* first_in(const Interface& interface, Family family) {
  const auto found = std::ranges::find(interface.rip_interfaces, family, &RipInterface::family);
  return found == interface.rip_interfaces.end() ? nullptr : *found;
}

// Such an interface only has its addresses advertised, and needs no link.
bool is_stub(const Interface& interface, const InterfaceConfig& config) {
  return interface.state.is_loopback ||
         (config.passive && config.neighbours.empty() && !config.unnumbered);
}

}  // namespace

bool InterfaceProblems::is_meant_for_rip(const Interface& interface) const {
  const std::vector<InterfaceConfig>& entries = router_.config().interfaces;
  return interface.config || std::ranges::any_of(entries, [&](const InterfaceConfig& config) {
           return config.enabled && config.name == interface.state.name;
         });
}

std::string InterfaceProblems::why_not_configured(const Interface& interface) const {
  const InterfaceState& state = interface.state;
  if (!state.foreign_vrf.empty())
    return fmt::format("it is in the VRF {}, and this veripd is not", in_quotes(state.foreign_vrf));
  std::vector<std::string> networks;
  for (const InterfaceConfig& config : router_.config().interfaces) {
    if (!config.matches(state.name)) continue;
    const auto fits = [&](const InterfaceAddress& address) {
      return config.matches(state.name, address.local);
    };
    if (!config.enabled && (config.networks.empty() || std::ranges::any_of(state.addresses, fits)))
      return "the first [[interface]] that fits it has enabled = false";
    for (const Prefix& network : config.networks) {
      if (config.enabled) networks.push_back(network.to_string());
    }
  }
  return networks.empty() ? "no [[interface]] has its name"
                          : "it has no address in " + join_briefly(networks);
}

void InterfaceProblems::add_ipv4(const Interface& interface, Problems& problems) const {
  const InterfaceState& state = interface.state;
  if (const RipInterface* running = first_in(interface, Family::ipv4)) {
    if (running->is_unnumbered && state.reverse_path_filter != ReversePathFilter::off) {
      problems.emplace_back(
          "rp_filter drops packets from an unnumbered neighbour until there is a route to it; set "
          "it to 0, here and for `all`");
    }
    if (!running->has_subnet() && !running->link && !router_.config().defences.empty() &&
        router_.config().manifest)
      problems.emplace_back(
          "its link is not found in the manifest; set `subnet` to the peer's /32");
    return;
  }
  const InterfaceConfig* config = router_.config().config_for(state.name, Address());
  std::optional<Address> own;
  for (const InterfaceAddress& address : state.addresses) {
    if (!address.local.is_ipv4() || !is_routable(address)) continue;
    const InterfaceConfig* its = router_.config().config_for(state.name, address.local);
    if (its && !own) std::tie(config, own) = std::pair(its, address.local);
  }
  if (!config || is_stub(interface, *config)) return;
  if (config->unnumbered) {
    problems.emplace_back("RIP does not run, since no interface has an IPv4 address to borrow");
  } else if (own) {
    problems.push_back(fmt::format(
        "RIP does not run, since {}/32 has no subnet and no peer; set unnumbered = true, or list "
        "`neighbours` that have a route to the device",
        *own));
  } else {
    problems.emplace_back(
        "RIP does not run, since the interface has no IPv4 address; add one, or set unnumbered = "
        "true");
  }
}

void InterfaceProblems::add_ipv6(const Interface& interface, Problems& problems) const {
  if (first_in(interface, Family::ipv6)) return;
  const InterfaceState& state = interface.state;
  const InterfaceConfig* config =
      router_.config().config_for(state.name, Address::unspecified(Family::ipv6));
  for (const InterfaceAddress& address : state.addresses) {
    if (!config && !address.local.is_ipv4())
      config = router_.config().config_for(state.name, address.local);
  }
  if (config && !is_stub(interface, *config)) problems.emplace_back(no_link_local);
}

void InterfaceProblems::add_neighbours(const Interface& interface, Problems& problems) const {
  const InterfaceConfig& config = *interface.config;
  for (const Address& address : config.neighbours) {
    const RipInterface* running = Links::rip_interface_for(interface, address);
    // An entry that fits several interfaces lists the neighbours of them all.
    if (!running && config.names_one_interface() && config.networks.empty()) {
      problems.push_back(fmt::format("the neighbour {} gets no updates, since it is {}", address,
                                     address.is_ipv4()
                                         ? "in no subnet here and has no route to the device"
                                         : "not a link-local address on a RIPng link"));
    }
    if (running && sockets_.is_unreachable(interface.state.id, address))
      problems.push_back(fmt::format("the neighbour {} does not answer on the link", address));
  }
}

std::vector<std::string> InterfaceProblems::of(const Interface& interface) const {
  if (!interface.config) return {"RIP does not run, since " + why_not_configured(interface)};
  Problems problems;
  if (!interface.state.up) return problems;
  if (const auto error = sockets_.error_on(interface.state.id))
    problems.push_back("RIP does not run: " + *error);
  add_ipv4(interface, problems);
  add_ipv6(interface, problems);
  add_neighbours(interface, problems);
  if (const auto error = bfd_.error_on(interface.state.id))
    problems.push_back("BFD does not run: " + *error);
  return problems;
}

void InterfaceProblems::check_soon(Time now) {
  next_check_ = std::min(next_check_, now + settling_time);
  last_check_ = now + duplicate_detection_time;
}

void InterfaceProblems::advance(Time now) {
  if (now < deadline()) return;
  next_check_ = never;
  if (now >= last_check_) last_check_ = never;
  std::map<InterfaceId, Problems> present;
  for (const auto& [id, interface] : router_.links().interfaces()) {
    if (!is_meant_for_rip(interface)) continue;
    const Problems& known = logged_[id];
    for (std::string& problem : of(interface)) {
      const bool is_new = std::ranges::count(known, problem) == 0;
      if (is_new && problem == no_link_local && last_check_ != never) continue;
      if (is_new) warn_(fmt::format("{}: {}", interface.state.name, problem));
      present[id].push_back(std::move(problem));
    }
  }
  logged_ = std::move(present);
}

}  // namespace verip
