// Files beyond docs/limits.md, given to the real program under a cap on its memory and CPU time.
#include "base/strings.hpp"
#include "os/files.hpp"
#include "support/programs.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

std::string repeated(std::string_view text, std::size_t count) {
  std::string result;
  for (std::size_t i = 0; i < count; ++i) result += text;
  return result;
}

// In `pattern`, {0} is a number that counts up, and {1} the next.
std::string numbered(std::string_view pattern, std::size_t count) {
  std::string result;
  for (std::size_t i = 0; i < count; ++i) result += fmt::format(fmt::runtime(pattern), i, i + 1);
  return result;
}

std::string nested(std::string_view open, std::string_view close) {
  return repeated(open, 500'000) + repeated(close, 500'000);
}

class BeyondALimit : public testing::Test {
 protected:
  // The file's path follows the command's words.
  void expect_refused(std::string_view command, const std::string& name, const std::string& text,
                      std::string_view cause) const {
    const std::string path = folder_.write(name, text);
    const Finished finished = run_capped(command, path);
    EXPECT_EQ(finished.status, 2) << command << ' ' << name;
    EXPECT_TRUE(contains(finished.err, path));
    EXPECT_TRUE(contains(finished.err, cause)) << command;
    EXPECT_LT(finished.err.size(), 500U);
  }

  static Finished run_capped(std::string_view command, const std::string& last) {
    std::vector<std::string> arguments = {"prlimit", "--as=1073741824", "--cpu=5",
                                          sibling_program("verip")};
    for (const std::string_view word : split_words(command)) arguments.emplace_back(word);
    arguments.push_back(last);
    return run_command(arguments);
  }

 private:
  TemporaryFolder folder_;
};

TEST_F(BeyondALimit, HalfAMillionNestedBrackets) {
  constexpr std::string_view cause = "over the limit of 64 levels of nesting";
  for (const std::string& toml : {"a = " + nested("[", "]"), "a = " + nested("{b=", "}"),
                                  repeated("a.", 500'000) + "b = 1", nested("[", "]")}) {
    for (const char* command : {"check", "topology", "sweep --out /dev/null", "key public"})
      expect_refused(command, "deep.toml", toml, cause);
  }
  for (const auto& [name, text] : std::vector<std::pair<std::string, std::string>>{
           {"deep.json", nested("[", "]")},
           {"deep.json", nested("{\"a\":", "}")},
           {"deep.yml", nested("[", "]")},
           {"deep.yml", "topology: " + nested("{", "}")},
           {"deep.yml", repeated("- ", 500'000)},
           {"deep.gml", "graph " + nested("[ a ", "]")},
           {"deep.graphml", "<graphml>" + nested("<a>", "</a>") + "</graphml>"},
           {"deep.graphml", repeated("<graphml>", 500'000)},
           {"deep.dot", "graph " + nested("{", "}")},
           {"deep.dot", "graph { a [label=" + nested("<", ">") + "] }"}})
    expect_refused("topology", name, text, cause);
  expect_refused("merge", "deep.jsonl", nested("[", "]"), cause);
  for (const char* open : {"{", "(", "["})
    expect_refused("import", "bird.conf",
                   "protocol rip { import where\n" + repeated(repeated(open, 100) + '\n', 5000),
                   cause);
  expect_refused("import", "frr.conf", nested("[", "]"), "250000 bytes in a line");
  for (const char* name : {"deep.csv", "deep.edgelist"})
    expect_refused("topology", name, nested("[", "]"), "1000 bytes in a name");
}

TEST_F(BeyondALimit, TooManyValues) {
  constexpr std::string_view cause = "over the limit of 1500000 values";
  expect_refused("check", "wide.toml", "a = [" + repeated("1,", 15'000'000) + "]", cause);
  expect_refused("check", "wide.toml", repeated("[[a]]\n", 1'900'000), cause);
  expect_refused("topology", "wide.json", "[" + repeated("[],", 10'000'000) + "1]", cause);
  expect_refused("topology", "wide.graphml", "<graphml>" + repeated("<a/>", 7'000'000), cause);
  expect_refused("topology", "wide.gml", "graph [" + repeated(" a 1", 7'000'000), cause);
  expect_refused("topology", "wide.dot", "graph {" + repeated("{}", 15'000'000), cause);
  expect_refused("topology", "wide.csv", repeated("a,", 15'000'000), cause);
  expect_refused("topology", "laughs.yml",
                 "a0: &a0 [x]\n" + numbered("a{1}: &a{1} [*a{0}, *a{0}, *a{0}]\n", 30), cause);
  expect_refused("import", "bird.conf",
                 "router id 1;\ndefine a0 = x;\n" + numbered("define a{1} = a{0} a{0};\n", 30),
                 cause);
}

TEST_F(BeyondALimit, TooManyBytesOrLines) {
  for (const char* command : {"check", "topology", "sweep --out /dev/null"})
    expect_refused(command, "large.toml", std::string((32 << 20) + 1, ' '), "limit of 32 MiB");
  expect_refused("topology", "large.yml", "a: [" + repeated("1,", 1'100'000), "limit of 2 MiB");
  expect_refused("import", "frr.conf", repeated("router rip\n", 800'000), "limit of 8 MiB");
  expect_refused("import", "frr.conf", repeated("router rip\n", 200'001), "limit of 200000 lines");
  expect_refused("topology", "long.brite", repeated("\n", 30'000'000), "limit of 2000000 lines");
  EXPECT_TRUE(
      contains(run_capped("check", "/dev/zero").err, "/dev/zero: over the limit of 32 MiB"));
}

TEST_F(BeyondALimit, TooManyRoutersLinksOrInterfaces) {
  expect_refused("sim", "million.edgelist", numbered("{} {}\n", 700'000), "limit of 50000 routers");
  expect_refused("sim", "million.edgelist", numbered("{} {}\n", 1'000'000), "over the limit of");
  expect_refused("sim", "million.dot", "graph {" + numbered("{} -- ", 1'000'000),
                 "limit of 50000 routers");
  expect_refused("check", "network.toml",
                 "format = 1\n" + numbered("[[router]]\nname = 'r{}'\n", 50'001),
                 "limit of 50000 routers");
  expect_refused("topology", "dense.edgelist", repeated("a b\n", 200'001), "limit of 200000 links");
  const std::string group = "{" + numbered("{} ", 20'000) + "}";
  expect_refused("topology", "dense.dot", "graph { " + group + " -- " + group + " }",
                 "limit of 200000 links");
  expect_refused("topology", "lan.toml",
                 "format = 1\n" + numbered("[[router]]\nname = 'r{}'\n", 2000) +
                     "[[link]]\nsubnet = 'fd00::/64'\n[link.ends]\n" +
                     numbered("r{0} = 'fd00::{1}'\n", 2000),
                 "limit of 2000000 adjacencies");
  expect_refused("check", "veripd.toml",
                 "format = 1\n" + numbered("[[interface]]\nname = 'e{}'\n", 10'001),
                 "limit of 10000 interfaces");
  expect_refused("import", "frr.conf", "router rip\n" + numbered(" network e{}\n", 10'001),
                 "limit of 10000 interfaces");
}

TEST_F(BeyondALimit, ASimulationThatIsTooLarge) {
  for (const char* command : {"sim", "compare", "plan", "topology"}) {
    for (const char* topology : {"grid:1000x1000", "random:1000000", "links:1000000,1-2"}) {
      const Finished finished = run_capped(command, topology);
      EXPECT_EQ(finished.status, 2) << command << ' ' << topology;
      EXPECT_TRUE(contains(finished.err, topology));
      EXPECT_TRUE(contains(finished.err, "50000"));
    }
  }
  for (const char* command : {"sim", "compare", "plan --budget 1"})
    expect_refused(command, "star.edgelist", numbered("hub {}\n", 40'000), "limit");
  EXPECT_TRUE(
      contains(run_capped("sim", "random:300,degree=200").err, "offers of routes, over the"));
}

TEST_F(BeyondALimit, AnEmptyTopology) {
  for (const auto& [name, text] : std::vector<std::pair<std::string, std::string>>{
           {"none.edgelist", ""},
           {"none.csv", "source,target\n"},
           {"none.dot", "graph {}"},
           {"none.gml", "graph [ ]"},
           {"none.graphml", "<graphml><graph/></graphml>"},
           {"none.json", R"({"nodes": [], "links": []})"},
           {"none.yml", "topology:\n  nodes: {}\n"},
           {"none.brite", "Nodes: ( 0 )\nEdges: ( 0 )\n"}})
    expect_refused("sim", name, text, "the topology is empty");
}

}  // namespace
}  // namespace verip
