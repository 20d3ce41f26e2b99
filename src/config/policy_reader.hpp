#pragma once

#include <map>

#include "document/field.hpp"
#include "router/policy.hpp"

namespace verip {

// The [policy.NAME] tables of a configuration. All are checked, used or not.
class Policies {
 public:
  explicit Policies(const std::optional<Field>& tables);

  // The policies that a table's member names, in order. Empty if there is no such member.
  PolicyChain chain(const Field& table, std::string_view key);

 private:
  std::shared_ptr<const Policy> resolve(const Field& name);
  std::shared_ptr<const Policy> read_policy(const Field& table);
  Rule read_rule(const Field& field);

  std::map<std::string, Field, std::less<>> tables_;
  std::map<std::string, std::shared_ptr<const Policy>, std::less<>> read_;
  std::vector<std::string> being_read_;
};

// A name such as "static", or a kernel protocol's number.
SourceSet read_source(const Field& field);
wire::RouteTag read_tag(const Field& field);
Family read_family(const Field& field);

}  // namespace verip
