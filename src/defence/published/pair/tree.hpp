// The distance vector tree of Chakrabarti and Manimaran's PAIR, as Lück's thesis gives it (§3.4).
#pragma once

#include <map>

#include "wire/side_channel.hpp"

namespace verip::pair {

using Node = wire::NameHash;
using NodeValues = std::map<Node, std::int64_t>;

struct Branch {
  Node predecessor{};  // The root's is the root.
  int cost = 1;
  std::int64_t stated = 0;  // Its path sum or, for Smith's check, its hop length.

  friend bool operator==(const Branch&, const Branch&) = default;
};

struct Tree {
  // η. Nodes in a loop, or below an unknown one, have none.
  NodeValues hop_lengths() const;
  // σ: the lengths of all paths that pass a node or end there.
  NodeValues path_sums() const;
  // θ: the calculated path sum less the stated one, where they differ.
  NodeValues net_path_sums() const;
  // Sets Branch::stated for each node in `values`.
  void state(const NodeValues& values);

  Node root{};
  std::map<Node, Branch> branches;
};

// Smith's check, PAIR's baseline: each stated hop length is the predecessor's plus the link's cost.
bool has_consistent_hop_lengths(const Tree& tree);

enum class Diagnosis : std::uint8_t {
  consistent,
  sum_repaired,
  predecessor_repaired,
  beyond_repair
};

struct Recovery {
  Diagnosis diagnosis{};
  Node inconsistent{};  // The node that was repaired.
  Node pivot{};         // For a predecessor.
};

// Detects a change by the net path sums, and undoes it if just one explanation fits.
Recovery recover(Tree& tree);

}  // namespace verip::pair
