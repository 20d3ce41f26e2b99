// Filters and rules. Prefix lists, access lists and route maps are all one kind of thing here.
#pragma once

#include <bitset>
#include <memory>

#include "wire/rip.hpp"

namespace verip {

// Where a route came from: Linux's routing protocol numbers, and one more.
enum class RouteSource : std::uint16_t { connected = 2, rip = 189, originated = 256 };
using SourceSet = std::bitset<257>;

struct PrefixPattern {
  Prefix block;
  unsigned min_length = 0;
  unsigned max_length = 0;

  bool matches(const Prefix& prefix) const {
    return prefix.length() >= min_length && prefix.length() <= max_length && block.contains(prefix);
  }
};

// A route as a policy sees it.
struct PolicySubject {
  wire::Entry entry;  // Rules change this.
  RouteSource source = RouteSource::rip;
  Address from;     // The neighbour that advertised it.
  Address gateway;  // Where it leads now.
  std::string_view interface;
};

struct Policy;
// Every one must permit a route, and each sees what those before it changed.
using PolicyChain = std::vector<std::shared_ptr<const Policy>>;

struct Rule {
  enum class Action : std::uint8_t { permit, deny, go_on };

  // All conditions must hold. Each is a list of alternatives, and an empty one always holds.
  std::vector<PrefixPattern> prefixes;
  std::vector<std::shared_ptr<const Policy>> permitted_by;
  std::vector<wire::RouteTag> tags;
  std::vector<Metric> metrics;
  std::optional<SourceSet> sources;
  std::vector<Prefix> from;
  std::vector<Prefix> next_hops;
  std::vector<std::string> interfaces;

  std::optional<Metric> set_metric;
  Metric add_metric{0};
  std::optional<wire::RouteTag> set_tag;
  std::optional<Address> set_next_hop;
  Action action = Action::permit;
};

struct Policy {
  std::string name;
  std::vector<Rule> rules;
  bool permits_by_default = true;
};

// Applies the chain's effects to `subject`, and says whether it is permitted.
bool apply_policy(const PolicyChain& chain, PolicySubject& subject);

// The first policy of the chain with a rule that passes `test`, or null.
const Policy* find_policy_with(const PolicyChain& chain, bool (*test)(const Rule&));

}  // namespace verip
