// Networks that need no file: the project's own, and the papers' small examples.
#pragma once

#include <span>

#include "research/topology/topology.hpp"

namespace verip {

struct BuiltIn {
  std::string_view name;
  std::string_view summary;
  std::string_view links;  // Separated by spaces. Each is its ends, separated by "-".
};

std::span<const BuiltIn> built_ins();
std::vector<std::string> built_in_names();
std::optional<Topology> built_in_topology(std::string_view name);

}  // namespace verip
