#include "defence/published/shared/prober.hpp"

#include <cassert>

namespace verip {
namespace {

constexpr std::size_t max_targets = 4;
constexpr int timeout_in_hop_delays = 6;  // For each hop of the probe's TTL.

std::optional<Address> in_family(const std::vector<Address>& addresses, Family family) {
  const auto found = std::ranges::find_if(addresses, [&](const Address& address) {
    return address.family() == family && !address.is_ipv6_link_local();
  });
  return found == addresses.end() ? std::nullopt : std::optional(*found);
}

}  // namespace

// A prefix's owner is as many hops from us as the neighbour's metric says, or fewer where links
// cost more than 1.
Prober::Probe Prober::plan(const Prefix& prefix, Metric claim) const {
  Probe probe{.ttl = claim.value()};
  if (const Manifest* manifest = context_.config().manifest.get()) {
    probe.owners = manifest->ownership().owners(prefix);
    for (const RouterId owner : probe.owners) {
      if (const auto link = manifest->link_with(owner, prefix)) {
        // Whichever end is nearest answers, for itself or because the TTL ends there.
        if (const auto end =
                in_family(manifest->link(*link).end_of(owner)->addresses, prefix.family()))
          probe.targets = {prefix.is_host() ? prefix.address() : *end};
        break;
      }
      const auto own = in_family(manifest->router(owner).addresses, prefix.family());
      if (own && !prefix.is_host() && probe.targets.size() < max_targets)
        probe.targets.push_back(*own);
    }
  }
  if (!probe.targets.empty()) return probe;
  // Guess the prefix's first host, which may lie one hop behind the owner.
  probe.is_guess = !prefix.is_host();
  probe.targets = {prefix.address().plus(probe.is_guess ? 1 : 0)};
  if (probe.is_guess) ++probe.ttl;
  return probe;
}

bool Prober::belongs_to_owner(const Probe& probe, const Address& address) const {
  return std::ranges::any_of(probe.owners, [&](RouterId owner) {
    const Manifest& manifest = context_.manifest();
    return std::ranges::count(manifest.router(owner).addresses, address) != 0 ||
           std::ranges::any_of(manifest.links_of(owner), [&](LinkId link) {
             return manifest.router_at(link, address) == owner;
           });
  });
}

bool Prober::send(const Neighbour& via, const Prefix& prefix, Metric claim, Done done) {
  if (probes_.size() == probe_ports_each) return false;
  std::uint16_t port = 0;
  do {
    port = static_cast<std::uint16_t>(first_port_ + next_port_++ % probe_ports_each);
  } while (probes_.contains(port));
  Probe& probe = probes_[port] = plan(prefix, claim);
  probe.via = via.id;
  probe.done = std::move(done);
  transmit(port, probe);
  return true;
}

void Prober::transmit(std::uint16_t port, Probe& probe) {
  assert(!probe.targets.empty());
  probe.deadline = context_.now() + timeout_in_hop_delays * probe.ttl * hop_delay_;
  context_.wake_by(probe.deadline);
  const Neighbour* via = context_.links().neighbours().find(probe.via);
  // The guess for the default route is 0.0.0.1 or ::1, which cannot be probed.
  if (via && probe.targets.back().plus(~0U) != Address::unspecified(probe.targets.back().family()))
    context_.send_probe(*via, probe.targets.back(), port, probe.ttl);
}

void Prober::receive(const IcmpError& error) {
  const auto found = probes_.find(error.destination_port);
  if (found == probes_.end() || found->second.targets.back() != error.destination) return;
  ProbeResult result = error.kind == IcmpError::Kind::time_exceeded ? ProbeResult::ttl_exceeded
                                                                    : ProbeResult::unreachable;
  if (error.kind == IcmpError::Kind::port_unreachable ||
      belongs_to_owner(found->second, error.reporter))
    result = ProbeResult::arrived;
  finish(found->first, {result, error.reporter});
}

void Prober::finish(std::uint16_t port, Report report) {
  Probe& probe = probes_.at(port);
  if (report.result != ProbeResult::arrived && probe.targets.size() > 1) {
    probe.targets.pop_back();
    transmit(port, probe);
    return;
  }
  if (probe.is_guess &&
      (report.result == ProbeResult::timed_out || report.result == ProbeResult::unreachable))
    report.result = ProbeResult::unknown;
  probes_.extract(port).mapped().done(report);
}

void Prober::advance() {
  std::vector<std::uint16_t> silent;
  for (const auto& [port, probe] : probes_) {
    if (probe.deadline <= context_.now()) {
      silent.push_back(port);
    } else {
      context_.wake_by(probe.deadline);
    }
  }
  for (const std::uint16_t port : silent) finish(port, {ProbeResult::timed_out});
}

}  // namespace verip
