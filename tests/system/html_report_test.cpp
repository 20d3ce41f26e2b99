// The HTML reports, in a real browser without a network.
#include "os/files.hpp"
#include "research/topology/topology.hpp"
#include "support/programs.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

constexpr const char* hostile_name = "</script><img/src=x>\"'&amp;";

// It runs after the report's own scripts, on a page as narrow as a phone, and leaves its findings
// there.
constexpr const char* inspector = R"(<pre id="seen"></pre><script>
const all = (selector) => [...document.querySelectorAll(selector)];
const seen = {
  errors,
  intruders: all("img").length,
  overflow: document.body.scrollWidth - document.body.clientWidth,
  names: all("svg g title").map((title) => title.textContent),
  inked: all("canvas").map((canvas) =>
    canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.some((byte) => byte > 0)),
  shaded: all("td[style]").length,
  upgraded: all(".network .upgraded").length,
  attackers: all(".network .attacker").length,
  frames: all(".slider input").flatMap((input) => [0, input.max].map((position) => {
    input.value = position;
    input.dispatchEvent(new Event("input"));
    return [all("output")[0].textContent, all(".network .diverted").length, all(".network .down").length];
  })),
};
document.getElementById("seen").textContent = [...JSON.stringify(seen)].map((c) =>
  "<>&".includes(c) ? "\\u00" + c.charCodeAt(0).toString(16) : c).join("");
</script>)";

class HtmlReport : public testing::Test {
 protected:
  void SetUp() override { NEEDS_ROOT(); }

  Value inspect(std::vector<std::string> command) const {
    Testbed testbed;
    Machine& machine = testbed.add_machine();
    command.insert(command.end(), {"--html", folder.path() + "/report.html"});
    EXPECT_LE(run_verip(command).status, 1);
    std::string page = read_file(command.back());
    page.insert(page.find("</head>"),
                "<style>html { width: 360px; }</style><script>const errors = [];"
                "onerror = (message) => errors.push(message);</script>");
    page.insert(page.rfind("</body>"), inspector);
    // The tests that reach here run as root, which Chromium's sandbox refuses.
    const std::string dom =
        machine.run({"chromium", "--headless", "--no-sandbox", "--disable-gpu", "--no-first-run",
                     "--disable-background-networking", "--disable-component-update",
                     "--disable-sync", "--user-data-dir=" + machine.folder() + "/profile",
                     "--dump-dom", "file://" + machine.write("page.html", page)});
    const std::string_view opening = "<pre id=\"seen\">";
    const std::size_t start = dom.find(opening) + opening.size();
    Value seen = parse_json({"the page", dom.substr(start, dom.find("</pre>", start) - start)});
    EXPECT_EQ(to_json(seen["errors"]), "[]");
    EXPECT_EQ(seen["intruders"].number(), 0);
    EXPECT_EQ(seen["overflow"].number(), 0);
    EXPECT_FALSE(seen["inked"].items().empty());
    EXPECT_FALSE(contains(to_json(seen["inked"]), "false"));
    return seen;
  }

  TemporaryFolder folder;
  std::string network = folder.write(
      "network.json", to_json(Value::object({{"nodes", nodes()}, {"links", links()}})));

 private:
  static Value nodes() {
    Value list;
    for (const char* name : {hostile_name, "b", "c", "d", "e", "f", "g"})
      list.push_back(Value::object({{"id", list.items().size()}, {"name", name}}));
    return list;
  }
  static Value links() {
    Value list;
    for (int i = 0; i < 7; ++i)
      list.push_back(Value::object({{"source", i}, {"target", (i + 1) % 7}}));
    return list;
  }
};

TEST_F(HtmlReport, OfARunFollowsItsSliderAndKeepsNamesAsText) {
  const Value seen = inspect({"sim", network, "--defence", "topology", "--deploy", "b", "--attack",
                              "hijack", "--attacker", hostile_name, "--fail", "d,e@500"});
  EXPECT_EQ(seen["names"].items().at(0).text(), hostile_name);
  EXPECT_EQ(seen["attackers"].number(), 1);
  EXPECT_EQ(seen["upgraded"].number(), 1);
  EXPECT_EQ(to_json(seen["frames"].items().at(0)),
            R"(["At 5 s: 0.0% diverted, 100.0% delivered", 0, 0])");
  EXPECT_GT(seen["frames"].items().at(1).items().at(1).number(), 0);
  EXPECT_EQ(seen["frames"].items().at(1).items().at(2).number(), 1);
}

TEST_F(HtmlReport, OfAComparisonHasAHeatMap) {
  EXPECT_EQ(inspect({"compare", network, "--defence", "auth,topology,strict", "--attack",
                     "hijack,blackhole"})["shaded"]
                .number(),
            6);
}

TEST_F(HtmlReport, OfAPlanMarksTheChosenRouters) {
  EXPECT_EQ(inspect({"plan", network, "--budget", "3"})["upgraded"].number(), 3);
}

TEST_F(HtmlReport, OfThePapersHasAChartForEachCurve) {
  EXPECT_EQ(inspect({"reproduce", "pair", "--repeats", "1"})["inked"].items().size(), 7U);
}

TEST(DotOutput, ReadsBackAsTheSameNetwork) {
  const TemporaryFolder folder;
  const std::string network = folder.write("network.edgelist", "a\"];x--y;[ b\\\nb\\ c\n");
  const std::string dot = folder.path() + "/network.dot";
  ASSERT_EQ(run_verip({"sim", network, "--dot", dot}).status, 0);
  EXPECT_EQ(load_topology(dot).network.routers.size(), 3U);
  EXPECT_EQ(load_topology(dot).network.links.size(), 2U);
}

}  // namespace
}  // namespace verip
