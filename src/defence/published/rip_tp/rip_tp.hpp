// Pei, Massey and Zhang's RIP-TP and its baseline, as Lück's thesis describes them (§3.3, §4). See
// docs/defences/rip-tp.md and rip-rp.md.
#pragma once

#include "defence/registry.hpp"

namespace verip::rip_tp {

DefenceKind kind();
DefenceKind baseline_kind();

}  // namespace verip::rip_tp
