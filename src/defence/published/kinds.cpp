#include "defence/published/kinds.hpp"

#include "defence/published/auxiliary/auxiliary.hpp"
#include "defence/published/implicit_path/implicit_path.hpp"
#include "defence/published/pair/pair.hpp"
#include "defence/published/path_mac/path_mac.hpp"
#include "defence/published/rip_tp/rip_tp.hpp"
#include "defence/published/s_dv/s_dv.hpp"
#include "defence/published/s_rip/s_rip.hpp"
#include "defence/published/sead/sead.hpp"
#include "defence/published/sensors/sensors.hpp"
#include "defence/published/symmetric/symmetric.hpp"

namespace verip {

std::vector<DefenceKind> published_defence_kinds() {
  return {s_rip::kind(),     sead::kind(),          sead::tree_kind(),
          path_mac::kind(),  rip_tp::kind(),        rip_tp::baseline_kind(),
          pair::kind(),      implicit_path::kind(), s_dv::kind(),
          symmetric::kind(), auxiliary::kind(),     sensors::kind()};
}

}  // namespace verip
