// Every reader of text, given its file as people and their programs save it.
#include <iconv.h>

#include <filesystem>

#include "base/strings.hpp"
#include "config/config.hpp"
#include "research/study/results_file.hpp"
#include "research/topology/topology.hpp"
#include "support/fixtures.hpp"
#include "support/programs.hpp"
#include "support/testing.hpp"
#include "support/topology_texts.hpp"

namespace verip {
namespace {

std::string with_line_ends(std::string_view text, std::string_view end) {
  return fmt::format("{}", fmt::join(split(text, '\n'), end));
}

std::string encoded(std::string text, const char* encoding) {
  iconv_t converter = ::iconv_open(encoding, "UTF-8");
  std::string result(4 * text.size(), '\0');
  char* in = text.data();
  char* out = result.data();
  std::size_t in_left = text.size();
  std::size_t out_left = result.size();
  EXPECT_EQ(::iconv(converter, &in, &in_left, &out, &out_left), 0U);
  ::iconv_close(converter);
  return result.substr(0, result.size() - out_left);
}

std::map<std::string, std::string> ways_to_save(const std::string& text) {
  const std::string marked = "\xEF\xBB\xBF" + text;
  return {{"a byte-order mark", marked},
          {"Notepad's Unicode", encoded(with_line_ends(marked, "\r\n"), "UTF-16LE")},
          {"big-endian UTF-16", encoded(marked, "UTF-16BE")},
          {"UTF-16 without a mark", encoded(text, "UTF-16LE")},
          {"Windows-1252", encoded(text, "WINDOWS-1252")},
          {"CRLF", with_line_ends(text, "\r\n")},
          {"CR", with_line_ends(text, "\r")},
          {"trailing spaces", with_line_ends(text, "  \n")},
          {"blank lines", '\n' + with_line_ends(text, "\n\n")},
          {"no final newline", std::string(trim(text))}};
}

std::string upper_case(std::string text) {
  for (char& c : text) c = static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
  return text;
}

// Each whole word that is one of `keywords`, which spaces separate.
std::string with_capitals(std::string text, std::string_view keywords) {
  const auto is_letter = [&](std::size_t at) {
    return at < text.size() &&
           (std::isalpha(static_cast<unsigned char>(text[at])) != 0 || text[at] == '_');
  };
  for (const std::string_view word : split_words(keywords)) {
    for (std::size_t at = text.find(word); at != std::string::npos; at = text.find(word, at + 1)) {
      if (!is_letter(at - 1) && !is_letter(at + word.size()))
        text.replace(at, word.size(), upper_case(std::string(word)));
    }
  }
  return text;
}

class SavedFiles : public testing::Test {
 protected:
  SavedFiles() { std::filesystem::copy(fixture_path("formats/1"), folder.path()); }

  using Read = std::function<std::string(const std::string& path)>;

  void expect_one_reading(const std::string& name, const std::string& text,
                          std::string_view keywords, const Read& read) const {
    const std::string clean = read(folder.write(name, text));
    ASSERT_FALSE(clean.empty()) << name;
    for (const auto& [way, saved] : ways_to_save(text))
      EXPECT_EQ(read(folder.write(name, saved)), clean) << name << " with " << way;
    EXPECT_EQ(read(folder.write(name, with_capitals(text, keywords))), clean)
        << name << " in capitals";
    folder.write(name, text);
  }

  // A Read that gives one field of the command's JSON, or all of it.
  static Read through(const std::string& command, const std::string& field = {}) {
    return [=](const std::string& path) {
      const Finished finished = verip_with(fmt::format("{} {} --json", command, path));
      EXPECT_EQ(finished.status, 0) << finished.err;
      return field.empty() || finished.out.empty() ? finished.out : to_json(finished.json()[field]);
    };
  }

  static std::string sample(const std::string& name) { return read_fixture("formats/1/" + name); }

  TemporaryFolder folder;
};

TEST_F(SavedFiles, Topologies) {
  NetworkDescription network = load_topology("ring:4").network;
  network.routers[1].name = "Genève€";
  for (const TextFile& file : topology_texts(network)) {
    const Read links = [](const std::string& path) {
      return links_by_name(load_topology(path).network);
    };
    EXPECT_EQ(links(folder.write(upper_case(file.name), file.text)), links_by_name(network))
        << file.name;
    expect_one_reading(file.name, file.text,
                       "graphml graph node nodes edge links source target id label name data key "
                       "topology endpoints Nodes Edges",
                       links);
  }
}

TEST_F(SavedFiles, ConfigurationsManifestsKeysAndSecrets) {
  expect_one_reading(
      "plain.toml", sample("plain.toml"),
      "format interface name timers update true false deny simple md5 keys connected ipv4 le",
      through("check"));
  // Any misreading of these would break the manifest's signature, or its match with the key.
  const Read defended = [&](const std::string&) {
    return through("check")(folder.path() + "/defended.toml");
  };
  expect_one_reading("defended.toml", sample("defended.toml"), "strict monitor mode defences",
                     defended);
  expect_one_reading("network.toml", sample("network.toml"), "router link subnet ends name true",
                     defended);
  expect_one_reading("router.key", sample("router.key"), "format private_key", defended);

  const Read digest = [&](const std::string&) {
    Bytes packet;
    wire::build_packet(
        packet, {}, {},
        &load_config(folder.path() + "/defended.toml").router.interfaces.at(0).keys.at(0).key, 1);
    return to_hex(packet);
  };
  expect_one_reading("rip.secret", "sésame\n", "", digest);
}

TEST_F(SavedFiles, ScenariosAndTheirResults) {
  const Read sweep = [&](const std::string& path) {
    const std::string results = folder.path() + "/out.jsonl";
    std::filesystem::remove(results);
    EXPECT_EQ(run_verip({"sweep", path, "--out", results}).status, 0);
    std::vector<std::string> bytes;
    for (const verip::Run& run : read_results(results).in_order())
      bytes.push_back(run.results["control_bytes"].text());
    return join(bytes);
  };
  expect_one_reading("sweep.toml", sample("sweep.toml"),
                     "scenario vary attack shorter ring defence auth from to", sweep);
  expect_one_reading("results.jsonl", sample("results.jsonl"), "", through("merge"));
}

TEST_F(SavedFiles, OtherRoutersConfigurations) {
  for (const std::string name : {"frr.conf", "bird.conf", "cisco.cfg"}) {
    expect_one_reading(name, read_fixture("import/" + name),
                       "router rip network interface protocol redistribute permit deny ip",
                       through("import", "routers"));
  }
}

}  // namespace
}  // namespace verip
