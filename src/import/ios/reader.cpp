// The last pass for FRR, Quagga and Cisco IOS. Each RIP process becomes [[interface]] entries: one
// for each interface with settings of its own, then one for the rest of the process's networks.
#include <algorithm>
#include <cassert>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "import/dialect.hpp"
#include "import/ios/bfd.hpp"
#include "import/ios/settings.hpp"

namespace verip::importer {
namespace {

// "GigabitEthernet0/1" becomes "Gi0-1".
std::string linux_name_for(std::string name) {
  if (is_linux_interface_name(name)) return name;
  const std::size_t digits = name.find_first_of("0123456789");
  if (digits != std::string::npos && digits > 2) name.erase(2, digits - 2);
  std::ranges::replace_if(
      name, [](unsigned char c) { return c >= 0x80 || (std::isalnum(c) == 0 && c != '.'); }, '-');
  return name.substr(0, max_interface_name);
}

std::set<Address> in_no_subnet(std::set<Address> neighbours,
                               const std::vector<InterfaceAddress>& addresses) {
  for (const InterfaceAddress& item : addresses) {
    auto next = neighbours.lower_bound(item.subnet.address());
    while (next != neighbours.end() && item.subnet.contains(*next)) next = neighbours.erase(next);
  }
  return neighbours;
}

class ProcessTranslator {
 public:
  ProcessTranslator(const Blocks& blocks, const Interfaces& interfaces,
                    const ProcessSettings& process, Draft& draft)
      : blocks_(blocks),
        interfaces_(interfaces),
        process_(process),
        draft_(draft),
        bfd_(blocks, process, draft),
        stray_neighbours_(in_no_subnet(process.neighbours, draft.addresses)) {}

  void translate() {
    const std::size_t entries_before = draft_.entries.size();
    for (const auto& [prefix, origin] : process_.originated) draft_.originate(origin, prefix);
    std::map<std::string, SourceLine> named = process_.named_interfaces;
    for (const auto& [name, settings] : interfaces_) {
      const FamilySettings& own = settings.of(process_.family);
      if (!own.lines.empty() || has_link_settings(settings)) named[name] = settings.origin;
      has_interface_defaults_ = has_interface_defaults_ || own.default_route;
    }
    // Unnumbered interfaces go first, or the entry for the lender's subnet could select them.
    for (const bool unnumbered : {true, false}) {
      for (const auto& [name, origin] : named) {
        if (is_unnumbered(settings_of(name)) == unnumbered) add_interface(name, origin);
      }
    }
    if (!process_.networks.empty()) add_other_networks();
    bfd_.finish();
    note_process(draft_.entries.size() != entries_before);
    for (const auto& [source, line] : process_.redistributed) redistribute(source, line);
  }

 private:
  bool is_cisco() const { return draft_.dialect == Dialect::cisco; }

  bool is_unnumbered(const InterfaceSettings& settings) const {
    return process_.family == Family::ipv4 && !settings.lender.empty();
  }

  // True if the interface needs an entry of its own, even without a RIP command in its block.
  bool has_link_settings(const InterfaceSettings& settings) const {
    const bool may_have_bfd = process_.bfd_everywhere || !process_.bfd_neighbours.empty();
    const bool has_own_neighbours = process_.accepts_any_source && !process_.neighbours.empty();
    return is_unnumbered(settings) || (has_own_neighbours && !settings.addresses.empty()) ||
           (may_have_bfd && (settings.bfd_interval || settings.bfd_profile));
  }

  void note_process(bool has_interfaces) {
    // With VRFs, Cisco's process is often only the frame for its address families.
    const bool is_frame = is_cisco() && draft_.vrf.empty() &&
                          blocks_.families_of_other_vrfs.contains(process_.family);
    if (!has_interfaces && !is_frame)
      draft_.note(process_.origin, "this process runs on no interface");
    if (has_interfaces && is_cisco() && process_.family == Family::ipv4 &&
        !process_.has_own_timers) {
      draft_.note(process_.origin,
                  "Cisco's default hold-down is left off, as it delays failover; for it, set "
                  "holddown = 180 in [timers]");
    }
  }

  const InterfaceSettings& settings_of(const std::string& name) const {
    const auto found = interfaces_.find(name);
    return found == interfaces_.end() ? no_settings_ : found->second;
  }

  bool is_in_other_vrf(const std::string& name) const {
    return blocks_.interfaces.contains(name) && !interfaces_.contains(name);
  }

  std::vector<InterfaceAddress> addresses_of(const std::string& name) const {
    std::vector<InterfaceAddress> addresses = settings_of(name).addresses;
    std::erase_if(addresses,
                  [&](const auto& item) { return item.address.family() != process_.family; });
    return addresses;
  }

  InterfaceDraft common_entry(const SourceLine& origin) const {
    return {.origin = origin,
            .family = process_.family,
            .passive = process_.passive_by_default,
            .neighbours = {process_.neighbours.begin(), process_.neighbours.end()},
            .horizon = process_.horizon,
            .send = process_.send,
            .receive = process_.receive,
            .auto_summary = process_.auto_summary,
            .summaries = {process_.aggregates.begin(), process_.aggregates.end()},
            .timers = process_.timers};
  }

  void add_other_networks() {
    InterfaceDraft entry = common_entry(process_.origin);
    entry.networks.assign(process_.networks.begin(), process_.networks.end());
    if (process_.accepts_any_source) {
      // On an unnumbered interface, veripd sends to every listed neighbour.
      entry.unnumbered = process_.neighbours.empty();
      draft_.note(
          *process_.accepts_any_source,
          fmt::format(
              "carried over as `unnumbered`{}; a sender outside the subnet must be on the link",
              entry.unnumbered ? "" : " for the interfaces in this file"));
    }
    add_policies(entry, "", {});
    draft_.add_entry(std::move(entry));
  }

  bool is_in_networks(const Address& address) const {
    return std::ranges::any_of(process_.networks,
                               [&](const Prefix& network) { return network.contains(address); });
  }

  // The neighbours in the interface's subnets. If it is unnumbered or its subnets are unknown, also
  // those in no subnet.
  std::vector<Address> neighbours_on(const std::string& name, bool unnumbered) const {
    const std::vector<InterfaceAddress> own = addresses_of(name);
    std::vector<Address> neighbours;
    for (const Address& neighbour : process_.neighbours) {
      const auto holds_it = [&](const InterfaceAddress& item) {
        return item.subnet.contains(neighbour);
      };
      if (std::ranges::any_of(own, holds_it) ||
          ((unnumbered || own.empty()) && stray_neighbours_.contains(neighbour)))
        neighbours.push_back(neighbour);
    }
    return neighbours;
  }

  // Cisco runs RIP on an unnumbered interface if a network holds the lender's primary address.
  // veripd finds an interface without an address only by its name.
  bool select_unnumbered(InterfaceDraft& entry, const std::string& name) {
    const std::vector<InterfaceAddress> lent = addresses_of(settings_of(name).lender);
    const auto primary = std::ranges::find_if(
        lent, [](const auto& item) { return !item.origin.text.ends_with("secondary"); });
    entry.name = linux_name_for(name);
    std::string advice =
        "the files do not give the address that it borrows, so RIP runs there once it has a /32 in "
        "`network`";
    if (primary == lent.end()) {
      entry.networks.assign(process_.networks.begin(), process_.networks.end());
    } else if (is_in_networks(primary->address)) {
      advice = fmt::format("give it {}/32, or it borrows the loopback's address", primary->address);
    } else {
      return false;
    }
    draft_.note(entry.origin,
                fmt::format("rename the [[interface]] {} to this interface's Linux name; {}",
                            in_quotes(entry.name), advice));
    return true;
  }

  // False if RIP does not run on the interface. Cisco's names mean nothing on Linux, so its
  // interfaces are selected by their subnets where the file gives them.
  bool select(InterfaceDraft& entry, const std::string& name) {
    const InterfaceSettings& settings = settings_of(name);
    const bool is_whole =
        process_.enabled_interfaces.contains(name) || settings.of(process_.family).enabled;
    if (is_in_other_vrf(name) || (!is_whole && process_.networks.empty())) return false;
    if (is_unnumbered(settings)) return select_unnumbered(entry, name);
    const std::vector<InterfaceAddress> addresses = addresses_of(name);
    if (is_cisco() && !addresses.empty()) {
      for (const InterfaceAddress& item : addresses) {
        if (is_whole || is_in_networks(item.address)) entry.networks.push_back(item.subnet);
      }
      return !entry.networks.empty();
    }
    entry.name = linux_name_for(name);
    if (!is_whole) entry.networks.assign(process_.networks.begin(), process_.networks.end());
    if (is_cisco() || entry.name != name) {
      draft_.note(entry.origin,
                  fmt::format("rename the [[interface]] {} to this interface's Linux name",
                              in_quotes(entry.name)));
    }
    return true;
  }

  void add_interface(const std::string& name, const SourceLine& origin) {
    const InterfaceSettings& settings = settings_of(name);
    const FamilySettings& own = settings.of(process_.family);
    InterfaceDraft entry = common_entry(origin);
    if (!select(entry, name)) {
      const std::string why =
          fmt::format("RIP does not run on {}{}", in_quotes(name),
                      draft_.rip_vrfs.size() > 1 ? " in " + vrf_title(draft_.vrf) : "");
      for (const SourceLine& line : own.lines) draft_.note(line, why);
      if (const auto line = process_.named_interfaces.find(name);
          line != process_.named_interfaces.end())
        draft_.note(line->second, why);
      return;
    }
    if (const auto passive = process_.passive.find(name); passive != process_.passive.end())
      entry.passive = passive->second;
    entry.horizon = own.horizon.value_or(entry.horizon);
    entry.cost = own.cost;
    std::ranges::copy(own.summaries, std::back_inserter(entry.summaries));
    if (process_.family == Family::ipv4) {
      entry.send = settings.send.value_or(entry.send);
      entry.receive = settings.receive.value_or(entry.receive);
      entry.broadcast = settings.broadcast;
      entry.demand_circuit = settings.triggered;
      entry.timers.update = settings.update.value_or(entry.timers.update);
      add_keys(entry, settings);
      add_link_settings(entry, name);
    }
    add_policies(entry, name, own);
    draft_.add_entry(std::move(entry));
  }

  void add_link_settings(InterfaceDraft& entry, const std::string& name) {
    const InterfaceSettings& settings = settings_of(name);
    entry.unnumbered = is_unnumbered(settings) || process_.accepts_any_source;
    const std::vector<Address> neighbours = neighbours_on(name, entry.unnumbered);
    if (entry.unnumbered) {
      draft_.listed_values += entry.neighbours.size() - neighbours.size();  // To bound the work.
      entry.neighbours = neighbours;
    }
    entry.bfd = bfd_.translate(settings, neighbours);
  }

  void add_keys(InterfaceDraft& entry, const InterfaceSettings& settings) {
    const SourceLine& origin = settings.authentication;
    const bool has_secret = !settings.secret.empty() || !settings.key_chain.empty();
    if (!settings.authentication_unread && (!has_secret || (!settings.mode && !is_cisco()))) {
      if (settings.mode || has_secret)
        draft_.note(origin, "authentication needs both a mode and a secret, so there is none here");
      return;
    }
    if (!settings.secret.empty()) entry.keys = {{.origin = origin, .secret = settings.secret}};
    if (const auto chain = blocks_.key_chains.find(settings.key_chain);
        chain != blocks_.key_chains.end())
      entry.keys = read_key_chain(chain->second.lines, draft_);
    if (entry.keys.empty() || settings.authentication_unread) {
      draft_.note(origin,
                  "its keys are unknown, so nothing is sent or heard here until you add them");
      entry.keys.clear();
      entry.silence();
    }
    for (KeyDraft& key : entry.keys) {
      key.algorithm = settings.mode.value_or(wire::Algorithm::password);
      key.md5_length_20 = settings.md5_length_20;
    }
  }

  void add_policies(InterfaceDraft& entry, const std::string& name, const FamilySettings& own) {
    // Lists come before route maps, whatever the order of their lines.
    for (const FilterKind kind :
         {FilterKind::access_list, FilterKind::prefix_list, FilterKind::route_map}) {
      for (const AppliedFilter& applied : process_.filters) {
        if (applied.filter.kind != kind ||
            (!applied.interface.empty() && applied.interface != name))
          continue;
        if (!translated_.contains(&applied)) translated_[&applied] = policy_of(applied);
        if (const auto& policy = translated_[&applied])
          (applied.direction == Direction::in ? entry.imports : entry.exports).push_back(*policy);
      }
    }
    add_offsets(entry.imports, name, Direction::in);
    add_offsets(entry.exports, name, Direction::out);
    if (has_interface_defaults_) confine_default_route(entry, own);
  }

  std::optional<std::string> policy_of(const AppliedFilter& applied) {
    if (applied.filter.name.empty()) return draft_.policies.deny_all();
    if (applied.filter.kind == FilterKind::route_map) {
      const RouteMapUse use{process_.family, [](const std::string& name) {
                              return Match::on("interface", {linux_name_for(name)});
                            }};
      if (auto policy = translate_route_map(blocks_.filters, applied.filter.name, use, draft_))
        return policy;
    } else if (const auto list = translate_list(
                   blocks_.filters, applied.filter,
                   is_cisco() ? Extended::neighbour_and_network : Extended::network_and_mask,
                   draft_)) {
      return list->policy;
    }
    draft_.note(applied.origin, fmt::format("{} is not defined, so it filters nothing, as before",
                                            in_quotes(applied.filter.name)));
    return std::nullopt;
  }

  Rule offset_rule(const OffsetList& list, Direction direction) {
    Rule rule{is_cisco() ? Match() : Match::nothing()};
    if (const auto translated =
            translate_list(blocks_.filters, {FilterKind::access_list, process_.family, list.list},
                           Extended::network_and_mask, draft_)) {
      rule.match = Match::on("permitted_by", {translated->policy});
    } else if (!is_cisco() || list.list != "0") {
      draft_.note(list.origin, fmt::format("{} is not defined, so it fits {} route, as it did",
                                           in_quotes(list.list), is_cisco() ? "every" : "no"));
    }
    // FRR's inbound offset replaces the cost of the hop, which veripd always adds.
    const bool includes_hop = !is_cisco() && direction == Direction::in && list.offset > 0;
    rule.effects.add_metric = list.offset - (includes_hop ? 1 : 0);
    return rule;
  }

  void add_offsets(std::vector<std::string>& policies, const std::string& name,
                   Direction direction) {
    Policy policy{.otherwise = Action::permit};
    for (const std::string& interface : {name, std::string()}) {
      const auto list = process_.offsets.find({interface, direction});
      if (list == process_.offsets.end()) continue;
      policy.rules.push_back(offset_rule(list->second, direction));
      // Only Cisco falls back to the global offset list when the interface's list does not match.
      if (!is_cisco() || interface.empty()) break;
    }
    if (policy.rules.empty()) return;
    policies.push_back(
        draft_.policies.add(direction == Direction::in ? "offset-in" : "offset-out", policy));
  }

  // Cisco's RIPng originates the default route by interface; veripd does so for the whole router.
  void confine_default_route(InterfaceDraft& entry, const FamilySettings& own) {
    const Prefix everything = Prefix::everything(process_.family);
    const Match is_default = Match::on("prefix", {everything.to_string()});
    if (!own.default_route) {
      entry.exports.push_back(
          draft_.policies.add("no-default", {{{is_default, Action::deny}}, Action::permit}));
      return;
    }
    draft_.originate(entry.origin, everything);
    Rule rule{is_default};
    if (own.default_route != Metric(1)) rule.effects.add_metric = own.default_route->value() - 1;
    if (!own.only_default_route && !rule.effects.any()) return;
    entry.exports.push_back(draft_.policies.add(
        "default-route", {{rule}, own.only_default_route ? Action::deny : Action::permit}));
  }

  Match routes_through(const std::string& source, const std::string& written) const {
    if (!is_cisco()) return Match::on("interface", {linux_name_for(written)});
    std::vector<std::string> subnets;
    for (const InterfaceAddress& item : addresses_of(full_interface_name(written, draft_.dialect)))
      subnets.push_back(item.subnet.to_string());
    if (source != "connected" || subnets.empty())
      throw Unsupported("this is carried over only for connected subnets that the files give");
    return Match::on("prefix", std::move(subnets));
  }

  void redistribute(const std::string& source, const RedistributeLine& line) {
    Redistribution added{source, process_.family};
    const auto metric =
        line.metric || source == "connected" ? line.metric : process_.default_metric;
    if (metric >= infinite_metric) {
      draft_.note(line.origin, "its metric means unreachable, so nothing is redistributed");
      return;
    }
    if (!metric && is_cisco() && source != "connected" && source != "static") {
      if (line.route_map.empty()) {
        draft_.note(line.origin,
                    "without a metric Cisco advertises none of these; nor will veripd");
        return;
      }
      draft_.note(line.origin, "routes that the map gives no metric now have metric 1");
    }
    added.metric = Metric(std::max<std::int64_t>(metric.value_or(1), 1));
    if (!line.route_map.empty()) {
      const RouteMapUse use{process_.family,
                            [&](const std::string& name) { return routes_through(source, name); }};
      const auto policy = translate_route_map(blocks_.filters, line.route_map, use, draft_);
      if (!policy) {
        draft_.note(line.origin, "its route map is not defined, so nothing is redistributed");
        return;
      }
      added.policy = *policy;
    }
    if (source == "kernel")
      draft_.note(line.origin, "carried over; it now includes other daemons' kernel routes");
    if (source == "static") add_static_routes();
    draft_.redistributions.push_back(std::move(added));
  }

  void add_static_routes() {
    for (Line line : blocks_.static_routes) {
      draft_.try_read(line.origin(), [&] {
        const Prefix prefix = line.address_in_subnet().second;
        if (prefix.family() != process_.family) return;
        draft_.static_routes.erase(prefix);
        if (line.is_negated()) return;
        draft_.static_routes.insert(prefix);
        draft_.note(line.origin(),
                    "veripd installs no static route; it advertises this once the kernel has it");
      });
    }
  }

  const Blocks& blocks_;
  const Interfaces& interfaces_;
  const ProcessSettings& process_;
  Draft& draft_;
  BfdTranslator bfd_;
  std::set<Address> stray_neighbours_;
  InterfaceSettings no_settings_;
  std::map<const AppliedFilter*, std::optional<std::string>> translated_;
  bool has_interface_defaults_ = false;
};

// veripd has one ECMP limit and one distance for RIP and RIPng together; the first process wins.
void set_router_wide(const std::vector<ProcessSettings>& processes, Draft& draft) {
  const ProcessSettings& first = processes.front();
  draft.ecmp = first.paths;
  if (first.distance == never_install_distance) {
    draft.kernel.set("install", false);
  } else if (first.distance) {
    draft.kernel.set("priority", *first.distance);
  }
  const ProcessSettings& last = processes.back();
  if (last.paths != first.paths || last.distance != first.distance)
    draft.note(last.origin, "RIPng takes the number of equal paths and the distance from RIP");
}

// The interfaces that are, or may be, in the draft's VRF.
Interfaces read_own_interfaces(const Blocks& blocks, Draft& draft) {
  Interfaces interfaces;
  for (const auto& [name, block] : blocks.interfaces) {
    const std::string vrf = block.vrf.value_or(draft.vrf);
    if (vrf == draft.vrf) {
      interfaces[name] = read_interface_block(name, block, draft);
    } else if (!draft.rip_vrfs.contains(vrf)) {
      const InterfaceSettings settings = read_interface_block(name, block, draft);
      for (const Family family : {Family::ipv4, Family::ipv6}) {
        for (const SourceLine& line : settings.of(family).lines)
          draft.note(line, "there is no RIP process in " + vrf_title(vrf));
      }
    }
  }
  return interfaces;
}

}  // namespace

void read_ios_style(const std::vector<TextFile>& files, Draft& draft) {
  assert(draft.dialect != Dialect::bird);
  Blocks blocks = read_blocks(files, draft);
  const Interfaces interfaces = read_own_interfaces(blocks, draft);
  for (const auto& [name, settings] : interfaces) {
    if (!settings.is_shut_down)
      std::ranges::copy(settings.addresses, std::back_inserter(draft.addresses));
    // Enabling RIPng on an interface starts its process.
    if (settings.ripng.enabled) blocks.processes.try_emplace(Family::ipv6, Block{settings.origin});
  }

  std::vector<ProcessSettings> processes;
  for (const Family family : {Family::ipv4, Family::ipv6}) {
    if (const auto block = blocks.processes.find(family); block != blocks.processes.end()) {
      processes.push_back(read_process(block->second, family, draft));
      ProcessTranslator(blocks, interfaces, processes.back(), draft).translate();
      continue;
    }
    for (const auto& [name, settings] : interfaces) {
      if (!blocks.interfaces.at(name).vrf && blocks.families_of_other_vrfs.contains(family))
        continue;
      for (const SourceLine& line : settings.of(family).lines)
        draft.note(line, "there is no RIP process for this address family");
    }
  }
  if (!processes.empty()) set_router_wide(processes, draft);
}

}  // namespace verip::importer
