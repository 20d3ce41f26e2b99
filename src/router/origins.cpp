#include "router/origins.hpp"

#include "base/format.hpp"

namespace verip {
namespace {

// Connected routes are taken from the interfaces' addresses instead.
bool can_be_advertised(const KernelRoute& route) {
  if (route.preference == KernelRoute::Preference::last_resort ||
      route.protocol == raw(RouteSource::connected))
    return false;
  const Address address = route.prefix.address();
  const bool is_reserved = address.is_ipv4() && address.ipv4_value() >> 28 == 0xF;  // Class E.
  return !address.is_loopback() && !address.is_multicast() && !address.is_ipv6_link_local() &&
         !is_reserved;
}

}  // namespace

std::optional<wire::Entry> Origins::redistributed(PolicySubject subject) const {
  const Prefix prefix = subject.entry.prefix;
  for (const Redistribution& rule : core_.config.redistribute) {
    if (!rule.sources.test(raw(subject.source)) ||
        rule.family.value_or(prefix.family()) != prefix.family())
      continue;
    subject.entry = {.prefix = prefix, .tag = rule.tag, .metric = rule.metric};
    if (apply_policy(rule.policy, subject) && subject.entry.metric.is_finite())
      return subject.entry;
  }
  return std::nullopt;
}

void Origins::update_configured() {
  ++generation_;
  std::vector<Key> present;
  for (const wire::Entry& entry : core_.config.originate)
    set(present.emplace_back(Key{entry.prefix, from_configuration}), entry);
  erase_outdated(configured_, std::move(present));
}

void Origins::update_connected(const Interface& interface) {
  ++generation_;
  const InterfaceState& state = interface.state;
  std::vector<Key> present;
  for (const InterfaceAddress& address : state.addresses) {
    if (!state.up || !is_routable(address)) continue;
    const bool runs_rip = core_.config.config_for(state.name, address.local) != nullptr;
    // With peer addressing, our own address lies outside the subnet and needs a host route.
    for (const Prefix& prefix : {address.subnet, Prefix::host(address.local)}) {
      const wire::Entry own{.prefix = prefix, .metric = Metric::connected()};
      const auto entry =
          runs_rip ? own
                   : redistributed(
                         {.entry = own, .source = RouteSource::connected, .interface = state.name});
      if (entry) set(present.emplace_back(Key{prefix, from_connected, raw(state.id)}), *entry);
      if (address.subnet.contains(address.local)) break;
    }
  }
  erase_outdated(connected_[state.id], std::move(present));
  if (connected_[state.id].empty()) connected_.erase(state.id);
}

void Origins::update_summaries(const std::map<Prefix, Metric>& summaries) {
  ++generation_;
  std::vector<Key> present;
  for (const auto& [prefix, metric] : summaries)
    set(present.emplace_back(Key{prefix, from_summary}), {.prefix = prefix, .metric = metric});
  erase_outdated(summaries_, std::move(present));
}

void Origins::erase_outdated(std::vector<Key>& previous, std::vector<Key> present) {
  for (const Key& key : std::exchange(previous, std::move(present))) {
    const auto found = origins_.find(key);
    if (found != origins_.end() && found->second.generation != generation_) erase(key);
  }
}

Origins::Key Origins::key_of(const KernelRoute& route) {
  const bool is_preferred = route.preference == KernelRoute::Preference::preferred;
  return {route.prefix, is_preferred ? from_kernel(route.protocol) : from_backup(route.protocol),
          route.priority};
}

void Origins::add_kernel_route(const KernelRoute& route) {
  const Key key = key_of(route);
  const Interface* interface = links_.find(route.interface);
  const PolicySubject subject{
      .entry = {route.prefix},
      .source = id_at<RouteSource>(route.protocol),
      .gateway = route.gateway,
      .interface = interface ? std::string_view(interface->state.name) : std::string_view()};
  const auto entry = can_be_advertised(route) ? redistributed(subject) : std::nullopt;
  if (!entry) {
    erase(key);
  } else if (origins_.contains(key) || kernel_route_count_ < core_.config.limits.redistributed) {
    set(key, *entry);
  } else {
    ++core_.counters.drops[raw(wire::DropReason::route_limit)];
    core_.warn_rate_limited([&] {
      return fmt::format("{} is not redistributed: the limit of {} is reached", route.prefix,
                         kernel_route_count_);
    });
  }
}

void Origins::remove_kernel_route(const KernelRoute& route) { erase(key_of(route)); }

void Origins::replace_kernel_routes(const std::function<void()>& list) {
  ++generation_;
  list();
  std::vector<Key> gone;
  for (const auto& [key, origin] : origins_) {
    if (is_redistributed(key.source) && origin.generation != generation_) gone.push_back(key);
  }
  for (const Key& key : gone) erase(key);
}

void Origins::set(const Key& key, const wire::Entry& entry) {
  const auto [found, is_new] = origins_.try_emplace(key);
  const Origin before = std::exchange(found->second, {entry.metric, entry.tag, generation_});
  if (is_new && is_redistributed(key.source)) ++kernel_route_count_;
  if (before.metric != entry.metric || before.tag != entry.tag) publish(key);
}

void Origins::erase(const Key& key) {
  if (origins_.erase(key) == 0) return;
  if (is_redistributed(key.source)) --kernel_route_count_;
  publish(key);
}

void Origins::publish(const Key& key) {
  wire::Entry best{.prefix = key.prefix};
  for (auto other = origins_.lower_bound({key.prefix, key.source}); other != origins_.end();
       ++other) {
    if (other->first.prefix != key.prefix || other->first.source != key.source) break;
    if (other->second.metric < best.metric)
      best = {key.prefix, {}, other->second.tag, other->second.metric};
  }
  if (best.metric.is_finite()) {
    decision_.originate(key.source, best);
  } else {
    decision_.retract(key.source, key.prefix);
  }
}

}  // namespace verip
