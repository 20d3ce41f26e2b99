#include "base/strings.hpp"
#include "manifest/shape.hpp"
#include "os/files.hpp"
#include "research/topology/readers/readers.hpp"
#include "research/topology/topology.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

std::string links_of(const Topology& topology) {
  std::vector<std::string> links;
  for (const auto& [a, b] : link_pairs(topology)) {
    links.push_back(topology.network.routers[raw(a)].name + '|' +
                    topology.network.routers[raw(b)].name);
  }
  return join(links, " ");
}

std::string read(const std::string& name, const std::string& text) {
  std::string links;
  const std::string error = error_of([&] { links = links_of(read_topology({name, text})); });
  return error == "no error" ? links : error;
}

// The columns of expected.tsv after the file's name, but for duplicate labels.
std::string counts_of(const Topology& topology) {
  std::set<std::pair<RouterId, RouterId>> simple;
  for (const auto& [a, b] : link_pairs(topology)) {
    if (a != b) simple.insert(std::minmax(a, b));
  }
  const Shape shape = shape_of(topology.network);
  return fmt::format("{} {} {} {} {} {}", topology.network.routers.size(),
                     link_pairs(topology).size(), simple.size(), topology.self_loops.size(),
                     shape.components, shape.diameter);
}

TEST(RealTopologies, GiveTheExpectedCounts) {
  NEEDS_DATA();
  const TextFile table = read_text_file(data_path("topologies/expected.tsv"));
  std::vector<std::string_view> rows = split(trim(table.text), '\n');
  ASSERT_GT(rows.size(), 10U);
  for (const std::string_view row : std::span(rows).subspan(1)) {
    const std::vector<std::string_view> cells = split(row, '\t');
    SCOPED_TRACE(cells[0]);
    const Topology topology = load_topology(data_path(fmt::format("topologies/{}", cells[0])));
    EXPECT_EQ(counts_of(topology),
              fmt::format("{}", fmt::join(cells.begin() + 1, cells.begin() + 7, " ")));

    std::set<std::string> names;
    for (const RouterDescription& router : topology.network.routers) names.insert(router.name);
    EXPECT_EQ(names.size(), topology.network.routers.size());
    const std::string notes = join(topology.notes);
    EXPECT_EQ(notes.find(fmt::format("{} duplicate label", cells[7])) != std::string::npos,
              cells[7] != "0")
        << notes;
    EXPECT_EQ(notes.find("beyond RIP's reach") != std::string::npos, parse_integer(cells[6]) > 14)
        << notes;
  }
}

TEST(TopologyFiles, ReadTheSameGraphInEveryFormatWithOrWithoutItsExtension) {
  const std::vector<std::pair<std::string, std::string>> files = {
      {"t.edgelist", "a b\na b\n\n# comment\nb   c # trailing\n"},
      {"t.graphml",
       "<graphml><key id='k' for='node' attr.name='label'/><graph edgedefault='undirected'><edge "
       "source='0' target='b'/><edge source='0' target='b'/>"
       "<node id='0'><data key='k'>a</data></node><node id='b'/><node id='c'/><edge source='b' "
       "target='c'/></graph></graphml>"},
      {"t.GML",
       "# comment\ngraph [ stats [ node 9 ] node [ id 1 label \"&#97;\" graphics [ x 1 ] ] NODE [ "
       "id 2 label \"b\" ] node [id 3 label \"c\"]\n"
       "edge [ source 1 target 2 ] edge [ source 1 target 2 ] edge [ source 2 target 3 ] ]"},
      {"t.json",
       R"({"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}], "links": [{"source": 0, "target": 1}, {"source": "a", "target": "b"}, [1, 2]]})"},
      {"t.brite",
       "Topology: ( 3 Nodes, 3 Edges )\n\nNodes: ( 3 )\na 0 0\nb 0 0\nc 0 0\n\nEdges: ( 3 ):\n0 a "
       "b 1\n1 a b 1\n2 b c 1\n"},
      {"t.dot", "graph g { a [label=\"x\\ny\"]; a -- b; subgraph s { a -- b -- c } }"},
      {"t.clab.yml",
       "name: t\ntopology:\n  nodes: {a: , b: , c: {kind: linux}}\n  links:\n    - endpoints: "
       "['a:e1', 'b:e1']\n    - endpoints: ['a:e2', 'b:e2']\n"
       "    - endpoints: ['a:e3', 'host:x']\n    - {type: veth, endpoints: [{node: b, interface: "
       "e3}, {node: c, interface: e1}]}\n"}};
  for (const auto& [name, text] : files) {
    EXPECT_EQ(read(name, text), "a|b a|b b|c") << name;
    EXPECT_EQ(read("no-extension", text), "a|b a|b b|c") << name;
  }
}

TEST(TopologyFiles, ReadTablesAsPeopleAndSpreadsheetsWriteThem) {
  for (const char* text :
       {"New York,B\nB,C\n", "source,target\nNew York,B\nB,C",
        "Links of 2026\n;;\nKm;From;To\n5;New York;B\n;;\n6;\"B\";C;\n",
        "sep=;\nRouter A;Router B\nNew York ; B\nB;C\n", "Target\tSource\nB\tNew York\nC\tB\n"}) {
    EXPECT_EQ(read("t.csv", text), "New York|B B|C") << text;
  }
  for (const char* text : {"\"New York\" B\nB C 7\n", "New York\tB\nB\tC\n", "New York;B\nB;C\n",
                           "New York,B\nB, C\n"}) {
    EXPECT_EQ(read("t.edgelist", text), "New York|B B|C") << text;
  }
  EXPECT_EQ(read("t.csv", "\"Washington, \"\"DC\"\"\",B\n"), "Washington, \"DC\"|B");
  EXPECT_EQ(read("t.csv", "from,to,note\na,b,\"two\nlines, here\"\nb,c,\n"), "a|b b|c");
  EXPECT_EQ(read("t.edgelist", "0,0 0,1\n0,1 007\n"), "0,0|0,1 0,1|007");
  EXPECT_EQ(read("t.edgelist", "source target\ntarget x\n"), "source|target target|x");
}

TEST(TopologyFiles, MakeDuplicateLabelsUniqueWithoutTakingAnothers) {
  EXPECT_EQ(
      read(
          "t.json",
          R"({"nodes": [{"id": 1, "name": "x"}, {"id": 2, "name": "x"}, {"id": 3, "name": "x_2"}], "edges": [[1, 2], [2, 3]]})"),
      "x|x_3 x_3|x_2");
}

TEST(TopologyFiles, TakeOppositeEdgesOfADirectedGraphAsOneLink) {
  EXPECT_EQ(read("t.dot", "digraph { a -> b; b -> a; b -> c }"), "a|b b|c");
  EXPECT_EQ(read("t.dot", "graph { a -- b; b -- a }"), "a|b b|a");
}

TEST(TopologyFiles, NameTheLineAndCauseOfAnError) {
  const std::vector<std::array<std::string, 3>> cases = {
      {"t.edgelist", "a b\nc\n", ":2: expected two names"},
      {"t.edgelist", "# nothing\n", ": the topology is empty"},
      {"t.csv", "source,target\n", ": the topology is empty"},
      {"t.csv", "a,b\nb,\"c\n", ":2: a quote is never closed"},
      {"t.csv", "left,right\na,b\nb,c\n", ":1: this row could be a header or a link"},
      {"t.csv", "from,to\na,\"b\nb,\"c\n", ":2: a quote is never closed"},
      {"t.csv", "from,to\na,\"b\nb,c\"\n", ":2: a name runs over two lines"},
      {"t.edgelist", "Our campus network\na b\nb c\n", ":1: this line could be a title"},
      {"t.graphml", "<graphml>\n<graph>\n</graphml>", ":3: bad XML"},
      {"t.graphml",
       "<graphml><graph><node id='alpha'/>\n<edge source='alpha' "
       "target='alpah'/></graph></graphml>",
       ":2: an edge ends at an unknown node 'alpah'; did you mean 'alpha'?"},
      {"t.gml", "graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", ":3: two nodes have the id '1'"},
      {"t.gml", "graph [\nnode [ id 1 \n", ":2: this [ is never closed"},
      {"t.json", "{\"nodes\": [\"a\"],\n\"links\": [\n{\"source\": \"a\"}]}",
       ":3: an edge lacks its source or its target"},
      {"t.brite", "Nodes: ( 2 )\n0\n1\nEdges: ( 2 )\n0 0 1\n",
       ":4: 2 edges are announced, but 1 follow"},
      {"t.dot", "graph {\na -- b\nb -- }", ":3: syntax error"},
      {"t.yml", "topology:\n  nodes: {a: , b: }\n  links:\n    - endpoints: ['a:e1']",
       ":4: a link needs two endpoints"},
      {"t.yml", "topology:\n  nodes: [\n", ":3: "}};
  for (const auto& [name, text, message] : cases)
    EXPECT_TRUE(contains(read(name, text), name + message));
}

TEST(Generators, MakeConnectedGraphsOfTheOrderedSize) {
  EXPECT_EQ(counts_of(load_topology("line:5")), "5 4 4 0 1 4");
  EXPECT_EQ(counts_of(load_topology("ring:8")), "8 8 8 0 1 4");
  EXPECT_EQ(counts_of(load_topology("grid:8x3")), "24 37 37 0 1 9");
  for (const char* kind : {"random", "waxman", "scale-free"}) {
    EXPECT_TRUE(counts_of(load_topology(fmt::format("{}:100,degree=5", kind)))
                    .starts_with("100 250 250 0 1 "))
        << kind;
    EXPECT_EQ(counts_of(load_topology(fmt::format("{}:4,degree=99", kind))), "4 6 6 0 1 1");
    EXPECT_EQ(links_of(load_topology(fmt::format("{}:30", kind))),
              links_of(load_topology(fmt::format("{}:30,seed=1", kind))));
    EXPECT_NE(links_of(load_topology(fmt::format("{}:30", kind))),
              links_of(load_topology(fmt::format("{}:30,seed=2", kind))));
  }
}

TEST(Generators, GiveScaleFreeGraphsTheirHubs) {
  const auto highest_degree = [](const std::string& source) {
    std::vector<int> degrees(1000);
    for (const auto& [a, b] : link_pairs(load_topology(source))) {
      ++degrees[raw(a)];
      ++degrees[raw(b)];
    }
    return std::ranges::max(degrees);
  };
  EXPECT_GT(highest_degree("scale-free:1000"), 3 * highest_degree("random:1000"));
}

TEST(TopologyNames, GetASuggestionWhenMisspelt) {
  EXPECT_TRUE(contains(error_of([] { load_topology("campsu"); }), "did you mean 'campus'?"));
  EXPECT_TRUE(contains(error_of([] { load_topology("gird:3x3"); }), "did you mean 'grid'?"));
  EXPECT_TRUE(contains(error_of([] { load_topology("grid:1000x1000"); }),
                       "over the limit of 50000 routers"));
  EXPECT_TRUE(
      contains(error_of([] { load_topology("ring:many"); }), "expected a size, as in ring:8"));
}

}  // namespace
}  // namespace verip
