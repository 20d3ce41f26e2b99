#include "attack/evasion.hpp"

#include <stdexcept>

namespace verip {

std::unique_ptr<Evasion> make_evasion(std::string_view defence, const EvasionSetting& setting) {
  if (defence == "topology") return evade_topology(setting);
  if (defence == "s-rip") return evade_s_rip(setting);
  if (defence == "sead" || defence == "sead-tree") return evade_sead(setting);
  if (defence == "path-mac") return evade_path_mac(setting);
  throw std::logic_error("no attacker knows the defence " + std::string(defence));
}

}  // namespace verip
