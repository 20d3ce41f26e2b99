// Pei, Massey and Zhang's RIP-TP, as Lück's thesis describes it (§3.3, §4): a claim that breaks the
// triangle inequality is tested with a probe of limited TTL (TriangleProbing). Its baseline,
// RIP-RP, probes at random (RandomProbing). See docs/defences/rip-tp.md and rip-rp.md.
#pragma once

#include "defence/registry.hpp"

namespace verip::rip_tp {

DefenceKind kind();
DefenceKind baseline_kind();

}  // namespace verip::rip_tp
