// One router in veripd's terms: what every reader produces.
#pragma once

#include "base/metric.hpp"
#include "base/time.hpp"
#include "import/notes.hpp"
#include "import/policies.hpp"
#include "wire/authentication.hpp"

namespace verip::importer {

enum class Dialect : std::uint8_t { frr, quagga, bird, cisco };

struct Versions {
  bool one = false;
  bool two = true;

  friend bool operator==(const Versions&, const Versions&) = default;
};

inline constexpr Versions no_version{false, false};
inline constexpr Versions only_version_1{true, false};
inline constexpr Versions both_versions{true, true};

struct Seconds {
  std::int64_t update = 30;
  std::int64_t timeout = 180;
  std::int64_t garbage = 120;
};

inline constexpr std::int64_t longest_timer = 86'400;

struct Period {
  std::optional<WallTime> from;
  std::optional<WallTime> until;
};

struct KeyDraft {
  Origin origin;
  std::int64_t id = 1;
  wire::Algorithm algorithm = wire::Algorithm::md5;
  std::string secret;
  bool is_hex = false;
  Period send;
  Period accept;
  bool md5_length_20 = true;
  bool raw_long_secret = false;
};

enum class Horizon : std::uint8_t { poisoned_reverse, simple, off };

// An [[interface]] entry.
struct Entry {
  Origin origin;
  std::string name = "*";
  std::vector<Prefix> networks;
  Family family = Family::ipv4;
  bool enabled = true;
  Metric cost{1};
  bool passive = false;
  std::vector<Address> neighbours;
  Horizon horizon = Horizon::poisoned_reverse;
  Versions send;
  Versions receive;
  bool broadcast = false;
  bool auto_summary = false;
  bool demand_circuit = false;
  std::vector<Prefix> summaries;
  Seconds timers;
  std::vector<std::string> imports;
  std::vector<std::string> exports;
  std::vector<KeyDraft> keys;

  // Its subnets are still advertised elsewhere.
  void silence() { send = receive = no_version; }
  bool is_silent() const { return send == no_version && receive == no_version; }
  bool selects_like(const Entry& other) const {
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
  Origin origin;
  std::string interface;
  Address address;
  Prefix subnet;  // With peer addressing, the far end's.
};

struct Draft {
  std::string name;
  std::string file;  // The first of its files, for notes on the router as a whole.
  Dialect dialect = Dialect::frr;
  Notes notes;

  std::int64_t ecmp = 1;
  Value kernel = Value::object();
  std::vector<Entry> entries;
  std::size_t listed_values = 0;  // In the entries' lists.
  std::vector<Redistribution> redistributions;
  std::set<Prefix> originations;
  Policies policies;

  // Only the manifest needs these.
  std::vector<InterfaceAddress> addresses;
  std::set<Prefix> static_routes;

  void note(const Origin& origin, std::string why) { notes.insert({origin, std::move(why)}); }
  // Bends the entry to what veripd accepts, with a note for each difference.
  void add_entry(Entry entry);
  void originate(const Origin& origin, const Prefix& prefix);
};

bool is_linux_interface_name(std::string_view name);

// The veripd.toml.
Value config_document(const Draft& draft);

}  // namespace verip::importer
