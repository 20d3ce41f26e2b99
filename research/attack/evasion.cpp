#include "research/attack/evasion.hpp"

#include <stdexcept>

namespace verip {

std::unique_ptr<Evasion> make_evasion(std::string_view defence, const EvasionSetting& setting) {
  using Maker = std::unique_ptr<Evasion> (*)(const EvasionSetting&);
  static const std::map<std::string_view, Maker> makers = {
      {"topology", evade_topology},   {"strict", evade_strict},
      {"s-rip", evade_s_rip},         {"sead", evade_sead},
      {"sead-tree", evade_sead},      {"path-mac", evade_path_mac},
      {"rip-tp", evade_probes},       {"rip-rp", evade_probes},
      {"pair", evade_pair},           {"implicit-path", evade_implicit_path},
      {"s-dv", evade_s_dv},           {"symmetric", evade_symmetric},
      {"auxiliary", evade_auxiliary}, {"sensors", evade_sensors}};
  if (const auto maker = makers.find(defence); maker != makers.end()) return maker->second(setting);
  throw std::logic_error("no attacker knows the defence " + std::string(defence));
}

}  // namespace verip
