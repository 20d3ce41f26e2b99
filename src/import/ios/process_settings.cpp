#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "import/ios/bfd.hpp"
#include "import/ios/settings.hpp"
#include "wire/rip.hpp"

namespace verip::importer {
namespace {

template <typename T>
void set_membership(std::set<T>& set, const T& item, const Line& line) {
  if (line.is_negated()) {
    set.erase(item);
  } else {
    set.insert(item);
  }
}

ProcessSettings default_process(Dialect dialect, Family family) {
  ProcessSettings process{.family = family, .receive = both_versions};
  if (dialect != Dialect::cisco) return process;
  process.paths = 4;
  if (family == Family::ipv6) return process;
  process.send = only_version_1;
  process.auto_summary = true;
  process.timers.garbage = 60;  // Flushed at 240 s, invalid at 180 s.
  return process;
}

class ProcessReader {
 public:
  ProcessReader(Family family, Draft& draft)
      : defaults_(default_process(draft.dialect, family)), process_(defaults_), draft_(draft) {}

  ProcessSettings read(const Block& block) {
    process_.origin = block.origin;
    for (Line line : block.lines) {
      draft_.try_read(line.origin(), [&] {
        if (!read_routes_line(line) && !read_protocol_line(line) && !read_link_line(line))
          refuse(line);
        if (!line.at_end() && !line.is_negated())
          draft_.note(line.origin(), fmt::format("carried over up to {}", in_quotes(line.peek())));
      });
    }
    return std::move(process_);
  }

 private:
  bool is_cisco() const { return draft_.dialect == Dialect::cisco; }

  bool read_routes_line(Line& line) {
    if (line.consume("net[work]")) {
      read_network(line);
    } else if (line.consume("red[istribute]")) {
      read_redistribute(line);
    } else if (line.consume("default-i[nformation] o[riginate]")) {
      if (line.starts_with("route-map") || line.starts_with("on-passive"))
        throw Unsupported("veripd originates no route on a condition, so this line adds none");
      originate(line, Prefix::everything(process_.family));
    } else if (line.consume("route")) {
      originate(line, own_prefix(line));
    } else if (line.consume("aggregate-address")) {
      set_membership(process_.aggregates, own_prefix(line), line);
    } else if (line.consume("default-m[etric]")) {
      process_.default_metric = optional_number(line, 0, UINT32_MAX);
    } else if (line.consume("distribute[-list]") || line.consume("ipv6 distribute-list")) {
      read_distribute_list(line);
    } else if (line.consume("route-map")) {
      apply(line, {FilterKind::route_map, Family::ipv4, line.word("a route map")});
    } else if (line.consume("off[set-list]")) {
      read_offset_list(line);
    } else {
      return false;
    }
    return true;
  }

  bool read_protocol_line(Line& line) {
    if (line.consume("v[ersion]")) {
      read_version(line);
    } else if (line.consume("nei[ghbor]")) {
      read_neighbour(line);
    } else if (line.consume("pas[sive-interface]")) {
      read_passive(line);
    } else if (line.consume("tim[ers]")) {
      read_timers(line);
    } else if (line.consume("au[to-summary]")) {
      process_.auto_summary = !line.is_negated();
    } else if (line.consume("allow-ecmp")) {
      process_.paths = line.at_end() ? max_ecmp : std::min(line.number(1, 255), max_ecmp);
      if (line.is_negated()) process_.paths = 1;
    } else if (line.consume("max[imum-paths]")) {
      process_.paths = optional_number(line, 1, max_ecmp).value_or(defaults_.paths);
    } else if (line.consume("distance")) {
      read_distance(line);
    } else if (line.consume("split-horizon")) {
      process_.horizon = line.is_negated() ? SplitHorizon::off : SplitHorizon::simple;
    } else if (line.consume("poison-reverse")) {
      process_.horizon = line.is_negated() ? SplitHorizon::simple : SplitHorizon::poisoned_reverse;
    } else {
      return false;
    }
    return true;
  }

  // Neither Cisco nor FRR has these for RIPng.
  bool read_link_line(Line& line) {
    if (process_.family != Family::ipv4) return false;
    if (line.consume("validate[-update-source]")) {
      process_.accepts_any_source = line.is_negated() ? std::optional(line.origin()) : std::nullopt;
    } else if (line.consume("bfd all[-interfaces]")) {
      process_.bfd_everywhere = line.is_negated() ? std::nullopt : std::optional(line.origin());
    } else if (line.consume("bfd default-profile")) {
      process_.bfd_profile = read_bfd_profile_name(line);
    } else {
      return false;
    }
    return true;
  }

  [[noreturn]] static void refuse(const Line& line) {
    if (line.starts_with("output-delay"))
      throw Unsupported("set packets_per_second on the interfaces instead");
    throw Unsupported("veripd has no counterpart, or the line is misspelt");
  }

  static std::optional<std::int64_t> optional_number(Line& line, std::int64_t low,
                                                     std::int64_t high) {
    if (line.is_negated()) return std::nullopt;
    return line.number(low, high);
  }

  void require_family(Family family) const {
    if (family != process_.family) throw Unsupported("this is of the other address family");
  }

  Prefix own_prefix(Line& line) const {
    const Prefix prefix = line.address_in_subnet().second;
    require_family(prefix.family());
    return prefix;
  }

  std::string interface(Line& line) {
    std::string name = read_interface_name(line, draft_.dialect);
    process_.named_interfaces.emplace(name, line.origin());
    return name;
  }

  void originate(const Line& line, const Prefix& prefix) {
    process_.originated[prefix] = line.origin();
    if (line.is_negated()) process_.originated.erase(prefix);
  }

  void read_network(Line& line) {
    const std::string_view first = line.peek();
    const bool is_numeric = first.find_first_not_of("0123456789./") == std::string_view::npos;
    if (Address::parse(first)) {
      read_classful_network(line);
    } else if (is_numeric || first.find(':') != std::string_view::npos || Prefix::parse(first)) {
      set_membership(process_.networks, own_prefix(line), line);
    } else {
      set_membership(process_.enabled_interfaces, interface(line), line);
    }
  }

  void read_classful_network(Line& line) {
    const Address address = line.address();
    require_family(address.family());
    if (!address.is_ipv4()) throw Unsupported("the prefix has no length");
    const Prefix network = address.is_unspecified() ? Prefix() : wire::classful_network(address);
    if (!is_cisco() && !line.is_negated()) {
      draft_.note(
          line.origin(),
          fmt::format("read as {}; FRR and Quagga take it for an interface's name", network));
    }
    set_membership(process_.networks, network, line);
  }

  void read_neighbour(Line& line) {
    const Address address = line.address();
    require_family(address.family());
    if (address.is_unspecified() || address.is_multicast() || address.is_loopback())
      throw Unsupported("this cannot be a neighbour's address");
    const bool has_bfd = address.is_ipv4() && line.consume("bfd");
    if (line.is_negated()) process_.bfd_neighbours.erase(address);
    if (has_bfd && line.is_negated()) return;
    if (has_bfd) process_.bfd_neighbours[address] = line.origin();
    set_membership(process_.neighbours, address, line);
  }

  void read_passive(Line& line) {
    if (line.consume("def[ault]")) {
      process_.passive_by_default = !line.is_negated();
      process_.passive.clear();
    } else {
      process_.passive[interface(line)] = !line.is_negated();
    }
  }

  void read_version(Line& line) {
    const auto version = optional_number(line, 1, 2);
    const Versions chosen{version == 1, version == 2};
    process_.send = version ? chosen : defaults_.send;
    process_.receive = version ? chosen : defaults_.receive;
  }

  // FRR: update, timeout, garbage. Cisco: update, invalid, hold-down, and flush, which for IPv4
  // counts from the last update.
  void read_timers(Line& line) {
    line.consume("b[asic]");
    if (line.is_negated()) {
      process_.timers = defaults_.timers;
      process_.has_own_timers = false;
      return;
    }
    TimerSeconds timers{line.number(1, longest_timer), line.number(1, longest_timer),
                        line.number(0, longest_timer)};
    if (!line.at_end()) {
      timers.holddown = timers.garbage;
      timers.garbage = line.number(1, longest_timer);
      if (process_.family == Family::ipv4) timers.garbage -= timers.timeout;
    }
    if (timers.garbage < 1) {
      timers.garbage = timers.update;
      draft_.note(line.origin(), "this leaves no garbage time; it becomes one update time");
    }
    if (timers.timeout <= timers.update)
      throw Unsupported(
          "veripd needs a timeout above the update time, so the timers stay as they were");
    if (timers.holddown > timers.garbage)
      draft_.note(line.origin(),
                  "carried over, but veripd's hold-down does not end when the route is flushed");
    process_.timers = timers;
    process_.has_own_timers = true;
  }

  void read_distance(Line& line) {
    const auto distance = optional_number(line, 1, 255);
    if (!line.at_end()) throw Unsupported("veripd has no distance by neighbour or prefix");
    process_.distance = distance;
    if (distance && *distance < never_install_distance) {
      draft_.note(line.origin(),
                  "carried over as the priority of kernel routes, which ranks them only there");
    }
  }

  void read_redistribute(Line& line) {
    const std::string source = read_route_source(line);
    if (source == "rip")
      throw Unsupported("veripd runs one process, which passes on its own routes");
    if (line.is_negated()) {
      process_.redistributed.erase(source);
      return;
    }
    RedistributeLine settings{line.origin()};
    while (!line.at_end()) {
      if (line.consume("met[ric]")) {
        settings.metric = line.consume("transparent") ? 1 : line.number(0, UINT32_MAX);
      } else if (line.consume("route-map")) {
        settings.route_map = line.word("a route map");
      } else if (!parse_integer(line.word("an option"))) {  // A number names the other process.
        draft_.note(line.origin(), "carried over, but of its options only metric and route-map");
      }
    }
    if (line.origin().text.find("transparent") != std::string::npos)
      draft_.note(line.origin(), "the other protocol's metric is not known; 1 is used");
    process_.redistributed[source] = std::move(settings);
  }

  static Direction read_direction(Line& line) {
    if (line.consume("in")) return Direction::in;
    if (!line.consume("out")) line.fail_expecting("in or out");
    return Direction::out;
  }

  void read_distribute_list(Line& line) {
    FilterName filter{FilterKind::access_list, process_.family};
    if (line.consume("prefix[-list]")) filter.kind = FilterKind::prefix_list;
    if (line.consume("route-map")) filter = {FilterKind::route_map};
    if (!line.starts_with("gateway")) filter.name = line.word("a list");
    if (line.consume("gateway")) {
      line.word("a prefix list");
      filter.name.clear();
      draft_.note(line.origin(),
                  "a gateway list is not carried over; to be safe, every route is denied here");
    }
    apply(line, filter);
  }

  void apply(Line& line, const FilterName& filter) {
    AppliedFilter applied{line.origin(), filter, read_direction(line)};
    for (const char* protocol : {"connected", "static", "bgp", "ospf", "eigrp", "isis"}) {
      if (!is_cisco() || !line.starts_with(protocol)) continue;
      line.rest();
      draft_.note(line.origin(), "to be safe, this list filters the routes of every source");
    }
    if (!line.at_end()) applied.interface = interface(line);
    // A later line replaces one with the same kind of filter, direction and interface.
    std::erase_if(process_.filters, [&](const AppliedFilter& other) {
      const bool is_replaced = other.filter.kind == filter.kind &&
                               other.direction == applied.direction &&
                               other.interface == applied.interface;
      if (is_replaced && !line.is_negated() && other.filter != filter)
        draft_.note(other.origin, fmt::format("line {} replaces it", line.origin().line));
      return is_replaced;
    });
    if (!line.is_negated()) process_.filters.push_back(std::move(applied));
  }

  void read_offset_list(Line& line) {
    OffsetList list{line.origin(), line.word("an access list")};
    const Direction direction = read_direction(line);
    list.offset = line.number(0, infinite_metric);
    const std::pair key(line.at_end() ? "" : interface(line), direction);
    if (const auto old = process_.offsets.extract(key); old && !line.is_negated())
      draft_.note(old.mapped().origin, fmt::format("line {} replaces it", line.origin().line));
    if (!line.is_negated()) process_.offsets.emplace(key, std::move(list));
  }

  ProcessSettings defaults_;
  ProcessSettings process_;
  Draft& draft_;
};

}  // namespace

ProcessSettings read_process(const Block& block, Family family, Draft& draft) {
  return ProcessReader(family, draft).read(block);
}

}  // namespace verip::importer
