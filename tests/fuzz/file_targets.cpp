// The readers of users' files. In each input, the first byte says what kind of file the rest is.
#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "config/config.hpp"
#include "defence/registry.hpp"
#include "fuzz/targets.hpp"
#include "import/import.hpp"
#include "manifest/addressing.hpp"
#include "manifest/key_file.hpp"
#include "manifest/manifest_file.hpp"
#include "manifest/shape.hpp"
#include "os/state_folder.hpp"
#include "research/cli/sweep_file.hpp"
#include "research/lab/temporary_folder.hpp"
#include "research/report/study_report.hpp"
#include "research/study/results_file.hpp"
#include "research/topology/generators.hpp"
#include "research/topology/inline_topology.hpp"
#include "research/topology/readers/readers.hpp"
#include "support/fixtures.hpp"
#include "support/scenarios.hpp"
#include "support/topology_texts.hpp"

namespace verip {
namespace {

template <bool (*Read)(std::size_t kind, std::string_view content)>
bool read_or_refuse(ByteView input) {
  try {
    return !input.empty() && Read(input[0], as_text(input.subspan(1)));
  } catch (const Error& error) {
    require(*error.what() != '\0', "an error names its cause");
    return false;
  }
}

Bytes seed_of(std::size_t kind, std::string_view content) {
  return ByteWriter().u8(static_cast<std::uint8_t>(kind)).bytes(as_bytes(content)).take();
}

// For reading what the product has just written.
void must_be_readable(const std::function<void()>& read) {
  try {
    read();
  } catch (const Error& error) {
    require(false, fmt::format("verip reads what it writes, but: {}", error.what()));
  }
}

void check_round_trip(const NetworkDescription& network) {
  const std::string written = to_toml(manifest_document(network));
  must_be_readable([&] {
    require(to_toml(manifest_document(read_manifest({"written", written}))) == written,
            "a manifest reads back as it was written");
  });
}

const NetworkSetup& three_routers() {
  static const NetworkSetup setup(scenario_on("ring:3", {"strict"}));
  return setup;
}

bool read_configuration(std::size_t kind, std::string_view content) {
  const TextFile file = decode_text("veripd.toml", content);
  if (kind % 4 == 0) {
    read_key_file(file);
  } else if (kind % 4 == 1) {
    const NetworkDescription network = read_manifest(file);
    check_round_trip(network);
    const Manifest indexed(network);
  } else {
    Preloaded preloaded{.read = [](const std::string& path) { return TextFile{path, "secret"}; }};
    if (kind % 4 == 3) {
      preloaded.manifest = std::make_shared<Manifest>(three_routers().manifest().description());
      preloaded.private_key = three_routers().private_key(RouterId{0});
    }
    read_config(parse_toml(file), file.name, preloaded);
  }
  return true;
}

std::vector<Bytes> configuration_seeds() {
  std::vector<Bytes> seeds = {
      seed_of(0, read_fixture("formats/1/router.key")),
      seed_of(1, read_fixture("formats/1/network.toml")),
      seed_of(1, to_toml(manifest_document(three_routers().manifest().description()))),
      seed_of(2, read_fixture("formats/1/plain.toml"))};
  for (const std::string& defence : defence_names()) {
    Value config = three_routers().config_document(RouterId{0});
    config.set("defences", defence);
    seeds.push_back(seed_of(3, to_toml(config)));
  }
  return seeds;
}

// A few digits could ask for a network that takes minutes to build. Numbers so large that the
// product refuses them at once are let through.
bool has_middling_number(std::string_view text) {
  std::size_t digits = 0;
  for (const char c : std::string(text) + ' ') {
    if (c >= '0' && c <= '9') {
      ++digits;
    } else if (c != '_' && std::exchange(digits, 0) - 3 < 5) {
      return true;
    }
  }
  return false;
}

constexpr std::array topology_files = {"net.edgelist", "net.csv", "net.graphml",  "net.gml",
                                       "net.json",     "net.dot", "net.clab.yml", "net.brite",
                                       "net",          ""};

bool read_any_topology(std::size_t kind, std::string_view content) {
  const TextFile file = decode_text(topology_files[kind % topology_files.size()], content);
  std::optional<Topology> topology;
  if (!file.name.empty()) {
    topology = read_topology(file);
  } else if (!has_middling_number(file.text)) {
    topology = parse_inline_topology(file.text);
    if (!topology) topology = generate_topology(file.text);
  }
  if (!topology) return false;
  shape_of(topology->network);
  assign_addresses(topology->network);
  check_round_trip(topology->network);
  return true;
}

std::vector<Bytes> topology_seeds() {
  std::vector<Bytes> seeds;
  for (const TextFile& file : topology_texts(load_topology("ring:3").network)) {
    seeds.push_back(
        seed_of(std::ranges::find(topology_files, file.name) - topology_files.begin(), file.text));
    seeds.push_back(seed_of(8, file.text));
  }
  for (const std::string& example : generator_examples()) seeds.push_back(seed_of(9, example));
  seeds.push_back(seed_of(9, "links:4,1-2:3,2-3-4"));
  return seeds;
}

// Form feeds separate the routers.
bool import_routers(std::size_t kind, std::string_view content) {
  std::optional<importer::Dialect> dialect;
  if (kind % 5 != 4) dialect = id_at<importer::Dialect>(kind % 5);
  std::vector<importer::Draft> drafts;
  for (const std::string_view text : split(content, '\f')) {
    const std::string name = fmt::format("r{}", drafts.size());
    const auto vrfs = importer::import_vrfs({name, {decode_text(name, text)}}, dialect);
    for (const importer::Draft& draft : vrfs) {
      const std::string written =
          importer::annotated_toml(importer::config_document(draft), draft.notes);
      must_be_readable([&] { read_config(parse_toml({name, written}), name); });
    }
    drafts.push_back(vrfs.front());
  }
  importer::Notes notes;
  if (drafts.size() > 1) check_round_trip(importer::draft_manifest(drafts, notes));
  return !drafts[0].entries.empty();
}

std::vector<Bytes> import_seeds() {
  std::vector<Bytes> seeds;
  std::vector<std::string> texts;
  for (const char* name : {"import/frr.conf", "import/bird.conf", "import/cisco.cfg"})
    seeds.push_back(seed_of(4, texts.emplace_back(read_fixture(name))));
  seeds.push_back(seed_of(4, join(texts, "\f")));
  return seeds;
}

bool read_stored(std::size_t kind, std::string_view content) {
  static const TemporaryFolder folder;
  const std::string path = folder.write("file", content);
  if (kind % 4 == 0) {
    // A topology's name must not lead out of the folder.
    if (content.find_first_of("/\\") != std::string_view::npos ||
        has_middling_number(decode_text(path, content).text))
      return false;
    read_sweep_file(path);
  } else if (kind % 4 == 1) {
    const SweepResults results = read_results(path);
    const std::vector<Run> runs = results.in_order();
    if (!runs.empty()) groups_csv(group_runs(runs));
    must_be_readable([&] { read_results(folder.write("file", results.text())); });
  } else if (kind % 4 == 2) {
    const std::string written = to_json(parse_json(decode_text(path, content)));
    must_be_readable([&] {
      require(to_json(parse_json({path, written})) == written, "JSON reads back as it was written");
    });
  } else {
    StateFolder(folder.path()).load("file");
  }
  return true;
}

std::vector<Bytes> study_seeds() {
  return {seed_of(0, read_fixture("formats/1/sweep.toml")),
          seed_of(1, read_fixture("formats/1/results.jsonl")),
          seed_of(2, R"({"format": 1, "show": "routes", "all": true, "x": [1.5, null, "\u00e9"]})"),
          seed_of(3, read_fixture("formats/1/state/kept-routes"))};
}

}  // namespace

FuzzTarget configuration_target() {
  return {"configuration", read_or_refuse<read_configuration>, configuration_seeds};
}
FuzzTarget topology_target() {
  return {"topology", read_or_refuse<read_any_topology>, topology_seeds};
}
FuzzTarget import_target() { return {"import", read_or_refuse<import_routers>, import_seeds}; }
FuzzTarget study_target() { return {"study", read_or_refuse<read_stored>, study_seeds}; }

}  // namespace verip
