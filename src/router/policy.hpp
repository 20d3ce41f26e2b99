// Routing policy. Prefix lists, access lists and route maps are all a Policy: a list of rules,
// tried in order until one permits or denies the route. docs/policy.md is the operator's view.
#pragma once

#include <bitset>
#include <memory>

#include "wire/rip.hpp"

namespace verip {

// Where a route came from: Linux's protocol number (RTPROT_*), or 256 for a configured route.
enum class RouteSource : std::uint16_t { connected = 2, rip = 189, originated = 256 };
using SourceSet = std::bitset<257>;

// A prefix list's "10.0.0.0/8 ge 16 le 24".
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
  Address gateway;  // The route's present next hop.
  std::string_view interface;
};

struct Policy;
// Every policy must permit a route, and each sees the changes of those before it.
using PolicyChain = std::vector<std::shared_ptr<const Policy>>;

struct Rule {
  enum class Action : std::uint8_t { permit, deny, go_on };  // go_on: a route map's "continue".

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
