#include "config/config.hpp"

#include <sys/stat.h>

#include "daemon/serial_guard.hpp"
#include "manifest/key_file.hpp"
#include "manifest/manifest_file.hpp"
#include "research/lab/temporary_folder.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

constexpr const char* config_manifest = R"(format = 1
[[router]]
name = "alpha"
prefixes = ["10.9.0.0/24"]
[[router]]
name = "beta"
[[link]]
subnet = "10.0.0.0/24"
ends = { alpha = "10.0.0.1", beta = "10.0.0.2" }
[[link]]
subnet = "10.0.1.0/24"
ends = { alpha = "10.0.1.1", beta = "10.0.1.2" }
cost = { alpha = 3 }
)";

constexpr const char* as_alpha = "router = 'alpha'\nmanifest = 'network.toml'\n";

class Configurations : public testing::Test {
 protected:
  void SetUp() override { folder.write("network.toml", config_manifest); }

  DaemonConfig load(const std::string& text) {
    return load_config(folder.write("veripd.toml", "format = 1\n" + text));
  }
  std::string error_in(const std::string& text) {
    return error_of([&] { load(text); });
  }

  TemporaryFolder folder;
};

TEST_F(Configurations, HaveTheRfcsTimersAndNoAuthenticationByDefault) {
  const RouterConfig config = load("[[interface]]\nname = 'e0'").router;
  EXPECT_EQ(config.timers.update, 30s);
  EXPECT_EQ(config.timers.timeout, 180s);
  EXPECT_EQ(config.timers.garbage, 120s);
  EXPECT_EQ(config.mode, Mode::enforce);
  EXPECT_TRUE(config.interfaces.at(0).keys.empty());
  EXPECT_GE(config.limits.routes_per_neighbour, 100'000U);
}

TEST_F(Configurations, TakeASecretAsTextAsHexOrFromAFileBesideThem) {
  folder.write("secret", "abc\r\n");
  std::set<Bytes> packets;
  for (const char* form : {"secret = 'abc'", "secret_hex = '616263'", "secret_file = 'secret'"}) {
    const RouterConfig config =
        load(fmt::format(
                 "[[interface]]\nname = 'e0'\nkeys = [{{ id = 1, algorithm = 'HMAC-SHA256', {} }}]",
                 form))
            .router;
    Bytes packet;
    wire::build_packet(packet, {}, {}, &config.interfaces[0].keys.at(0).key, 1);
    packets.insert(packet);
  }
  EXPECT_EQ(packets.size(), 1U);
}

TEST_F(Configurations, WarnOfASecretThatAnyoneCanRead) {
  const std::string secret = folder.write("secret", "abc");
  const DaemonConfig config = load(
      "[[interface]]\nname = 'e0'\nkeys = [{ algorithm = 'password', secret_file = 'secret' }]");
  EXPECT_TRUE(exposed_secrets(config).empty());
  ASSERT_EQ(::chmod(secret.c_str(), 0644), 0);
  EXPECT_TRUE(contains(exposed_secrets(config).at(0), secret));
}

TEST_F(Configurations, NameTheLineAndCauseOfAnError) {
  const std::string e0 = "[[interface]]\nname = 'e0'\n";
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"defenses = []", ":2: unknown key 'defenses'; did you mean 'defences'?"},
      {"defences = ['topolgy']",
       ":2: defences: unknown defence 'topolgy'; did you mean 'topology'?"},
      {"defences = ['topology']", ":2: defences: topology needs a manifest"},
      {"mode = 'monitr'", ":2: mode: unknown value 'monitr'; did you mean 'monitor'?"},
      {"[timers]\nupdate = '5'", ":3: update: expected a number"},
      {"[timers]\nupdate = 200", ":2: timers: timeout (180 s) must be longer than update (200 s)"},
      {"[side_channel]\nport = 520", ":3: port: 520 and 521 carry only standard RIP"},
      {"manifest = 'missing.toml'", "missing.toml: No such file or directory"},
      {"manifest = 'network.toml'", ":2: manifest: also give this router's name"},
      {"manifest = 'network.toml'\nrouter = 'alpa'",
       ":3: router: unknown router 'alpa'; did you mean 'alpha'?"},
      {std::string(as_alpha) + "defences = ['s-rip']",
       ":4: defences: s-rip needs private_key_file"},
      {e0 + e0, ":4: interface: 'e0' is listed twice"},
      {"[[interface]]\ncost = 2", ":2: interface: the key 'name' is missing"},
      {e0 + "keys = [{ id = 1, algorithm = 'hmac-sha265', secret = 'x' }]",
       ":4: algorithm: unknown value 'hmac-sha265'; did you mean 'hmac-sha256'?"},
      {e0 + "keys = [{ id = 256, algorithm = 'md5', secret = 'x' }]",
       ":4: id: 256 is outside 0 to 255"},
      {e0 + "keys = [{ id = 1, algorithm = 'md5', secret = '12345678901234567' }]",
       ":4: keys: the secret has 17 bytes, and md5 takes at most 16"},
      {e0 + "keys = [{ id = 1, algorithm = 'md5' }]", ":4: keys: a key needs exactly one of"}};
  for (const auto& [text, message] : cases) {
    EXPECT_TRUE(contains(error_in(text), "veripd.toml:"));
    EXPECT_TRUE(contains(error_in(text), message));
  }
}

TEST_F(Configurations, MayNotUndercutTheManifest) {
  const auto with = [&](std::string_view first, std::string_view second) {
    return error_in(fmt::format("{}[[interface]]\nname = 'e0'\n{}\n[[interface]]\nname = 'e1'\n{}",
                                as_alpha, first, second));
  };
  EXPECT_TRUE(
      contains(with("", "cost = 2"),
               "cost 2 undercuts the manifest, where the link 10.0.1.0/24 costs this router 3"));
  EXPECT_TRUE(contains(with("cost = 3", "subnet = '10.0.1.0/24'"), "cost 1 undercuts"));
  EXPECT_EQ(with("", "cost = 3"), "no error");
  EXPECT_EQ(with("cost = 9", "cost = 9"), "no error");
  EXPECT_TRUE(contains(error_in(std::string(as_alpha) + "originate = ['10.9.0.0/16']"),
                       "does not let 'alpha' originate 10.9.0.0/16"));
}

TEST_F(Configurations, NeedTheirOwnKeyInTheManifestForSRip) {
  const auto key = crypto::PrivateKey::generate();
  folder.write("router.key", key_file_text(key));
  const std::string text =
      "router = 'beta'\nmanifest = 'network.toml'\nprivate_key_file = 'router.key'\ndefences = "
      "['s-rip']\n";
  EXPECT_TRUE(contains(error_in(text), key.public_key().to_string()));

  NetworkDescription network = read_manifest({"", config_manifest});
  network.routers[1].public_key = key.public_key();
  folder.write("network.toml", to_toml(manifest_document(network)));
  EXPECT_EQ(error_in(text), "no error");
  EXPECT_TRUE(contains(error_in(text + "[[interface]]\nname = 'e0'\ncost = 2"),
                       "s-rip needs the manifest to state every cost"));
  EXPECT_TRUE(contains(error_in(text + "[defence.s-rip]\nhigh_treshold = 1"),
                       "did you mean 'high_threshold'?"));

  folder.write("router.key", key_file_text(crypto::PrivateKey::generate()));
  EXPECT_TRUE(contains(error_in(text), "but the manifest has " + key.public_key().to_string()));
}

TEST_F(Configurations, WithAnAuthorityTakeOnlyItsSignatureAndNeverAnOlderSerial) {
  const auto authority = crypto::PrivateKey::generate();
  const std::string text = fmt::format("{}authority = '{}'", as_alpha, authority.public_key());
  const StateFolder state(folder.path() + "/state");
  const auto start_with = [&](const std::string& content) {
    folder.write("network.toml", content);
    return error_of([&] { require_current_manifest(load(text), state); });
  };
  EXPECT_TRUE(contains(start_with(config_manifest), "is not signed"));
  EXPECT_TRUE(
      contains(start_with(signed_text({"", config_manifest}, 9, crypto::PrivateKey::generate())),
               "is not this key's"));
  EXPECT_EQ(start_with(signed_text({"", config_manifest}, 5, authority)), "no error");
  EXPECT_EQ(start_with(signed_text({"", config_manifest}, 5, authority)), "no error");
  EXPECT_TRUE(contains(start_with(signed_text({"", config_manifest}, 4, authority)),
                       "its serial 4 is older than 5"));
  EXPECT_EQ(start_with(signed_text({"", config_manifest}, 6, authority)), "no error");
}

}  // namespace
}  // namespace verip
