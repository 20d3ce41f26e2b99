// A Draft is the configuration of one router's VRF in veripd's terms, whatever its dialect was. A
// reader fills it, and add_entry() adjusts each interface to what veripd accepts. Defaults are
// veripd's.
#pragma once

#include "import/notes.hpp"
#include "import/policies.hpp"
#include "router/config.hpp"

namespace verip::importer {

enum class Dialect : std::uint8_t { frr, quagga, bird, cisco };

struct Versions {
  bool v1 = false;
  bool v2 = true;

  friend bool operator==(const Versions&, const Versions&) = default;
};

inline constexpr Versions no_version{false, false};
inline constexpr Versions only_version_1{true, false};
inline constexpr Versions both_versions{true, true};

struct TimerSeconds {
  std::int64_t update = 30;
  std::int64_t timeout = 180;
  std::int64_t garbage = 120;
  std::int64_t holddown = 0;
};

// The largest values that veripd.toml takes.
inline constexpr std::int64_t longest_timer = 86'400;
inline constexpr std::int64_t max_ecmp = 64;
inline constexpr std::int64_t max_cost = 15;
inline constexpr std::int64_t infinite_metric = Metric::infinity().value();

struct KeyLifetime {
  std::optional<WallTime> from;
  std::optional<WallTime> until;
};

struct KeyDraft {
  SourceLine origin;
  std::int64_t id = 1;
  wire::Algorithm algorithm = wire::Algorithm::md5;
  std::string secret;
  bool is_hex = false;
  KeyLifetime send;
  KeyLifetime accept;
  bool md5_length_20 = true;  // For these two, see wire::KeyQuirks.
  bool raw_long_secret = false;
};

// The defaults are FRR's as well as veripd's.
struct BfdDraft {
  SourceLine origin;
  std::chrono::microseconds transmit = std::chrono::milliseconds(300);
  std::chrono::microseconds receive = std::chrono::milliseconds(300);
  std::int64_t multiplier = 3;
  bool is_authenticated = false;  // With keyed SHA-1.
  bool is_meticulous = false;
  std::vector<KeyDraft> keys;
};

// An [[interface]] entry of veripd.toml.
struct InterfaceDraft {
  SourceLine origin;
  std::string name = "*";
  std::vector<Prefix> networks;
  Family family = Family::ipv4;
  bool enabled = true;
  bool unnumbered = false;
  std::optional<BfdDraft> bfd;
  Metric cost{1};
  bool passive = false;
  std::vector<Address> neighbours;
  SplitHorizon horizon = SplitHorizon::poisoned_reverse;
  Versions send;
  Versions receive;
  bool broadcast = false;
  bool auto_summary = false;
  bool demand_circuit = false;
  std::vector<Prefix> summaries;
  TimerSeconds timers;
  std::vector<std::string> imports;
  std::vector<std::string> exports;
  std::vector<KeyDraft> keys;

  // Stops sending and receiving here. The interface's subnets are still advertised on others.
  void silence() { send = receive = no_version; }
  bool selects_like(const InterfaceDraft& other) const {
    return name == other.name && networks == other.networks && family == other.family;
  }
};

struct Redistribution {
  std::string source;
  Family family = Family::ipv4;
  Metric metric{1};
  std::string policy;
};

struct InterfaceAddress {
  SourceLine origin;
  std::string interface;
  Address address;
  Prefix subnet;  // With peer addressing, the peer's prefix.
};

struct Draft {
  std::string name;
  std::string file;  // The first of its files, for notes on the router as a whole.
  Dialect dialect = Dialect::frr;
  Notes notes;

  // VRFs go by their names in the source, and the default one by the empty name.
  std::string vrf;                             // The one that this draft is for.
  std::string linux_vrf;                       // Its name on Linux.
  std::map<std::string, SourceLine> rip_vrfs;  // All in which the router has a RIP process.

  std::int64_t ecmp = 1;
  Value kernel = Value::object();
  std::vector<InterfaceDraft> entries;
  std::size_t listed_values = 0;  // Networks, neighbours and summaries in all entries.
  std::vector<Redistribution> redistributions;
  std::set<Prefix> originations;
  Policies policies;

  // Only the manifest needs these.
  std::vector<InterfaceAddress> addresses;
  std::set<Prefix> static_routes;

  void note(const SourceLine& origin, std::string why) { notes.insert({origin, std::move(why)}); }
  // Calls `read`. If that throws Unsupported, the error becomes a note on `origin`.
  template <typename Read>
  void try_read(const SourceLine& origin, const Read& read) {
    try {
      read();
    } catch (const Unsupported& error) {
      note(origin, error.what());
    }
  }
  // Adjusts the entry to what veripd accepts, with a note for each change.
  void add_entry(InterfaceDraft entry);
  void originate(const SourceLine& origin, const Prefix& prefix);
};

inline constexpr std::size_t max_interface_name = 15;  // Linux's IFNAMSIZ, less the terminator.
bool is_linux_interface_name(std::string_view name);
// "the default VRF", or "the VRF 'blue'".
std::string vrf_title(const std::string& vrf);
void sort_unique(std::vector<Prefix>& prefixes);

// The BFD settings that veripd accepts, with a note for each change. Nothing if no key is usable.
std::optional<BfdDraft> adjusted_bfd(BfdDraft bfd, Draft& draft);
inline constexpr const char* bfd_needs_sha1 =
    "veripd's BFD authenticates only with keyed SHA-1, so BFD is left off where this applies";

// The draft as veripd.toml, without the settings that have their default value.
Value config_document(const Draft& draft);

}  // namespace verip::importer
