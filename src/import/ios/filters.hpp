// Access lists, prefix lists and route maps, translated into policies. Their lines are stored
// unparsed until RIP refers to them, so that the filters of other protocols raise no notes.
#pragma once

#include <functional>

#include "import/draft.hpp"
#include "import/ios/line.hpp"

namespace verip::importer {

enum class FilterKind : std::uint8_t { access_list, prefix_list, route_map };

struct FilterName {
  FilterKind kind{};
  Family family = Family::ipv4;  // Route maps serve both, and are kept under IPv4.
  std::string name;

  friend bool operator==(const FilterName&, const FilterName&) = default;
  friend std::strong_ordering operator<=>(const FilterName&, const FilterName&) = default;
};

// An entry of a list, or a clause of a route map with the lines below it.
struct FilterEntry {
  Line line;  // Its next word is "permit" or "deny".
  std::vector<Line> body;
};

// By sequence number.
using Filter = std::map<std::int64_t, FilterEntry>;
using Filters = std::map<FilterName, Filter>;

// `line` has been consumed up to and including the list's name. "no" removes an entry or the list.
void add_list_line(Filter& list, Line line);

// What the two addresses of an extended access list mean: neighbour and network in Cisco's
// distribute-list, and network and mask everywhere else.
enum class Extended : std::uint8_t { network_and_mask, neighbour_and_network };

struct TranslatedList {
  std::string policy;
  bool is_exact = true;  // Otherwise it permits less than the original.
};

// Nothing if there is no such list.
std::optional<TranslatedList> translate_list(const Filters& filters, const FilterName& name,
                                             Extended extended, Draft& draft);

struct RouteMapUse {
  Family family{};
  // The routes that `match interface` means, which depends on where the map is applied.
  std::function<Match(const std::string& interface)> on_interface;
};

// The name of the policy, or nothing if there is no such map.
std::optional<std::string> translate_route_map(const Filters& filters, const std::string& name,
                                               const RouteMapUse& use, Draft& draft);

// veripd's name for a source of routes. Throws Unsupported if it has none.
std::string read_route_source(Line& line);

}  // namespace verip::importer
