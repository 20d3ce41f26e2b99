#include "research/topology/built_in.hpp"

#include <algorithm>
#include <array>

#include "base/strings.hpp"

namespace verip {
namespace {

// "Rebuilt" networks are inferred from the text of a paper whose figures were not available.
constexpr auto all = std::to_array<BuiltIn>({
    {"campus", "two cores, four buildings, and the routers at their edges",
     "core1-core2 core1-north core1-east core2-south core2-west north-east south-west "
     "north-library north-dorm east-lab east-clinic south-gym south-office west-depot west-dorm "
     "core1-gateway core2-servers clinic-gym"},
    {"factory", "two production rings on a shared control LAN, with a doubled uplink",
     "office-control office-control control-press1-paint1-store press1-press2 press2-press3 "
     "press3-press4 press4-press1 paint1-paint2 paint2-paint3 paint3-paint1 press3-paint2"},
    {"s-rip-chain", "Wan, Kranakis and van Oorschot, Figure 2, rebuilt from the text",
     "v1-v2 v2-v3 v3-v4 v4-v5"},
    {"lueck-mesh", "Lück, Figure 2.1, rebuilt from the text", "A-B A-C B-E C-D C-F D-F E-F"},
    {"count-to-infinity", "Lück, Figure 2.3: fail C,D to see it", "A-B A-C B-C C-D"},
    {"pair-tree", "PAIR's example in Lück, Figure 3.5, rebuilt from the text",
     "A-B A-H B-C B-F C-D H-E H-G"},
    {"s-dv-chain", "S-DV's example in Lück, Figure 3.13, rebuilt from the text",
     "v0-v1 v1-v2 v2-v3 v3-v4 v4-v5 v5-v6"},
    {"sensors-example", "Mittal and Vigna, Figure 3, rebuilt from the text",
     "1-2 2-3 3-4 4-5 2-6 6-7 7-8 8-4 8-9 9-5 1-10"},
});

RouterId find_or_add(NetworkDescription& network, std::string_view name) {
  const auto found = std::ranges::find(network.routers, name, &RouterDescription::name);
  const auto id = id_at<RouterId>(found - network.routers.begin());
  if (found == network.routers.end()) network.routers.push_back({.name = std::string(name)});
  return id;
}

}  // namespace

std::span<const BuiltIn> built_ins() { return all; }

std::vector<std::string> built_in_names() {
  std::vector<std::string> names(all.size());
  std::ranges::transform(all, names.begin(), &BuiltIn::name);
  return names;
}

std::optional<Topology> built_in_topology(std::string_view name) {
  const auto* const found = std::ranges::find(all, lower_case(name), &BuiltIn::name);
  if (found == all.end()) return std::nullopt;
  Topology topology;
  for (const std::string_view ends : split_words(found->links)) {
    LinkDescription link;
    for (const std::string_view end : split(ends, '-'))
      link.ends.push_back({.router = find_or_add(topology.network, end)});
    topology.network.links.push_back(std::move(link));
  }
  return topology;
}

}  // namespace verip
