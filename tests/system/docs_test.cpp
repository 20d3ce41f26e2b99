// The manual's examples do what it says.
#include <filesystem>

#include "base/strings.hpp"
#include "daemon/program.hpp"
#include "os/files.hpp"
#include "research/cli/commands.hpp"
#include "research/topology/topology.hpp"
#include "support/fixtures.hpp"
#include "support/programs.hpp"
#include "support/testing.hpp"
#include "support/topology_texts.hpp"

namespace verip {
namespace {

// The page's code blocks in one language; those without one show output.
std::vector<std::string> blocks_of(const std::string& page, std::string_view language) {
  const std::string text = read_file(source_path(page));
  std::vector<std::string> blocks;
  std::optional<std::string_view> open;
  for (const std::string_view line : split(text, '\n')) {
    if (!trim(line).starts_with("```")) {
      if (open == language) blocks.back().append(line).append(1, '\n');
    } else if (open) {
      open.reset();
    } else if (open.emplace(trim(line).substr(3)) == language) {
      blocks.emplace_back();
    }
  }
  return blocks;
}

// Without what differs from run to run: timers such as 02:58, and the spacing of columns.
std::string steady(std::string_view text) {
  std::vector<std::string_view> words = split_words(text);
  std::erase_if(words, [](std::string_view word) { return word.size() == 5 && word[2] == ':'; });
  return fmt::format("{}", fmt::join(words, " "));
}

std::vector<std::string> all_pages() {
  std::vector<std::string> pages = {"README.md"};
  for (const auto& entry : std::filesystem::recursive_directory_iterator(source_path("docs"))) {
    if (entry.path().extension() == ".md")
      pages.push_back(entry.path().lexically_relative(source_path("")));
  }
  return pages;
}

// Each command must have one, which its --help shows.
void add_help_examples(const Command& command, const std::string& words,
                       std::set<std::string>& examples) {
  EXPECT_TRUE(contains(command.example, command.name));
  const Finished help = words == "veripd" ? run_command({sibling_program(words), "--help"})
                                          : verip_with(words + " --help");
  EXPECT_TRUE(contains(help.out, "Example:\n  " + command.example));
  examples.insert(command.example);
  for (const Command& subcommand : command.subcommands)
    add_help_examples(subcommand, words + ' ' + subcommand.name, examples);
}

// The example gets namespaces of its own, and at most `patience` to succeed.
Process& start_example(Testbed& testbed, const std::string& graphml, const std::string& example,
                       Duration patience) {
  return testbed.add_machine().start(
      {"env", fmt::format("PATH={}:/usr/sbin:/usr/bin", sibling_program("")),
       source_path("tests/system/run-example.sh"), source_path(""), graphml,
       fmt::format("{}", to_seconds(patience)), example});
}

TEST(Docs, AnExampleThatHangsOrSpinsOrFailsDoesNotPass) {
  NEEDS_ROOT();
  Testbed testbed;
  const std::string graphml = testbed.folder().write("my.graphml", "");
  for (const char* example :
       {"sleep 600", "while true; do :; done", "verip list --wrong", "sleep 600; verip events",
        "sleep 600; verip sensor eth1", "sleep 600; veripd --config veripd.toml"})
    EXPECT_NE(start_example(testbed, graphml, example, 1s).wait(60s).value(), 0) << example;
  EXPECT_EQ(start_example(testbed, graphml, "verip list", 30s).wait(60s), 0);
}

TEST(Docs, EveryCommandInThePagesAndInTheHelpSucceeds) {
  NEEDS_ROOT();
  std::set<std::string> examples;
  add_help_examples(research_program(), "", examples);
  add_help_examples(veripd_program(), "veripd", examples);
  for (const std::string& page : all_pages()) {
    const std::string text = page == "docs/walkthrough.md" ? "" : join(blocks_of(page, "sh"), "");
    for (const std::string_view indented : split(text, '\n')) {
      const std::string_view line = trim(indented);
      if (line.starts_with("verip ") || line.starts_with("sudo verip ") ||
          line.find("build/bin/verip ") != std::string::npos)
        examples.emplace(line);
    }
  }
  EXPECT_GT(examples.size(), 40U);

  Testbed testbed;
  NetworkDescription network = load_topology("ring:20").network;
  for (std::size_t i = 0; const char* name : {"NAME", "old1", "old2", "core"})
    network.routers[i++].name = name;
  const std::string graphml =
      testbed.folder().write("my.graphml", topology_texts(network).at(2).text);
  constexpr Duration patience = 180s;
  constexpr std::size_t runs_at_once = 4;
  std::vector<std::pair<std::string, Process*>> runs;
  for (const std::string& example : examples) {
    if (runs.size() >= runs_at_once) runs[runs.size() - runs_at_once].second->wait(2 * patience);
    runs.emplace_back(example, &start_example(testbed, graphml, example, patience));
  }
  for (const auto& [example, process] : runs)
    EXPECT_EQ(process->wait(2 * patience), 0) << example << '\n' << process->output();
}

TEST(Docs, EveryLinkLeadsToAPageAndAHeading) {
  for (const std::string& page : all_pages()) {
    const std::string text = read_file(source_path(page));
    for (std::size_t at = text.find("]("); at != std::string::npos; at = text.find("](", at + 1)) {
      const std::string link = text.substr(at + 2, text.find(')', at) - at - 2);
      if (link.starts_with("http") || link.find(' ') != std::string::npos) continue;
      const std::vector<std::string_view> parts = split(link, '#');
      const std::string target = parts[0].empty()
                                     ? source_path(page)
                                     : path_beside(source_path(page), std::string(parts[0]));
      ASSERT_TRUE(file_exists(target)) << page << ": " << link;
      if (parts.size() == 1) continue;
      std::string anchors = lower_case(read_file(target));
      std::erase_if(anchors, [](char c) {
        return std::string_view("`[],.'").find(c) != std::string_view::npos;
      });
      std::ranges::replace(anchors, ' ', '-');
      EXPECT_NE(anchors.find(fmt::format("#-{}\n", parts[1])), std::string::npos)
          << page << ": " << link;
    }
  }
}

TEST(Docs, TheReadmeShowsWhatTheDemoPrints) {
  EXPECT_TRUE(contains(run_verip({"demo"}).out, blocks_of("README.md", "").at(0)));
}

TEST(Docs, TheScenarioFileRuns) {
  const TemporaryFolder folder;
  const Finished finished =
      run_verip({"sweep", folder.write("sweep.toml", blocks_of("docs/studies.md", "toml").at(0)),
                 "--shard", "40/40", "--out", folder.path() + "/results.jsonl"});
  EXPECT_EQ(finished.out, "Shard 40/40 is complete, with 1 run.\n") << finished.err;
}

TEST(Docs, TheWalkThroughPrintsWhatItShows) {
  NEEDS_ROOT();
  Testbed testbed;
  // A /run of its own keeps the namespaces' names from the machine, whatever happens.
  const std::string script =
      fmt::format("set -e\nmount -t tmpfs none /run\nexport TMPDIR=$2\ncd \"$1\"\n{}",
                  join(blocks_of("docs/walkthrough.md", "sh"), ""));
  Machine& machine = testbed.add_machine();
  const std::string output =
      machine.run({"unshare", "--mount-proc", "bash", machine.write("script", script),
                   source_path(""), machine.folder()});
  for (const std::string& shown : blocks_of("docs/walkthrough.md", ""))
    EXPECT_TRUE(contains(steady(output), steady(shown)));
}

TEST(Docs, TheReferencePagesExamplesPassTheCheck) {
  const TemporaryFolder folder;
  folder.write("rip.secret", "secret\n");
  EXPECT_EQ(run_verip({"check", source_path("examples/veripd.toml")}).status, 0);
  EXPECT_EQ(run_verip({"check",
                       folder.write("network.toml", blocks_of("docs/manifest.md", "toml").at(0))})
                .err,
            "");
  EXPECT_EQ(run_verip({"check", folder.write("veripd.toml",
                                             blocks_of("docs/configuration.md", "toml").at(0))})
                .err,
            "");
  EXPECT_EQ(
      run_verip({"check", folder.write("veripd.toml", blocks_of("docs/policy.md", "toml").at(0))})
          .err,
      "");
}

}  // namespace
}  // namespace verip
