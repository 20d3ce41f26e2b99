#include "import/ios/blocks.hpp"

#include <algorithm>
#include <cassert>

#include "base/strings.hpp"

namespace verip::importer {
namespace {

constexpr std::int64_t default_sequence = 10;  // Of a route map's clause.

bool is_global_command(const Line& line) {
  // clang-format off
  return line.starts_with_any({
      "aaa", "agentx", "banner", "boot", "class-map", "conf[igure]", "control-plane", "copy",
      "crypto", "debug", "domainname", "dump", "en[able]", "frr", "host[name]", "license", "line",
      "log", "logging", "ntp", "password", "policy-map", "router-id", "scheduler", "service",
      "sh[ow] ip", "sh[ow] run[ning-config]", "snmp-server", "username", "vlan", "wr[ite]",
      "ip as-path", "ip cef", "ip classless", "ip community-list", "ip default-network",
      "ip dhcp pool", "ip domain[-lookup]", "ip domain-name", "ip flow-export",
      "ip forward-protocol", "ip forwarding", "ip http", "ip nht", "ip protocol", "ip routing",
      "ipv6 cef", "ipv6 forwarding", "ipv6 nht", "ipv6 protocol", "ipv6 unicast-routing",
      "bgp as-path", "bgp community-list", "ipv6 rip vrf-mode"});
  // clang-format on
}

bool is_process_command(const Line& line) {
  return line.starts_with_any({"net[work]", "redist[ribute]", "passive-interface", "offset-list",
                               "distribute-list", "default-information", "timers basic",
                               "auto-summary", "neighbor", "version 1", "version 2", "allow-ecmp"});
}

std::string read_vrf_name(Line& line) {
  return line.consume("default") ? "" : line.word("the name of a VRF");
}

// Cisco names the VRF before the prefix, which this then consumes, and FRR after the next hop.
std::optional<std::string> vrf_of_static_route(Line& line) {
  if (line.consume("vrf")) return read_vrf_name(line);
  for (Line rest = line; !rest.at_end(); rest.word("")) {
    if (rest.consume("vrf")) return read_vrf_name(rest);
  }
  return std::nullopt;
}

class BlockReader {
 public:
  explicit BlockReader(Draft& draft) : draft_(draft) {}

  Blocks read(const std::vector<TextFile>& files) {
    for (const TextFile& file : files) {
      enter(Mode::top);
      for (Line& line : command_lines(file)) {
        try {
          read_line(line);
        } catch (const Unsupported& error) {
          if (line.mentions_rip()) draft_.note(line.origin(), error.what());
        }
      }
    }
    place_interfaces();
    list_vrfs();
    take_own_processes();
    return std::move(blocks_);
  }

 private:
  // The configuration mode that a router would be in. `other_rip` is a process that is left out.
  enum class Mode : std::uint8_t {
    top,
    rip,
    other_rip,
    interface,
    keys,
    list,
    map,
    bfd,
    bfd_template,
    other
  };
  using ProcessKey = std::pair<std::string, Family>;  // With the name of its VRF.

  bool is_cisco() const { return draft_.dialect == Dialect::cisco; }

  // An FRR interface that names no VRF is in that of the only process with `network NAME`.
  void place_interfaces() {
    std::map<std::string, std::set<std::string>> vrfs_by_interface;
    for (const auto& [key, block] : processes_) {
      for (Line line : block.lines) {
        if (!line.is_negated() && line.consume("net[work]"))
          vrfs_by_interface[std::string(line.peek())].insert(key.first);
      }
    }
    for (auto& [name, block] : blocks_.interfaces) {
      const std::set<std::string>& vrfs = vrfs_by_interface[name];
      if (!block.vrf && is_cisco()) block.vrf = "";
      if (!block.vrf && vrfs.size() == 1) block.vrf = *vrfs.begin();
    }
  }

  void list_vrfs() {
    for (const auto& [key, block] : processes_) draft_.rip_vrfs.emplace(key.first, block.origin);
    // Enabling RIPng on an interface starts its process.
    const auto enables_ripng = [](const Line& line) {
      return !line.is_negated() && line.starts_with("ipv6 rip") &&
             is_keyword(line.peek(3), "e[nable]");
    };
    for (const auto& [name, block] : blocks_.interfaces) {
      if (std::ranges::any_of(block.lines, enables_ripng))
        draft_.rip_vrfs.emplace(block.vrf.value_or(""), block.origin);
    }
  }

  void take_own_processes() {
    for (const auto& [key, block] : processes_) {
      const auto& [vrf, family] = key;
      if (vrf != draft_.vrf) {
        blocks_.families_of_other_vrfs.insert(family);
        continue;
      }
      Block& own = blocks_.processes[family] = {block.origin, inherited_lines(key)};
      std::ranges::copy(block.lines, std::back_inserter(own.lines));
    }
  }

  // Cisco's address families take these two settings from the process, but not its timers.
  std::vector<Line> inherited_lines(const ProcessKey& key) const {
    std::vector<Line> lines;
    const auto parent = processes_.find({"", key.second});
    if (!is_cisco() || key.first.empty() || parent == processes_.end()) return lines;
    std::ranges::copy_if(parent->second.lines, std::back_inserter(lines), [](const Line& line) {
      return line.starts_with_any({"v[ersion]", "au[to-summary]"});
    });
    return lines;
  }

  bool is_nested(const Line& line) const { return line.indent() > block_indent_; }

  void enter(Mode mode, std::vector<Line>* lines = nullptr) {
    if (mode != Mode::top) follows_rip_ = mode == Mode::rip;
    if (mode != Mode::rip && mode != Mode::other_rip) in_address_family_ = false;
    block_indent_ = current_indent_;
    mode_ = mode;
    lines_ = lines;
    block_is_indented_ = false;
  }

  void enter(Mode mode, Block& block, const Line& opening) {
    if (block.origin.line == 0) block.origin = opening.origin();
    enter(mode, &block.lines);
  }

  void read_line(Line& line) {
    current_indent_ = line.indent();
    if (line.consume("desc[ription]") || line.consume("do")) return;
    if (read_block_start(line) || read_list(line) || read_global(line) || read_exit(line)) return;
    add_to_block(line);
  }

  bool read_exit(Line& line) {
    const bool is_exit = line.consume("ex[it]") || line.consume("quit");
    if (line.consume("exit-address-family") || line.consume("exit-vrf") ||
        (is_exit && in_address_family_)) {
      if (in_address_family_) enter(Mode::rip, processes_[process_], line);
      in_address_family_ = false;
      vrf_block_.clear();
      return true;
    }
    if (!is_exit && !line.consume("end")) return false;
    if (is_exit && mode_ == Mode::bfd && (lines_ != nullptr || bfd_peer_indent_)) {
      lines_ = nullptr;
      bfd_peer_indent_.reset();
    } else if (mode_ != Mode::keys) {  // In a key chain, `exit` may end only the current key.
      enter(Mode::top);
    }
    return true;
  }

  bool read_block_start(Line& line) {
    // These put an interface into another protocol's process.
    if (mode_ == Mode::interface &&
        line.starts_with_any({"ipv6 router isis", "ipv6 router openfabric"}))
      return false;
    if (line.consume("router rip")) {
      open_process(line, Family::ipv4);
    } else if (line.consume("router ripng") || line.consume("ipv6 router rip")) {
      open_process(line, Family::ipv6);
    } else if (line.consume("router") || line.consume("ipv6 router")) {
      if (line.peek().starts_with("ri"))
        draft_.note(line.origin(), "not understood, so the block below is left out");
      enter(line.peek().starts_with("ri") ? Mode::other_rip : Mode::other);
    } else if (line.starts_with("int[erface]")) {
      open_interface(line);
    } else if (line.consume("key chain") || line.consume("key-chain")) {
      enter(Mode::keys, blocks_.key_chains[line.word("a name")], line);
    } else if (line.starts_with("route-map") && !is_keyword(line.peek(2), "in") &&
               !is_keyword(line.peek(2), "out")) {
      open_route_map(line);
    } else if (!open_bfd(line)) {
      return false;
    }
    in_address_family_ = false;
    vrf_block_.clear();
    return true;
  }

  bool open_bfd(Line& line) {
    if (line.consume("bfd-template")) {
      enter(Mode::other);
      if (line.consume("single-hop")) open_bfd_profile(line, Mode::bfd_template);
      return true;
    }
    if (!line.starts_with("bfd") || !line.peek(1).empty() || is_nested(line)) return false;
    enter(Mode::bfd);
    bfd_peer_indent_.reset();
    return true;
  }

  void open_bfd_profile(Line& line, Mode mode) {
    const std::string name = line.word("a name");
    mode_ = mode;
    lines_ = nullptr;
    if (line.is_negated()) {
      blocks_.bfd_profiles.erase(name);
      return;
    }
    lines_ = &blocks_.bfd_profiles.try_emplace(name, Block{line.origin()}).first->second.lines;
  }

  // In FRR's `bfd` block, `profile` opens a profile, except inside a `peer`, where it names one.
  bool read_bfd_section(Line& line) {
    if (line.consume("peer")) {
      if (!line.is_negated()) blocks_.bfd_peers.push_back(line.origin());
      bfd_peer_indent_ = line.indent();
      lines_ = nullptr;
      return true;
    }
    const bool in_peer =
        bfd_peer_indent_ && (line.indent() > *bfd_peer_indent_ || !is_nested(line));
    if (in_peer || !line.consume("profile")) return false;
    bfd_peer_indent_.reset();
    open_bfd_profile(line, Mode::bfd);
    return true;
  }

  void open_process(Line& line, Family family) {
    in_address_family_ = false;
    enter(Mode::other_rip);
    process_ = {line.consume("vrf") ? read_vrf_name(line) : "", family};
    const std::string name(line.peek());
    if (line.is_negated()) {
      // Cisco's one process holds all the VRFs.
      std::erase_if(processes_, [&](const auto& item) {
        return item.first == process_ || (is_cisco() && item.first.second == family);
      });
      process_names_.erase(process_);
      enter(Mode::top);
    } else if (process_names_.emplace(process_, name).first->second != name) {
      draft_.note(line.origin(), "veripd runs one process for each address family");
    } else {
      if (family == Family::ipv4 && !name.empty())
        draft_.note(line.origin(), "read as plain `router rip`; what follows it is ignored");
      enter(Mode::rip, processes_[process_], line);
    }
  }

  void open_address_family(Line& line) {
    in_address_family_ = true;
    enter(Mode::other_rip);
    const bool is_ours = line.consume(process_.second == Family::ipv4 ? "ipv4" : "ipv6");
    line.consume("unicast");
    const bool has_vrf = line.starts_with("vrf") && !line.peek(1).empty();
    if (!is_ours || (!has_vrf && !line.at_end())) {
      draft_.note(line.origin(), "not understood, so the block below is left out");
      return;
    }
    const ProcessKey key{line.consume("vrf") ? read_vrf_name(line) : process_.first,
                         process_.second};
    if (!line.is_negated()) {
      enter(Mode::rip, processes_[key], line);
      return;
    }
    if (key != process_) processes_.erase(key);
    in_address_family_ = false;
    enter(Mode::rip, processes_[process_], line);
  }

  void open_interface(Line& line) {
    // Other vendors' configurations list interfaces inside the process.
    if (mode_ == Mode::rip && is_nested(line))
      draft_.note(line.origin(), "read as the start of an interface, which ends the RIP process");
    line.consume("int[erface]");
    enter(Mode::other);
    if (line.consume("range") || line.is_negated()) return;
    const std::string name = read_interface_name(line, draft_.dialect);
    const auto vrf = line.consume("vrf") ? std::optional(read_vrf_name(line)) : std::nullopt;
    // Where VRFs are network namespaces, several may have an interface of one name.
    const bool is_foreign = vrf && *vrf != draft_.vrf;
    interface_ = &blocks_.interfaces[is_foreign ? name + " vrf " + *vrf : name];
    enter(Mode::interface, *interface_, line);
    if (vrf) interface_->vrf = vrf;
  }

  void open_route_map(Line& line) {
    line.consume("route-map");
    enter(Mode::other);
    Filter& map = blocks_.filters[{FilterKind::route_map, Family::ipv4, line.word("a name")}];
    const auto sequence = parse_integer(line.peek(parse_integer(line.peek()) ? 0 : 1));
    if (line.is_negated()) {
      std::erase_if(map, [&](const auto& item) { return !sequence || item.first == *sequence; });
      return;
    }
    FilterEntry& clause =
        map.try_emplace(sequence.value_or(default_sequence), FilterEntry{line}).first->second;
    clause.line = line;
    enter(Mode::map, &clause.body);
  }

  bool read_list(Line& line) {
    FilterName name{FilterKind::access_list,
                    line.starts_with("ipv6") ? Family::ipv6 : Family::ipv4};
    if (line.consume("ip prefix[-list]") || line.consume("ipv6 prefix[-list]")) {
      name.kind = FilterKind::prefix_list;
    } else if (line.consume("ip access-l[ist]") || line.consume("ipv6 access-l[ist]")) {
      if (!line.consume("st[andard]")) line.consume("ext[ended]");
    } else if (!line.consume("access-l[ist]")) {
      return false;
    }
    name.name = line.word("a name");
    list_ = &blocks_.filters[name];
    enter(line.at_end() ? Mode::list : Mode::top);
    add_list_line(*list_, line);
    return true;
  }

  bool read_global(Line& line) {
    if (line.consume("ip route") || line.consume("ipv6 route")) {
      if (vrf_of_static_route(line).value_or(is_nested(line) ? vrf_block_ : "") == draft_.vrf)
        blocks_.static_routes.push_back(line);
    } else if (line.starts_with("vrf") && !(mode_ == Mode::interface && is_nested(line)) &&
               !line.starts_with("vrf for[warding]")) {
      vrf_block_ = line.peek(1) == "default" ? "" : line.peek(1);
    } else if (!is_global_command(line)) {
      return false;
    } else if (is_nested(line) && mode_ == Mode::rip) {
      draft_.note(line.origin(), "not a command of RIP");
    } else if (line.starts_with("debug") && line.mentions_rip()) {
      draft_.note(line.origin(), "veripd has no debug switches; see `verip show`");
    }
    if (!is_nested(line)) enter(Mode::top);
    return true;
  }

  void add_to_block(Line& line) {
    const bool has_left = block_is_indented_ && !is_nested(line);
    if (has_left && !may_continue_block(line)) enter(Mode::top);
    block_is_indented_ = block_is_indented_ || is_nested(line);
    if (mode_ == Mode::bfd && read_bfd_section(line)) return;
    if ((mode_ == Mode::rip || in_address_family_) && line.consume("address-family")) {
      open_address_family(line);
    } else if (mode_ == Mode::interface &&
               (line.consume("ip vrf for[warding]") || line.consume("vrf for[warding]"))) {
      assert(interface_ != nullptr);
      interface_->vrf = line.is_negated() ? "" : read_vrf_name(line);
    } else if (mode_ == Mode::list && may_continue_block(line)) {
      assert(list_ != nullptr);
      add_list_line(*list_, line);
    } else if (lines_ != nullptr) {
      lines_->push_back(line);
    } else {
      note_unread(line);
    }
  }

  bool may_continue_block(const Line& line) const {
    switch (mode_) {
      case Mode::list:
        return is_nested(line) || parse_integer(line.peek()) ||
               line.starts_with_any({"p[ermit]", "d[eny]", "seq[uence]", "rem[ark]"});
      case Mode::map: return line.starts_with_any({"match", "set", "on-match", "continue", "call"});
      case Mode::keys:
        return line.starts_with_any({"key[-string]", "send-lifetime", "accept-lifetime"});
      case Mode::bfd:
      case Mode::bfd_template:
      case Mode::top: return false;
      default: return true;
    }
  }

  void note_unread(const Line& line) {
    if (mode_ == Mode::other_rip) {
      draft_.note(line.origin(), "its process is left out");
    } else if (line.mentions_rip() && line.starts_with("redist[ribute]")) {
      draft_.note(line.origin(),
                  "the other protocol must now take RIP's routes from the kernel, as `proto rip`");
    } else if (line.mentions_rip() || (mode_ == Mode::top && (follows_rip_ || !is_nested(line)) &&
                                       is_process_command(line))) {
      draft_.note(line.origin(), "it stands outside the blocks that are read");
    }
  }

  Draft& draft_;
  Blocks blocks_;
  std::map<ProcessKey, Block> processes_;
  std::map<ProcessKey, std::string> process_names_;
  ProcessKey process_;  // That of the last `router rip` or `router ripng`.
  InterfaceBlock* interface_ = nullptr;
  Mode mode_ = Mode::top;
  std::vector<Line>* lines_ = nullptr;
  Filter* list_ = nullptr;
  std::size_t current_indent_ = 0;
  std::size_t block_indent_ = 0;
  bool follows_rip_ = false;
  bool block_is_indented_ = false;
  bool in_address_family_ = false;
  std::string vrf_block_;  // The name in FRR's `vrf NAME`, while that block lasts.
  std::optional<std::size_t> bfd_peer_indent_;
};

}  // namespace

std::string full_interface_name(const std::string& written, Dialect dialect) {
  const std::size_t digits = written.find_first_of("0123456789");
  if (dialect != Dialect::cisco || digits == 0 || digits == std::string::npos) return written;
  const std::string type = lower_case(written.substr(0, digits));
  for (const char* full : {"Ethernet", "FastEthernet", "GigabitEthernet", "TenGigabitEthernet",
                           "Serial", "Loopback", "Tunnel", "Vlan", "Port-channel", "Dialer"}) {
    if (lower_case(full).starts_with(type)) return full + written.substr(digits);
  }
  return written;
}

std::string read_interface_name(Line& line, Dialect dialect) {
  std::string name = line.word("an interface");
  const bool number_follows = !line.at_end() && line.peek()[0] >= '0' && line.peek()[0] <= '9';
  if (dialect == Dialect::cisco && number_follows) name += line.word("a number");
  return full_interface_name(name, dialect);
}

Blocks read_blocks(const std::vector<TextFile>& files, Draft& draft) {
  return BlockReader(draft).read(files);
}

}  // namespace verip::importer
