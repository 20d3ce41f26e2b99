#include "manifest/distances.hpp"
#include "manifest/key_file.hpp"
#include "manifest/manifest_file.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

constexpr const char* example = R"(# The whole network.
format = 1

[[router]]
name = "a"
address = ["10.255.0.1", "2001:db8:ff::1"]
prefixes = ["10.9.0.0/24", "10.53.0.53/32"]
ranges = ["10.20.0.0/16", { prefix = "10.21.0.0/16", max_length = 24 }]

[[router]]
name = "b"
prefixes = ["10.20.7.0/24", "10.53.0.53/32", "0.0.0.0/0"]
summaries = ["10.32.0.0/12"]

[[router]]
name = "edge"
border = true

[[link]]
subnet = ["10.0.0.0/24", "2001:db8::/64"]
ends = { a = ["10.0.0.1", "fe80::1"], b = ["10.0.0.2", "fe80::2"], edge = "10.0.0.3" }
cost = { a = 4 }

[[link]]
subnet = "10.0.1.0/24"
ends = { a = "10.0.1.1", edge = "10.0.1.3" }
cost = 2
)";

NetworkDescription parse(std::string text) {
  return read_manifest({"network.toml", std::move(text)});
}

std::string changed(std::string text, std::string_view from, std::string_view to) {
  return text.replace(text.find(from), from.size(), to);
}

TEST(Manifests, LetTheMostSpecificEntryDecideOwnership) {
  const Manifest manifest(parse(example));
  const std::vector<std::pair<const char*, std::vector<std::string>>> expected = {
      {"10.9.0.0/24", {"a"}},
      {"10.9.0.128/25", {}},  // Not even a border router may take a piece of a listed prefix.
      {"10.255.0.1/32", {"a"}},
      {"2001:db8:ff::1/128", {"a"}},
      {"10.0.0.0/24", {"a", "b", "edge"}},
      {"10.53.0.53/32", {"a", "b"}},
      {"10.20.0.0/16", {"a"}},
      {"10.20.8.4/30", {"a"}},
      {"10.20.7.0/24", {"b"}},
      {"10.20.7.0/25", {}},
      {"10.21.3.0/24", {"a"}},
      {"10.21.3.0/25", {}},
      {"10.32.0.0/12", {"b"}},
      {"10.33.0.0/16", {}},
      {"0.0.0.0/0", {"b"}},
      {"203.0.113.0/24", {"edge"}},
      {"2001:db8:77::/48", {"edge"}}};
  for (const auto& [prefix, owners] : expected) {
    EXPECT_EQ(manifest.names(manifest.ownership().owners(net(prefix))), owners) << prefix;
  }
  const Manifest closed(parse(changed(example, "border = true", "")));
  EXPECT_TRUE(closed.ownership().owners(net("203.0.113.0/24")).empty());
}

TEST(Manifests, ChargeEachLinkAtTheEndThatHears) {
  const Manifest manifest(parse(example));
  const RouterId a = manifest.require("a");
  const RouterId b = manifest.require("b");
  EXPECT_EQ(Distances(manifest, b).to(a), Metric(2));
  EXPECT_EQ(Distances(manifest, a).to(b), Metric(4)) << "through edge: 1 + 2 + 1";
  EXPECT_EQ(Distances::avoiding(manifest, a, manifest.require("edge")).to(b), Metric(5));
}

TEST(Manifests, SurviveBeingWritten) {
  const std::string written = to_toml(manifest_document(parse(example)));
  EXPECT_EQ(to_toml(manifest_document(parse(written))), written);
  EXPECT_TRUE(contains(written, "max_length = 24"));
  EXPECT_TRUE(contains(written, "cost = { a = 4, b = 1, edge = 1 }"));
}

TEST(Manifests, NameTheLineAndCauseOfAnError) {
  const std::vector<std::array<const char*, 3>> cases = {
      {"prefixes = [\"10.9", "prefixs = [\"10.9",
       ":7: unknown key 'prefixs'; did you mean 'prefixes'?"},
      {"10.9.0.0/24", "10.9.0.1/24",
       ":7: prefixes: '10.9.0.1/24' has host bits set; did you mean '10.9.0.0/24'?"},
      {"name = \"b\"", "name = \"a\"", ":11: name: there is already a router 'a'"},
      {"edge = \"10.0.1.3\"", "egde = \"10.0.1.3\"",
       ":26: egde: unknown router 'egde'; did you mean 'edge'?"},
      {"\"10.0.1.3\"", "\"10.0.2.3\"", ":26: edge: 10.0.2.3 is not in the link's subnet"},
      {"\"10.0.1.3\"", "\"10.0.1.1\"", ":26: edge: 10.0.1.1 already belongs to router 'a'"},
      {", edge = \"10.0.1.3\"", "", ":26: ends: a link needs two or more ends"},
      {"cost = 2", "cost = 16", ":27: cost: 16 is outside 1 to 15"},
      {"cost = 2", "cost = { b = 2 }", ":27: b: this router is not an end of the link"},
      {"border = true", "public_key = \"abc\"", ":17: public_key: this is not a public key"},
      {"format = 1", "format = 2", ":2: format: version 2 needs a newer verip"},
      {"format = 1", "", ":1: the key 'format' is missing"}};
  for (const auto& [from, to, message] : cases) {
    EXPECT_TRUE(contains(error_of([&] { parse(changed(example, from, to)); }),
                         std::string("network.toml") + message));
  }
}

TEST(Manifests, AreSignedForWhatTheySayAndNotForTheirLayout) {
  const auto authority = crypto::PrivateKey::generate();
  const std::string text = signed_text({"network.toml", example}, 7, authority);
  const auto is_valid = [&](const std::string& candidate) {
    return is_signed_by(parse(candidate), authority.public_key());
  };
  EXPECT_TRUE(text.starts_with("# The whole network.\nformat = 1\nserial = 7\n"));
  EXPECT_TRUE(is_valid(text));
  EXPECT_TRUE(is_valid(changed(text, "cost = 2", "cost   =   2  # A comment.")));
  EXPECT_TRUE(is_valid(signed_text({"network.toml", text}, 8, authority)));
  EXPECT_FALSE(is_valid(example));
  EXPECT_FALSE(is_signed_by(parse(text), crypto::PrivateKey::generate().public_key()));
  for (const auto& [from, to] :
       std::vector<std::pair<const char*, const char*>>{{"serial = 7", "serial = 8"},
                                                        {"cost = 2", "cost = 1"},
                                                        {"max_length = 24", "max_length = 25"},
                                                        {"border = true", ""},
                                                        {"10.32.0.0/12", "10.32.0.0/11"},
                                                        {"fe80::2", "fe80::3"},
                                                        {"10.9.0.0", "10.8.0.0"}}) {
    EXPECT_FALSE(is_valid(changed(text, from, to))) << from;
  }
}

TEST(KeyFiles, ReadBackAndNeverQuoteThemselvesInErrors) {
  const auto key = crypto::PrivateKey::generate();
  EXPECT_EQ(read_key_file({"key", key_file_text(key)}).public_key(), key.public_key());
  EXPECT_EQ(error_of([&] { read_key_file({"key", key.reveal()}); }),
            "key: this is not a private key; make one with `verip key new`");
}

}  // namespace
}  // namespace verip
