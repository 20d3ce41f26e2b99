// `verip decode` and `verip audit` on real captures.
#include <filesystem>

#include "base/strings.hpp"
#include "os/files.hpp"
#include "support/captures.hpp"
#include "support/programs.hpp"
#include "support/rip_bytes.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

std::vector<std::string> captures_in(const std::string& folder) {
  std::vector<std::string> paths;
  for (const auto& entry : std::filesystem::directory_iterator(data_path("captures/" + folder))) {
    if (entry.path().extension() != ".tsv") paths.push_back(entry.path());
  }
  return paths;
}

// In the columns of tshark's table, up to `dest`, `src_port` and `ttl`.
std::string as_table(const Value& decoded) {
  std::string table;
  for (const Value& packet : decoded["packets"].items()) {
    const std::string protocol = packet["protocol"].text();
    int number = 0;
    for (const Value& entry : packet["entries"].items()) {
      const auto cell = [&](const char* key) { return entry.find(key) ? entry[key].text() : "-"; };
      const bool is_ripng = protocol == "RIPng";
      table +=
          join({packet["frame"].text(), packet["source"].text(),
                packet["command"].text() == "request" ? "1" : "2",
                protocol.substr(is_ripng ? 3 : 4), std::to_string(++number),
                cell("family") == "0" ? "-" : cell("address"), cell(is_ripng ? "length" : "mask"),
                is_ripng ? "-" : cell("next_hop"), cell("metric"), cell("tag"), cell("family"),
                packet["destination"].text(), packet["source_port"].text(), packet["ttl"].text()},
               "\t") +
          '\n';
    }
  }
  return table;
}

TEST(Decode, GivesWhatTsharkGivesForEveryPublicCapture) {
  NEEDS_DATA();
  ASSERT_FALSE(captures_in("public").empty());
  for (const std::string& path : captures_in("public")) {
    std::string expected;
    const std::string file = read_file(path + ".expected.tsv");
    for (const std::string_view row : split(file, '\n')) {
      if (!row.empty() && !row.starts_with("frame"))
        expected += std::string(row.substr(0, row.rfind('\t'))) + '\n';
    }
    EXPECT_EQ(as_table(run_verip({"decode", path, "--json"}).json()), expected) << path;
  }
}

TEST(Decode, PrintsDemandCircuitsAndMalformedPacketsButNoPassword) {
  const TemporaryFolder folder;
  const Bytes entry = raw_entry(2, "192.168.1.0", "255.255.255.0", 3);
  Bytes cut = rip_response({{far, 4}, {far, 5}});
  cut.resize(cut.size() - 3);
  const std::string file = pcap_file(
      101, {{0, rip_in_ip("10.0.0.2", hex_bytes("0a020000 01010007", entry))},
            {1, rip_in_ip("10.0.0.2", with_password(rip_response({{far, 1}}), "opensesame"))},
            {2, rip_in_ip("10.0.0.2", cut)}});
  const std::string path = folder.write("a.pcap", file + "cut");
  const Finished finished =
      run_command({"sh", "-c", "\"$0\" decode - <\"$1\"", sibling_program("verip"), path});
  EXPECT_EQ(finished.status, 0);
  EXPECT_TRUE(
      contains(finished.out,
               "RIPv2 update-response, number 7, flush\n    192.168.1.0/255.255.255.0 metric 3\n"));
  EXPECT_TRUE(contains(finished.out, "response, password\n"));
  EXPECT_FALSE(contains(finished.out + run_verip({"decode", path, "--json"}).out, "sesame"));
  EXPECT_TRUE(contains(finished.out, "]\n    192.168.1.0/255.255.255.0 metric 4\n"));
  EXPECT_TRUE(contains(finished.err, "warning: standard input is cut off"));
}

// The chain of the lab captures. `far_owner` has the subnets of r3.
std::string chain_manifest(std::string_view far_owner) {
  return fmt::format(R"(format = 1
router = [{{ name = "r1", prefixes = ["10.1.1.0/24", "2001:db8:1:1::/64"] }}, {{ name = "r2", prefixes = ["10.2.1.0/24", "2001:db8:2:1::/64"] }},
          {{ name = "{}", prefixes = ["10.3.1.0/24", "2001:db8:3:1::/64"] }}, {{ name = "{}" }}]
link = [{{ subnet = ["10.9.12.0/24", "2001:db8:9:12::/64"], ends = {{ r1 = ["10.9.12.1", "2001:db8:9:12::1"], r2 = ["10.9.12.2", "2001:db8:9:12::2"] }} }},
        {{ subnet = ["10.9.23.0/24", "2001:db8:9:23::/64"], ends = {{ r2 = ["10.9.23.2", "2001:db8:9:23::2"], r3 = ["10.9.23.3", "2001:db8:9:23::3"] }} }},
        {{ subnet = "10.9.34.0/24", ends = {{ r3 = "10.9.34.3", r4 = "10.9.34.4" }} }}])",
                     far_owner, far_owner == "r3" ? "r4" : "r3");
}

TEST(Audit, PassesHealthyCapturesAndFailsThemOnAWrongManifestWithOrWithoutTheKey) {
  NEEDS_DATA();
  const TemporaryFolder folder;
  std::string keys = "format = 1\n";
  for (const char* algorithm : {"password", "md5", "hmac-sha1", "hmac-sha256", "hmac-sha512"})
    keys += fmt::format(
        "[[interface]]\nkeys = [{{ id = 1, algorithm = '{}', secret = 'fake-test-key' }}]\n",
        algorithm);
  ASSERT_FALSE(captures_in("lab").empty());
  for (const std::string& path : captures_in("lab")) {
    const bool is_signed =
        contains(path, "md5") || contains(path, "hmac") || contains(path, "password");
    for (const std::vector<std::string>& options :
         {std::vector<std::string>{"--update-interval", "5"},
          {is_signed ? "--keys" : "--update-interval",
           is_signed ? folder.write("keys.toml", keys) : "30"}}) {
      const auto audit = [&](const char* owner) {
        return run_verip({"audit", path, "--json", "--manifest",
                          folder.write("network.toml", chain_manifest(owner)), options[0],
                          options[1]});
      };
      const Finished clean = audit("r3");
      EXPECT_EQ(clean.status, 0) << path << clean.out << clean.err;
      EXPECT_EQ(contains(clean.out, "unchecked_digest"),
                options[0] != "--keys" && is_signed && !contains(path, "password"))
          << path;
      const Finished wrong = audit("r4");
      EXPECT_EQ(wrong.status, 1) << path;
      const Value result = wrong.json();
      EXPECT_EQ(result["findings"].items().at(0)["check"].text(), "too_short") << path;
    }
  }
}

TEST(Audit, SaysWhereWhenWhoWhatAndWhy) {
  NEEDS_DATA();
  const TemporaryFolder folder;
  const Finished finished =
      run_verip({"audit", data_path("captures/lab/frr-v2-link-failure.pcap"), "--manifest",
                 folder.write("network.toml", chain_manifest("r4"))});
  EXPECT_TRUE(contains(finished.out, "frame 7, 2026-"));
  EXPECT_TRUE(contains(finished.out,
                       "Z: r2 advertises 10.3.1.0/24 at metric 2, but it belongs to r4, and the "
                       "manifest allows no less than 3"));
}

TEST(Audit, WithoutAManifestListsRoutersRoutesAndChangesAndChecksDigests) {
  NEEDS_DATA();
  const Value result =
      run_verip({"audit", data_path("captures/lab/frr-v2-link-failure.pcap"), "--json"}).json();
  EXPECT_EQ(result["routers"].items().at(1)["router"].text(), "10.9.12.2");
  EXPECT_EQ(result["routers"].items().at(1)["routes"].items().size(), 3U);
  EXPECT_EQ(result["changes"].items().at(0)["to"].number(), 16);

  const std::string path = data_path("captures/public/tcpdump-ripv2_auth.pcap");
  EXPECT_EQ(run_verip({"audit", path, "--key", "md5:45:abcdefghijklmnop"}).status, 0);
  EXPECT_EQ(run_verip({"audit", path, "--key", "md5:45:wrong"}).status, 1);
  EXPECT_EQ(run_verip({"audit", path, "--key", "md5-sesame"}).status, 2);
}

TEST(Audit, FindsTheLiarInASimulatedCaptureAndNothingInAnHonestOneWithChurn) {
  const TemporaryFolder folder;
  const std::string network = folder.path() + "/net";
  ASSERT_EQ(run_verip({"manifest", "make", "grid:4x4", "--out", network}).status, 0);
  const auto audit = [&](std::vector<std::string> arguments) {
    const std::string capture = folder.path() + "/run.pcap";
    arguments.insert(arguments.end(), {network + "/network.toml", "--pcap", capture});
    EXPECT_EQ(run_verip(arguments).status, 0);
    return run_verip({"audit", capture, "--manifest", network + "/network.toml", "--json"}).json();
  };
  EXPECT_EQ(to_json(audit({"sim", "--churn", "30"})["findings"]), "[]");
  EXPECT_EQ(to_json(audit({"sim", "--attack", "hijack", "--attacker", "r6"})["findings"].items().at(
                0)["suspects"]),
            R"(["r6"])");
}

}  // namespace
}  // namespace verip
