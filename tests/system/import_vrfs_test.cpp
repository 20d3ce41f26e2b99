// `verip import` on files with several VRFs.
#include <filesystem>

#include "os/files.hpp"
#include "research/lab/temporary_folder.hpp"
#include "support/programs.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

class ImportVrfs : public testing::Test {
 protected:
  TemporaryFolder folder;
  std::string out = folder.path() + "/out";
  std::string file =
      folder.write("a.conf", "router rip\n network e0\nrouter rip vrf blue\n network e1\n");
};

TEST_F(ImportVrfs, PrintsOneAndNamesTheOthers) {
  const Finished first = run_verip({"import", file});
  EXPECT_TRUE(parse_toml({"", first.out})["vrf"].is_null());
  EXPECT_TRUE(contains(first.err, "--vrf blue"));
  EXPECT_EQ(parse_toml({"", run_verip({"import", file, "--vrf", "blue"}).out})["vrf"].text(),
            "blue");
  const Finished unknown = run_verip({"import", file, "--vrf", "red"});
  EXPECT_EQ(unknown.status, 2);
  EXPECT_TRUE(contains(unknown.err, "blue, default"));
}

TEST_F(ImportVrfs, WritesAFileForEachAndHidesBfdKeys) {
  const std::string bird = folder.write(
      "b.conf",
      "protocol bfd { interface \"*\" { authentication keyed sha1; password \"s\"; }; }\n"
      "protocol rip { vrf \"red\"; ipv4; interface \"e0\" { bfd; }; }\n");
  ASSERT_EQ(run_verip({"import", file, bird, "--out", out}).status, 0);
  for (const char* name : {"/network.toml", "/a/veripd.toml", "/a/blue.toml", "/b/red.toml"})
    EXPECT_EQ(run_verip({"check", out + name}).status, 0) << name;
  using std::filesystem::perms;
  EXPECT_EQ(std::filesystem::status(out + "/b/red.toml").permissions(),
            perms::owner_read | perms::owner_write);
}

}  // namespace
}  // namespace verip
