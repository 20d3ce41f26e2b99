// `verip reproduce pair`: falsifies the shortest-path tree that an update lists, and measures how
// well PAIR's path sums and Smith's hop lengths expose that. No network is simulated.
#include "base/format.hpp"
#include "defence/published/pair/tree.hpp"
#include "research/papers/reproduction.hpp"

namespace verip::reproduce {
namespace {

using pair::Node;
using pair::Tree;

constexpr int trials_for_each_tree = 20;
constexpr std::size_t trees_for_each_repeat = 4;

struct TreeSetup {
  std::size_t routers = 40;
  double degree = 4;
  std::size_t changes = 1;  // The entries falsified in each trial.
};

// Computes the number that each entry carries: PAIR's path sum, or Smith's hop length.
using CheckValues = pair::NodeValues (Tree::*)() const;

// The shortest paths from one router, as its update lists them.
Tree shortest_path_tree(const TreeSetup& setup, std::uint64_t seed) {
  const Manifest manifest(make_network("random", setup.routers, setup.degree, seed));
  Random random(seed);
  std::vector<RouterId> order = pick_routers(manifest.routers().size(), 1, random);
  Tree tree{Node{raw(order[0])}};
  tree.branches[tree.root] = {tree.root};
  for (std::size_t next = 0; next < order.size(); ++next) {
    const RouterId near = order[next];
    for (const LinkId link : manifest.links_of(near)) {
      for (const LinkEnd& far : manifest.link(link).ends) {
        if (tree.branches.try_emplace(Node{raw(far.router)}, pair::Branch{Node{raw(near)}}).second)
          order.push_back(far.router);
      }
    }
  }
  return tree;
}

// Counts the entries whose number differs from the one that the predecessors imply.
double inconsistent_entries(const Tree& tree, CheckValues check_values) {
  const pair::NodeValues true_values = (tree.*check_values)();
  return static_cast<double>(std::ranges::count_if(tree.branches, [&](const auto& entry) {
    const auto found = true_values.find(entry.first);
    return found == true_values.end() || found->second != entry.second.stated;
  }));
}

// Gives a node a false predecessor, and the number that is consistent with it.
void falsify_entry(Tree& tree, CheckValues check_values, Node node, Node predecessor) {
  tree.branches[node].predecessor = predecessor;
  tree.branches[node].stated = (tree.*check_values)()[node];
}

std::pair<Node, Node> random_move(const Tree& tree, Random& random) {
  while (true) {
    const Node node{random.below(tree.branches.size())};
    const Node predecessor{random.below(tree.branches.size())};
    if (node != tree.root && node != predecessor &&
        predecessor != tree.branches.at(node).predecessor)
      return {node, predecessor};
  }
}

// The fewest entries to change for a consistent lie. Tries leaves, which disturb no descendants.
double least_distance(const Tree& tree, CheckValues check_values) {
  auto least = static_cast<double>(tree.branches.size());
  for (const auto& [node, branch] : tree.branches) {
    if (std::ranges::any_of(tree.branches, [leaf = node](const auto& other) {
          return other.second.predecessor == leaf;
        }))
      continue;
    for (const auto& [predecessor, other] : tree.branches) {
      if (predecessor == node || predecessor == branch.predecessor) continue;
      Tree changed = tree;
      falsify_entry(changed, check_values, node, predecessor);
      least = std::min(least, 1 + inconsistent_entries(changed, check_values));
    }
  }
  return least;
}

struct TreeResults {
  double detected = 0;  // A share of the trials.
  double distance = 0;  // Malicious distance: the entries to change for a consistent lie.
  double least_distance = 0;
};

TreeResults try_changes(Tree tree, CheckValues check_values, std::size_t changes, Random random) {
  tree.state((tree.*check_values)());
  TreeResults results{.least_distance = least_distance(tree, check_values)};
  for (int trial = 0; trial < trials_for_each_tree; ++trial) {
    Tree changed = tree;
    for (std::size_t change = 0; change < changes; ++change) {
      const auto [node, predecessor] = random_move(changed, random);
      falsify_entry(changed, check_values, node, predecessor);
    }
    results.distance +=
        (static_cast<double>(changes) + inconsistent_entries(changed, check_values)) /
        trials_for_each_tree;
    const bool passes = check_values == &Tree::hop_lengths
                            ? pair::has_consistent_hop_lengths(changed)
                            : pair::recover(changed).diagnosis == pair::Diagnosis::consistent;
    results.detected += passes ? 0 : 1.0 / trials_for_each_tree;
  }
  return results;
}

// Recovery is defined for a change of either a predecessor or a path sum, so half are of each kind.
double recovered_share(Tree tree, Random random) {
  tree.state(tree.path_sums());
  double recovered = 0;
  for (int trial = 0; trial < trials_for_each_tree; ++trial) {
    Tree changed = tree;
    const auto [node, predecessor] = random_move(tree, random);
    if (trial % 2 == 0) {
      changed.branches[node].predecessor = predecessor;
    } else {
      changed.branches[node].stated += 1 + static_cast<std::int64_t>(random.below(10));
    }
    pair::recover(changed);
    if (changed.branches == tree.branches) ++recovered;
  }
  return recovered / trials_for_each_tree;
}

struct PairAxis {
  const char* name;
  std::vector<double> values;
  void (*apply)(TreeSetup&, double);
};

std::optional<Published> published_for_smith(const TreeSetup& setup) {
  if (setup.changes >= 8) return about_share(0.99);
  return setup.changes == 1 && setup.degree == 4 && setup.routers == 40
             ? std::optional(about_share(0.5))
             : std::nullopt;
}

void add_pair_figures(Effort effort, const PairAxis& axis, std::vector<Figure>& figures) {
  const std::string source = "Chakrabarti and Manimaran, in Lück, Figures 4.7 to 4.11";
  Figure detection{
      "Detection by PAIR and by Smith's checks", source, axis.name,
      "Share of false updates detected",
      "Smith's check misses the move of a leaf. The paper takes half of a tree's nodes to be "
      "leaves. In ours it also misses a move between predecessors of equal depth."};
  Figure distance{"Malicious distance", source, axis.name,
                  "Entries to change for a consistent update",
                  "Not known: the text does not say how entries are counted. Ours counts the "
                  "changed entry and each that no longer fits."};
  Figure recovery{"Recovery by PAIR", source, axis.name, "Share of false updates undone",
                  "A move between predecessors of equal depth, or into a loop, cannot be undone."};
  effort.repeats *= trees_for_each_repeat;
  for (const double value : axis.values) {
    TreeSetup setup;
    axis.apply(setup, value);
    const std::vector<Estimate> ours =
        repeat(effort, [&](std::uint64_t seed) -> std::vector<double> {
          const Tree tree = shortest_path_tree(setup, seed);
          const TreeResults sums = try_changes(tree, &Tree::path_sums, setup.changes, Random(seed));
          const TreeResults hops =
              try_changes(tree, &Tree::hop_lengths, setup.changes, Random(seed));
          const auto budget = static_cast<double>(setup.changes);
          return {sums.detected,
                  hops.detected,
                  sums.least_distance > budget ? 1.0 : 0,
                  hops.least_distance > budget ? 1.0 : 0,
                  sums.distance,
                  hops.distance,
                  sums.least_distance,
                  hops.least_distance,
                  sums.distance / hops.distance,
                  recovered_share(tree, Random(seed))};
        });
    detection.rows.insert(detection.rows.end(),
                          {{"PAIR, random", value, ours[0], about_share(0.99)},
                           {"Smith, random", value, ours[1], published_for_smith(setup)},
                           {"PAIR, least detectable", value, ours[2]},
                           {"Smith, least detectable", value, ours[3]}});
    distance.rows.insert(distance.rows.end(),
                         {{"PAIR, random", value, ours[4]},
                          {"Smith, random", value, ours[5]},
                          {"PAIR, least detectable", value, ours[6]},
                          {"Smith, least detectable", value, ours[7]},
                          {"PAIR's over Smith's, random", value, ours[8], about(2)}});
    recovery.rows.push_back({"PAIR", value, ours[9], at_least(0.8)});
  }
  figures.push_back(detection);
  // Distance and recovery are defined for one change, so the "Changed entries" axis has neither.
  if (axis.values.front() > 1) figures.insert(figures.end(), {distance, recovery});
}

}  // namespace

std::vector<Figure> pair_figures(const Effort& effort) {
  std::vector<Figure> figures;
  add_pair_figures(
      effort,
      {"Mean degree", {3, 4, 6, 10}, [](TreeSetup& setup, double value) { setup.degree = value; }},
      figures);
  add_pair_figures(
      effort,
      {"Routers",
       {20, 40, 80},
       [](TreeSetup& setup, double value) { setup.routers = static_cast<std::size_t>(value); }},
      figures);
  add_pair_figures(
      effort,
      {"Changed entries",
       {1, 2, 4, 8},
       [](TreeSetup& setup, double value) { setup.changes = static_cast<std::size_t>(value); }},
      figures);
  return figures;
}

}  // namespace verip::reproduce
