// The DOT reader beside Graphviz's own.
#include <cgraph.h>

#include "base/random.hpp"
#include "base/strings.hpp"
#include "manifest/shape.hpp"
#include "research/topology/readers/readers.hpp"
#include "research/topology/topology.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

using DotFacts = std::multiset<std::set<std::string>>;  // Each node, and each edge's ends.

DotFacts facts_by_graphviz(const std::string& text) {
  DotFacts facts;
  Agraph_t* graph = agmemread(text.c_str());
  if (!graph) return facts;
  for (Agnode_t* node = agfstnode(graph); node; node = agnxtnode(graph, node)) {
    const std::string name = agnameof(node);
    facts.insert(std::set{name});
    for (Agedge_t* edge = agfstout(graph, node); edge; edge = agnxtout(graph, edge))
      facts.insert(std::set<std::string>{name, agnameof(aghead(edge))});
  }
  agclose(graph);
  return facts;
}

DotFacts facts_by_verip(const std::string& text) {
  const Topology topology = read_dot({"t.dot", text});
  const std::vector<RouterDescription>& routers = topology.network.routers;
  DotFacts facts;
  for (const RouterDescription& router : routers) facts.insert(std::set{router.name});
  for (const auto& [a, b] : link_pairs(topology))
    facts.insert(std::set{routers[raw(a)].name, routers[raw(b)].name});
  return facts;
}

class DotWriter {
 public:
  std::string graph() {
    return pick({"graph", "STRICT Graph \"g\"", "/* a */ graph g"}) + block(0);
  }

 private:
  std::string pick(const std::vector<std::string>& choices) {
    return choices[random_.below(choices.size())];
  }

  std::string node() {
    return pick({"a", "b", "c", "d", "e", "é_1", "7", " -1.5", "\"a\"", "\"node\"", "\"x y\"",
                 R"("q\"\\")", "\"p\" + \"q\"", "<h<b>i</b>>", "\"long\\\nname\""}) +
           pick({"", "", "", ":port", ":p:ne"});
  }

  std::string group(int depth) {
    if (depth < 3 && random_.chance(0.2))
      return pick({"", "subgraph ", fmt::format("subgraph s{} ", ++subgraphs_)}) + block(depth + 1);
    return node();
  }

  std::string block(int depth) {
    std::string text = "{ ";
    for (std::uint64_t statements = 1 + random_.below(4); statements > 0; --statements) {
      text += pick({"", "", "rankdir=LR; ", "node [shape=box] ", "// a -- z\n", "\n# a -- z\n",
                    "edge [a=1,b=2][c=<x>];"}) +
              group(depth);
      for (std::uint64_t edges = random_.below(3); edges > 0; --edges)
        text += " -- " + group(depth);
      text += pick({";", "\n", " [label=\"a -- z }\"; w=1.5]\n"});
    }
    return text + '}';
  }

  Random random_{1};
  int subgraphs_ = 0;
};

TEST(DotFiles, AreReadAsGraphvizReadsThem) {
  DotWriter writer;
  for (int i = 0; i < 500; ++i) {
    const std::string text = writer.graph();
    ASSERT_EQ(facts_by_verip(text), facts_by_graphviz(text)) << text;
  }
  const std::string reopened = "graph { subgraph s { a b } x, y -- z; c -- subgraph s { d } }";
  EXPECT_EQ(facts_by_verip(reopened), facts_by_graphviz(reopened));
}

TEST(DotFiles, AreRefusedWhereGraphvizWouldSurprise) {
  EXPECT_TRUE(contains(error_of([] { read_dot({"t.dot", "graph {\ncore-1 -- b }"}); }),
                       "t.dot:2: syntax error: expected a name or a subgraph, not '-'; such a name "
                       "needs double quotes"));
  EXPECT_TRUE(
      contains(error_of([] { read_dot({"t.dot", "graph { a } graph { b }"}); }), "only one graph"));
  EXPECT_TRUE(contains(error_of([] { read_dot({"t.dot", "graph { a -> b }"}); }), "expected '--'"));
}

}  // namespace
}  // namespace verip
