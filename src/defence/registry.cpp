#include "defence/registry.hpp"

#include "base/strings.hpp"
#include "defence/auxiliary/auxiliary.hpp"
#include "defence/implicit_path/implicit_path.hpp"
#include "defence/pair/pair.hpp"
#include "defence/path_mac/path_mac.hpp"
#include "defence/rip_tp/rip_tp.hpp"
#include "defence/s_dv/s_dv.hpp"
#include "defence/s_rip/s_rip.hpp"
#include "defence/sead/sead.hpp"
#include "defence/sensors/sensors.hpp"
#include "defence/strict/strict.hpp"
#include "defence/symmetric/symmetric.hpp"
#include "defence/topology/topology.hpp"

namespace verip {

const std::vector<DefenceKind>& defence_kinds() {
  static const std::vector<DefenceKind> kinds = {
      topology::kind(),  strict::kind(),        s_rip::kind(),  sead::kind(),
      sead::tree_kind(), path_mac::kind(),      rip_tp::kind(), rip_tp::baseline_kind(),
      pair::kind(),      implicit_path::kind(), s_dv::kind(),   symmetric::kind(),
      auxiliary::kind(), sensors::kind(),
  };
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

}  // namespace verip
