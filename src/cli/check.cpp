#include <algorithm>
#include <map>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/commands.hpp"
#include "cli/common.hpp"
#include "config/config.hpp"
#include "manifest/manifest_file.hpp"
#include "manifest/shape.hpp"
#include "os/files.hpp"

namespace verip {
namespace {

struct Report {
  std::string kind;
  std::string summary;
  std::vector<std::string> notes;  // Valid, but perhaps not what was meant.
};

Report check_manifest(const NetworkDescription& network) {
  Report report{"manifest",
                fmt::format("{}, {}, {}", counted(network.routers.size(), "router"),
                            counted(network.links.size(), "link"),
                            network.signature ? fmt::format("signed with serial {}", network.serial)
                                              : "not signed")};
  std::map<Prefix, std::vector<std::string>> owners;
  for (const RouterDescription& router : network.routers) {
    for (const Prefix& prefix : router.prefixes) owners[prefix].push_back(router.name);
  }
  for (const auto& [prefix, names] : owners) {
    if (names.size() > 1)
      report.notes.push_back(
          fmt::format("{} is anycast: {} all list it", prefix, join_briefly(names)));
  }
  if (const Shape shape = shape_of(network); shape.components > 1) {
    report.notes.push_back(
        fmt::format("the network falls into {} parts with no link between them", shape.components));
  }
  return report;
}

Report check_configuration(const DaemonConfig& whole) {
  const RouterConfig& config = whole.router;
  std::vector<std::string> defences(config.defences.size());
  std::ranges::transform(config.defences, defences.begin(), &DefenceChoice::name);
  Report report{"configuration",
                fmt::format("{}, {}{}", counted(config.interfaces.size(), "interface"),
                            defences.empty() ? "no defences" : join(defences),
                            config.mode == Mode::monitor ? ", monitoring only" : "")};
  report.notes = exposed_secrets(whole);
  if (config.interfaces.empty())
    report.notes.emplace_back("there is no [[interface]], so RIP runs nowhere");
  for (const InterfaceConfig& interface : config.interfaces) {
    if (defences.empty() || !interface.ipv4 || !interface.keys.empty() || interface.passive ||
        !interface.enabled)
      continue;
    report.notes.push_back(fmt::format(
        "{} has no keys: anything on that link can speak as one of its routers", interface.name));
  }
  return report;
}

int run_check_command(const Arguments& arguments) {
  const std::string path = arguments.text("FILE");
  const Value document = parse_toml(read_text_file(path));
  const Report report = looks_like_manifest(document)
                            ? check_manifest(read_manifest(document, path))
                            : check_configuration(read_config(document, path));
  for (const std::string& note : report.notes) print_note(note);
  return print_result(
      arguments,
      Value::object(
          {{"file", path}, {"kind", report.kind}, {"valid", true}, {"notes", report.notes}}),
      fmt::format("{}: a valid {} ({})\n", printable(path), report.kind, report.summary));
}

}  // namespace

Command check_command() {
  return {"check",
          "Check a configuration or a manifest",
          "verip check /etc/verip/veripd.toml",
          {{"FILE", "", "A configuration is checked together with the files that it names",
            Option::Count::required},
           json_option()},
          run_check_command};
}

}  // namespace verip
