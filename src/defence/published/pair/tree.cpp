#include "defence/published/pair/tree.hpp"

namespace verip::pair {
namespace {

// Bounds the work of a repair. A tree with more candidates is refused.
constexpr std::size_t max_repair_candidates = 256;

using Children = std::map<Node, std::vector<Node>>;

Children children_in(const Tree& tree) {
  Children children;
  for (const auto& [node, branch] : tree.branches) {
    if (node != tree.root) children[branch.predecessor].push_back(node);
  }
  return children;
}

// `top` and its descendants, each after its predecessor.
std::vector<Node> nodes_from(Node top, Children& children) {
  std::vector<Node> order{top};
  for (std::size_t i = 0; i < order.size(); ++i) {
    const std::vector<Node>& below = children[order[i]];
    order.insert(order.end(), below.begin(), below.end());
  }
  return order;
}

bool is_whole(const Tree& tree) {
  return tree.branches.contains(tree.root) && tree.hop_lengths().size() == tree.branches.size();
}

// Property 1: above the pivot, a node passes its θ on to just one child. Properties 3 to 5: the
// pivot is the first that does not.
Node find_pivot(const Tree& tree, Children& children, NodeValues& net) {
  for (Node node = tree.root;;) {
    std::vector<Node> marked;
    std::ranges::copy_if(children[node], std::back_inserter(marked),
                         [&](Node child) { return net[child] != 0; });
    if (marked.size() != 1 || net[marked[0]] != net[node]) return node;
    node = marked[0];
  }
}

Recovery recover_predecessor(Tree& tree, NodeValues net) {
  Children children = children_in(tree);
  const Node pivot = find_pivot(tree, children, net);
  std::vector<Node> moved;
  std::vector<Node> detaching{pivot};
  for (const Node node : nodes_from(pivot, children)) {
    if (node == pivot) continue;
    if (net[node] == net[pivot]) moved.push_back(node);  // Property 2.
    if (net[node] < 0) detaching.push_back(node);        // Property 6.
  }
  if (moved.size() * detaching.size() > max_repair_candidates) return {Diagnosis::beyond_repair};

  std::vector<std::pair<Node, Node>> explanations;
  for (const Node node : moved) {
    Node& predecessor = tree.branches[node].predecessor;
    const Node attaching = predecessor;
    for (const Node candidate : detaching) {
      predecessor = candidate;
      if (is_whole(tree) && tree.net_path_sums().empty())
        explanations.emplace_back(node, candidate);
    }
    predecessor = attaching;
  }
  if (explanations.size() != 1) return {Diagnosis::beyond_repair};
  tree.branches[explanations[0].first].predecessor = explanations[0].second;
  return {Diagnosis::predecessor_repaired, explanations[0].first, pivot};
}

}  // namespace

NodeValues Tree::hop_lengths() const {
  Children children = children_in(*this);
  NodeValues lengths{{root, 0}};
  for (const Node node : nodes_from(root, children)) {
    if (node != root)
      lengths[node] = lengths[branches.at(node).predecessor] + branches.at(node).cost;
  }
  return lengths;
}

NodeValues Tree::path_sums() const {
  Children children = children_in(*this);
  NodeValues sums = hop_lengths();
  const std::vector<Node> order = nodes_from(root, children);
  for (std::size_t i = order.size() - 1; i > 0; --i)
    sums[branches.at(order[i]).predecessor] += sums[order[i]];
  return sums;
}

NodeValues Tree::net_path_sums() const {
  NodeValues net;
  NodeValues sums = path_sums();
  for (const auto& [node, branch] : branches) {
    if (sums[node] != branch.stated) net[node] = sums[node] - branch.stated;
  }
  return net;
}

void Tree::state(const NodeValues& values) {
  for (const auto& [node, value] : values) branches[node].stated = value;
}

bool has_consistent_hop_lengths(const Tree& tree) {
  if (!is_whole(tree)) return false;
  const NodeValues lengths = tree.hop_lengths();
  return std::ranges::all_of(tree.branches, [&](const auto& entry) {
    return entry.second.stated == lengths.at(entry.first);
  });
}

Recovery recover(Tree& tree) {
  if (!is_whole(tree)) return {Diagnosis::beyond_repair};
  const NodeValues net = tree.net_path_sums();
  if (net.empty()) return {Diagnosis::consistent};
  if (net.size() == 1) {
    tree.state(tree.path_sums());
    return {Diagnosis::sum_repaired, net.begin()->first};
  }
  // A move between predecessors of equal hop length leaves no trace of which node moved.
  if (!net.contains(tree.root)) return {Diagnosis::beyond_repair};
  return recover_predecessor(tree, net);
}

}  // namespace verip::pair
