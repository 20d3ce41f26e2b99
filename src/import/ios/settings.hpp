// The second pass over IOS-style files, which parses `router rip`, `interface` and `key chain`
// blocks into settings that are still in the source's terms. reader.cpp turns those into a Draft.
#pragma once

#include "import/ios/blocks.hpp"

namespace verip::importer {

inline constexpr std::int64_t never_install_distance = 255;  // An administrative distance.

// A distribute-list, or a route map on an interface.
struct AppliedFilter {
  SourceLine origin;
  FilterName filter;
  Direction direction{};
  std::string interface;  // Empty for all.
};

struct OffsetList {
  SourceLine origin;
  std::string list;
  std::int64_t offset = 0;
};

struct RedistributeLine {
  SourceLine origin;
  std::optional<std::int64_t> metric;
  std::string route_map;
};

struct BfdProfileName {
  SourceLine origin;
  std::string name;
};

struct ProcessSettings {
  SourceLine origin;
  Family family{};
  std::set<Prefix> networks;
  std::set<std::string> enabled_interfaces;
  std::map<std::string, SourceLine> named_interfaces;  // All that any line mentions.
  std::set<Address> neighbours;
  std::optional<SourceLine> accepts_any_source;  // `no validate-update-source`.
  std::optional<SourceLine> bfd_everywhere;      // `bfd all-interfaces`.
  std::map<Address, SourceLine> bfd_neighbours;
  std::optional<BfdProfileName> bfd_profile;  // `bfd default-profile`.
  bool passive_by_default = false;
  std::map<std::string, bool> passive;
  Versions send;
  Versions receive;
  bool auto_summary = false;
  SplitHorizon horizon = SplitHorizon::simple;
  TimerSeconds timers;
  bool has_own_timers = false;
  std::int64_t paths = 1;
  std::optional<std::int64_t> distance;
  std::optional<std::int64_t> default_metric;
  std::map<std::string, RedistributeLine> redistributed;  // By veripd's name of the source.
  std::map<Prefix, SourceLine> originated;
  std::set<Prefix> aggregates;
  std::vector<AppliedFilter> filters;
  std::map<std::pair<std::string, Direction>, OffsetList> offsets;  // By interface; empty for all.
};

// What an interface's lines say about one address family.
struct FamilySettings {
  std::vector<SourceLine> lines;
  bool enabled = false;
  std::optional<SplitHorizon> horizon;
  std::vector<Prefix> summaries;
  Metric cost{1};
  std::optional<Metric> default_route;
  bool only_default_route = false;
};

struct InterfaceSettings {
  SourceLine origin;
  std::vector<InterfaceAddress> addresses;
  bool is_shut_down = false;
  std::string lender;  // The interface in `ip unnumbered`.
  FamilySettings rip;
  FamilySettings ripng;

  std::optional<Versions> send;
  std::optional<Versions> receive;
  bool broadcast = false;
  bool triggered = false;
  std::optional<std::int64_t> update;
  std::optional<wire::Algorithm> mode;
  bool md5_length_20 = true;
  std::string secret;
  std::string key_chain;
  SourceLine authentication;           // The last `ip rip authentication` line.
  bool authentication_unread = false;  // One such line could not be parsed.

  std::optional<bool> bfd;  // `ip rip bfd [disable]`.
  SourceLine bfd_line;
  std::optional<BfdProfileName> bfd_profile;  // Or Cisco's template.
  std::optional<Line> bfd_interval;           // Unparsed, since it may be for another protocol.

  const FamilySettings& of(Family family) const { return family == Family::ipv4 ? rip : ripng; }
};

using Interfaces = std::map<std::string, InterfaceSettings>;

// Both start from the dialect's defaults, and note the RIP lines that they cannot read.
ProcessSettings read_process(const Block& block, Family family, Draft& draft);
InterfaceSettings read_interface_block(const std::string& name, const Block& block, Draft& draft);
// The keys of one `key chain`. Their algorithm comes later, from the interface's mode.
std::vector<KeyDraft> read_key_chain(const std::vector<Line>& lines, Draft& draft);

}  // namespace verip::importer
