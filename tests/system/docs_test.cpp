// The manual's examples do what it says.
#include "base/strings.hpp"
#include "platform/files.hpp"
#include "support/programs.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

// The tests run from build/bin, two levels below the checkout.
std::string checkout() { return sibling_program("../.."); }

// The page's code blocks in one language; those without one show output.
std::vector<std::string> blocks_of(const std::string& page, std::string_view language) {
  const std::string text = read_file(checkout() + '/' + page);
  std::vector<std::string> blocks;
  std::optional<std::string_view> open;
  for (const std::string_view line : split(text, '\n')) {
    if (!line.starts_with("```")) {
      if (open == language) blocks.back().append(line).append(1, '\n');
    } else if (open) {
      open.reset();
    } else if (open.emplace(line.substr(3)) == language) {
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
      machine.run({"unshare", "--mount-proc", "bash", machine.write("script", script), checkout(),
                   machine.folder()});
  for (const std::string& shown : blocks_of("docs/walkthrough.md", ""))
    EXPECT_TRUE(contains(steady(output), steady(shown)));
}

TEST(Docs, TheReferencePagesExamplesPassTheCheck) {
  const TemporaryFolder folder;
  folder.write("rip.secret", "secret\n");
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
