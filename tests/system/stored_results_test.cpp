// Results that an earlier version wrote, in tests/fixtures/formats.
#include "os/files.hpp"
#include "support/fixtures.hpp"
#include "support/programs.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

// Fields may be added, and figures may change. A list's first item stands for all.
void expect_same_fields(const Value& old, const Value& current, const std::string& path) {
  EXPECT_EQ(old.is_null(), current.is_null()) << path;
  EXPECT_EQ(old.get_if<std::string>() == nullptr, current.get_if<std::string>() == nullptr) << path;
  for (const auto& [key, member] : old.members())
    expect_same_fields(member, current[key], fmt::format("{}.{}", path, key));
  if (old.items().empty()) return;
  ASSERT_FALSE(current.items().empty()) << path;
  expect_same_fields(old.items()[0], current.items()[0], path + "[]");
}

TEST(StoredResults, OfARunAndAComparisonKeepTheirFields) {
  for (const auto& [name, command] :
       {std::pair("run.json",
                  "sim line:3 --defence strict --attack hijack --attacker r3 --tables --json"),
        {"comparison.json",
         "compare line:3 --defence strict --attack hijack --attacker r3 --json"}})
    expect_same_fields(parse_json({name, read_fixture(std::string("formats/1/") + name)}),
                       verip_with(command).json(), name);
}

TEST(StoredResults, OfASweepAreResumedAndNotRunAgain) {
  const TemporaryFolder folder;
  const std::string stored = read_fixture("formats/1/results.jsonl");
  const std::string kept = stored.substr(0, stored.rfind("{\"run\": 3"));
  const std::string results = folder.write("results.jsonl", kept);
  const Finished finished =
      run_verip({"sweep", fixture_path("formats/1/sweep.toml"), "--out", results});
  EXPECT_EQ(finished.status, 0) << finished.err;
  EXPECT_TRUE(read_file(results).starts_with(kept + "{\"run\": 3"));
}

}  // namespace
}  // namespace verip
