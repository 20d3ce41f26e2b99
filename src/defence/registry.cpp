#include "defence/registry.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "defence/published/kinds.hpp"
#include "defence/strict/strict.hpp"
#include "defence/topology/topology.hpp"

namespace verip {

const std::vector<DefenceKind>& defence_kinds() {
  static const std::vector<DefenceKind> kinds = [] {
    std::vector<DefenceKind> all = {topology::kind(), strict::kind()};
#if VERIP_PUBLISHED_DEFENCES
    std::ranges::move(published_defence_kinds(), std::back_inserter(all));
#endif
    return all;
  }();
  return kinds;
}

std::vector<std::string> defence_names() {
  std::vector<std::string> names;
  for (const DefenceKind& kind : defence_kinds()) names.push_back(kind.name);
  return names;
}

const DefenceKind* find_defence(std::string_view name) {
  for (const DefenceKind& kind : defence_kinds()) {
    if (kind.name == lower_case(name)) return &kind;
  }
  return nullptr;
}

std::optional<std::string> why_left_out(std::string_view name) {
  if (find_defence(name) || std::ranges::count(published_defence_names, lower_case(name)) == 0)
    return std::nullopt;
  return fmt::format(
      "{} is a published defence, and this build leaves those out; build with "
      "-DVERIP_PUBLISHED_DEFENCES=ON",
      lower_case(name));
}

}  // namespace verip
