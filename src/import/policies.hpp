// The [policy] tables of a draft. A veripd rule can only test that all of its conditions hold, so
// Policies builds NOT, OR and nested AND from helper policies, which rules name in `permitted_by`.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/prefix.hpp"
#include "document/value.hpp"

namespace verip::importer {

enum class Direction : std::uint8_t { in, out };

// The conditions of a rule, by their keys in veripd.toml. A route matches if, for every key, it has
// one of the listed values. So no keys match all routes, and a key without values matches none.
struct Match {
  std::map<std::string, std::vector<std::string>> texts;
  std::map<std::string, std::vector<std::int64_t>> numbers;

  static Match on(const std::string& key, std::vector<std::string> alternatives);
  static Match on_number(const std::string& key, std::vector<std::int64_t> alternatives);
  static Match nothing() { return on("prefix", {}); }

  bool matches_all() const { return texts.empty() && numbers.empty(); }
  bool matches_none() const;
};

struct Effects {
  std::optional<std::int64_t> set_metric;
  std::optional<std::int64_t> add_metric;
  std::optional<std::int64_t> set_tag;
  std::optional<Address> set_next_hop;

  bool any() const { return set_metric || add_metric || set_tag || set_next_hop; }
};

enum class Action : std::uint8_t { permit, deny, next_rule };

struct Rule {
  Match match;
  Action action = Action::permit;
  Effects effects;
};

struct Policy {
  std::vector<Rule> rules;
  Action otherwise = Action::deny;
};

// The prefixes inside `block` with a length in the range, as a `prefix` condition writes them.
std::string prefix_range(const Prefix& block, unsigned shortest, unsigned longest);

class Policies {
 public:
  // Returns the policy's name: `wanted`, with a number appended if another policy has that name.
  std::string add(const std::string& wanted, const Policy& policy);
  std::string deny_all() { return add("nothing", {}); }

  // NOT, AND and OR. Helper policies are named after `owner`. These and add() throw Unsupported if
  // policies would refer to each other more deeply than veripd allows.
  Match negation(const std::string& owner, const Match& match);
  Match both(const std::string& owner, const Match& a, const Match& b);
  Match either(const std::string& owner, const Match& a, const Match& b);

  // The [policy] table, with `used` and the policies that those refer to.
  Value document(std::vector<std::string> used) const;

 private:
  Match permitted_by_helper(const std::string& owner, const Policy& policy);

  struct Stored {
    Value document;
    std::vector<std::string> references;  // The policies that it names in `permitted_by`.
    std::size_t depth = 0;                // Of those references, counting itself.
  };

  std::map<std::string, Stored> stored_;
  std::map<std::pair<std::string, std::string>, std::string> names_by_content_;
  std::map<std::string, Policy> conjunctions_;  // The helpers that both() made.
  std::map<std::string, int> uses_of_name_;
};

}  // namespace verip::importer
