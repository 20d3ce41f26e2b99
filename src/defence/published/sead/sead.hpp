// SEAD and its extensions: Hu, Perrig and Johnson, "Efficient Security Mechanisms for Routing
// Protocols", 2003, §4. Each origin releases a hash-chain value for each sequence number; hashing
// it gives a worse metric, and nothing gives a better one. Relay floods these proofs, and
// ProofValidator checks RIP's metrics against them. See docs/defences/sead.md and sead-tree.md.
#pragma once

#include "defence/registry.hpp"

namespace verip::sead {

DefenceKind kind();
DefenceKind tree_kind();

}  // namespace verip::sead
