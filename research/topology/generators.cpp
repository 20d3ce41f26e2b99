#include "research/topology/generators.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <set>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/random.hpp"
#include "base/strings.hpp"
#include "research/topology/graph_builder.hpp"

namespace verip {
namespace {

struct GraphSpec {
  std::size_t routers = 0;
  std::size_t width = 0;  // Of a grid.
  double degree = 4;
  std::uint64_t seed = 1;

  // The number of links nearest to `degree` in a connected graph without parallel links.
  std::size_t links() const {
    assert(routers > 0);
    const auto wanted =
        static_cast<std::size_t>(std::lround(degree * static_cast<double>(routers) / 2));
    return std::clamp(wanted, routers - 1, routers * (routers - 1) / 2);
  }
};

struct Edges {
  // False for a self-loop, or for an edge that is already there.
  bool add(std::size_t a, std::size_t b) {
    return a != b && pairs.insert(std::minmax(a, b)).second;
  }

  std::set<std::pair<std::size_t, std::size_t>> pairs;
};

void line(const GraphSpec& spec, Edges& edges) {
  for (std::size_t i = 1; i < spec.routers; ++i) edges.add(i - 1, i);
}

void ring(const GraphSpec& spec, Edges& edges) {
  line(spec, edges);
  edges.add(spec.routers - 1, 0);
}

void grid(const GraphSpec& spec, Edges& edges) {
  for (std::size_t i = 0; i < spec.routers; ++i) {
    if (i % spec.width > 0) edges.add(i - 1, i);
    if (i >= spec.width) edges.add(i - spec.width, i);
  }
}

// A random tree, so that it is connected, and then uniformly chosen links.
void uniform(const GraphSpec& spec, Edges& edges) {
  Random random(spec.seed);
  for (std::size_t i = 1; i < spec.routers; ++i) edges.add(random.below(i), i);
  while (edges.pairs.size() < spec.links()) {
    const std::size_t a = random.below(spec.routers);
    edges.add(a, random.below(spec.routers));
  }
}

// Incremental growth: each new router gets its share of the links, to earlier routers that `pick`
// chooses. `linked` is called for each link made.
template <typename Pick, typename Linked>
void grow(const GraphSpec& spec, Edges& edges, const Pick& pick, const Linked& linked) {
  for (std::size_t i = 1; i < spec.routers; ++i) {
    const std::size_t due = spec.links() * (i + 1) / spec.routers;
    const std::size_t share =
        std::clamp<std::size_t>(due - std::min(due, edges.pairs.size()), 1, i);
    for (std::size_t made = 0; made < share;) {
      const std::size_t earlier = pick(i);
      if (!edges.add(earlier, i)) continue;
      linked(earlier, i);
      ++made;
    }
  }
}

// Waxman (1988): on a unit square, a link's chance falls exponentially with its length.
void waxman(const GraphSpec& spec, Edges& edges) {
  constexpr double typical_length = 0.2;
  Random random(spec.seed);
  std::vector<std::pair<double, double>> points(spec.routers);
  for (auto& [x, y] : points) {
    x = random.fraction();
    y = random.fraction();
  }
  const auto pick = [&](std::size_t joining) {
    while (true) {
      const std::size_t other = random.below(joining);
      const double length = std::hypot(points[other].first - points[joining].first,
                                       points[other].second - points[joining].second);
      if (random.chance(std::exp(-length / typical_length))) return other;
    }
  };
  grow(spec, edges, pick, [](std::size_t, std::size_t) {});
}

// Barabási and Albert (1999): a router is chosen in proportion to the links that it has.
void scale_free(const GraphSpec& spec, Edges& edges) {
  Random random(spec.seed);
  std::vector<std::size_t> link_ends;
  const auto pick = [&](std::size_t) {
    return link_ends.empty() ? 0 : link_ends[random.below(link_ends.size())];
  };
  grow(spec, edges, pick,
       [&](std::size_t a, std::size_t b) { link_ends.insert(link_ends.end(), {a, b}); });
}

struct Generator {
  std::string_view name;
  std::string_view example_size;
  bool is_random;
  void (*make)(const GraphSpec&, Edges&);
};

constexpr auto generators = std::to_array<Generator>({
    {"line", "5", false, line},
    {"ring", "8", false, ring},
    {"grid", "8x8", false, grid},
    {"random", "30", true, uniform},
    {"waxman", "30", true, waxman},
    {"scale-free", "30", true, scale_free},
});

GraphSpec parse_size(const std::string& text, const Generator& generator, std::string_view size) {
  const std::vector<std::string_view> sides = split(size, 'x');
  const bool is_grid = generator.name == "grid";
  const auto width = parse_integer(sides.front());
  const auto height = is_grid ? parse_integer(sides.back()) : 1;
  if (sides.size() > (is_grid ? 2U : 1U) || !width || !height || *width < 1 || *height < 1) {
    throw error_at(
        text, 0,
        fmt::format("expected a size, as in {}:{}", generator.name, generator.example_size));
  }
  if (*width > std::int64_t{max_routers} / *height)
    throw error_at(text, 0, fmt::format("over the limit of {} routers", max_routers));
  return {.routers = static_cast<std::size_t>(*width * *height),
          .width = static_cast<std::size_t>(*width)};
}

GraphSpec parse_spec(const std::string& text, const Generator& generator,
                     std::string_view details) {
  const std::vector<std::string_view> parts = split(details, ',');
  GraphSpec spec = parse_size(text, generator, parts[0]);
  for (const std::string_view part : std::span(parts).subspan(1)) {
    if (!generator.is_random)
      throw error_at(text, 0, fmt::format("{} takes only a size", generator.name));
    const std::vector<std::string_view> setting = split(part, '=');
    const auto number = parse_number(setting.back());
    if (setting[0] != "degree" && setting[0] != "seed")
      throw error_at(text, 0, unknown_name("setting", setting[0], {"degree", "seed"}));
    if (!number || *number < 0 || *number > 1e9)
      throw error_at(text, 0, fmt::format("expected {}=NUMBER", setting[0]));
    if (setting[0] == "degree") spec.degree = *number;
    if (setting[0] == "seed") spec.seed = static_cast<std::uint64_t>(*number);
  }
  if (generator.is_random && spec.links() > max_links)
    throw error_at(text, 0, fmt::format("over the limit of {} links", max_links));
  return spec;
}

}  // namespace

std::optional<Topology> generate_topology(const std::string& text) {
  const std::string lowered = lower_case(text);
  const std::size_t colon = lowered.find(':');
  if (colon == std::string::npos || lowered.find('/') != std::string::npos) return std::nullopt;
  const auto* const generator =
      std::ranges::find(generators, lowered.substr(0, colon), &Generator::name);
  if (generator == generators.end()) {
    std::vector<std::string> names(generators.size());
    std::ranges::transform(generators, names.begin(), &Generator::name);
    throw Error(unknown_name("generator", text.substr(0, colon), names));
  }

  const GraphSpec spec = parse_spec(text, *generator, std::string_view(lowered).substr(colon + 1));
  Edges edges;
  generator->make(spec, edges);
  GraphBuilder graph(text);
  const auto name = [](std::size_t index) { return fmt::format("r{}", index + 1); };
  for (std::size_t i = 0; i < spec.routers; ++i) graph.add_node(name(i));
  for (const auto& [a, b] : edges.pairs) graph.add_edge(name(a), name(b));
  return graph.finish();
}

std::vector<std::string> generator_examples() {
  std::vector<std::string> examples;
  examples.reserve(generators.size());
  for (const Generator& generator : generators)
    examples.push_back(fmt::format("{}:{}", generator.name, generator.example_size));
  return examples;
}

}  // namespace verip
