#include "import/import.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/commands.hpp"
#include "cli/common.hpp"
#include "cli/new_files.hpp"
#include "config/config.hpp"
#include "import/dialect.hpp"
#include "manifest/manifest_file.hpp"
#include "wire/interface.hpp"

namespace verip {
namespace {

using importer::Draft;
using importer::Notes;

Value::List notes_list(const Notes& notes) {
  Value::List list;
  for (const auto& [origin, why] : notes) {
    list.push_back(Value::object(
        {{"file", origin.file}, {"line", origin.line}, {"text", origin.text}, {"why", why}}));
  }
  return list;
}

// Reads the draft back as `verip check` would, so that nothing is printed that veripd refuses.
Value checked_config(const Draft& draft) {
  Value config = importer::config_document(draft);
  const std::string name = fmt::format("the configuration drafted from {}", draft.file);
  read_config(parse_toml({name, to_toml(config)}), name);
  return config;
}

// Adds the manifest to `config`, unless `config` does what a manifest forbids, such as set_metric.
Value with_manifest(const Value& config, Draft& draft, const Preloaded& preloaded) {
  Value tied = Value::object(
      {{"format", config["format"]}, {"router", draft.name}, {"manifest", "../network.toml"}});
  for (const auto& [key, value] : config.members()) tied.set(key, value);
  try {
    read_config(tied, "veripd.toml", preloaded);
    return tied;
  } catch (const Error& error) {
    draft.note({draft.file}, fmt::format("it does not use the manifest: {}", error.what()));
    return config;
  }
}

NewFile config_file(std::string path, const Value& config, const Draft& draft) {
  const bool has_secrets = std::ranges::any_of(draft.entries, [](const auto& entry) {
    return !entry.keys.empty() || (entry.bfd && !entry.bfd->keys.empty());
  });
  return {std::move(path), importer::annotated_toml(config, draft.notes),
          has_secrets ? Access::owner_only : Access::everyone_reads};
}

// The name that veripd.service or veripd@.service looks for, unless that is the default VRF's.
std::string config_name(const Draft& draft) {
  if (draft.linux_vrf.empty()) return "veripd.toml";
  return draft.linux_vrf == "veripd" ? "vrf-named-veripd.toml" : draft.linux_vrf + ".toml";
}

// A draft for each chosen VRF of one router. The first is the one to print, or for the manifest.
using RouterDrafts = std::vector<Draft>;

// The first file is the one to print: the manifest, if there is one.
struct Imported {
  std::vector<NewFile> files;
  Value result = Value::object();
};

Preloaded add_manifest(const std::vector<RouterDrafts>& routers, Imported& imported, Notes& notes) {
  std::vector<Draft> firsts;
  firsts.reserve(routers.size());
  for (const RouterDrafts& drafts : routers) firsts.push_back(drafts.front());
  const Value manifest = manifest_document(importer::draft_manifest(firsts, notes));
  Preloaded preloaded;
  preloaded.manifest = std::make_shared<Manifest>(read_manifest(manifest, "the drafted manifest"));
  imported.files.push_back({"network.toml", importer::annotated_toml(manifest, notes)});
  imported.result.set("manifest", manifest);
  return preloaded;
}

Value router_row(const Draft& draft, const Value& config) {
  Value row = Value::object({{"name", draft.name},
                             {"from", importer::dialect_names()[raw(draft.dialect)]},
                             {"config", config}});
  if (!draft.vrf.empty()) row.set("vrf", draft.vrf);
  return row;
}

Imported files_for(std::vector<RouterDrafts>& routers, Notes& notes) {
  Imported imported;
  const Preloaded preloaded =
      routers.size() > 1 ? add_manifest(routers, imported, notes) : Preloaded();
  Value::List rows;
  std::set<std::string> folders;
  for (RouterDrafts& drafts : routers) {
    const std::string folder = preloaded.manifest ? folder_name(drafts[0].name, folders) + '/' : "";
    for (Draft& draft : drafts) {
      Value config = checked_config(draft);
      if (preloaded.manifest && &draft == &drafts.front()) {
        config = with_manifest(config, draft, preloaded);
      } else if (preloaded.manifest) {
        draft.note({draft.file}, fmt::format("the manifest leaves out {}; --vrf drafts one for it",
                                             importer::vrf_title(draft.vrf)));
      }
      imported.files.push_back(config_file(folder + config_name(draft), config, draft));
      rows.push_back(router_row(draft, config));
      notes.insert(draft.notes.begin(), draft.notes.end());
    }
  }
  imported.result.set("routers", std::move(rows));
  imported.result.set("notes", notes_list(notes));
  return imported;
}

// Leaves out the routers that have no RIP in the VRF, and throws Error if that is all of them.
std::vector<RouterDrafts> import_one_vrf(const std::vector<importer::RouterFiles>& routers,
                                         std::optional<importer::Dialect> dialect,
                                         const std::string& name, Notes& notes) {
  const std::string vrf = name == default_vrf ? "" : name;
  std::vector<RouterDrafts> chosen;
  std::set<std::string> known;
  for (const importer::RouterFiles& router : routers) {
    Draft draft = importer::import_router(router, dialect, vrf);
    for (const auto& [other, origin] : draft.rip_vrfs)
      known.emplace(other.empty() ? default_vrf : other);
    if (draft.rip_vrfs.contains(vrf)) {
      chosen.emplace_back().push_back(std::move(draft));
    } else {
      notes.insert(
          {{draft.file}, "left out: it has no RIP process in " + importer::vrf_title(vrf)});
    }
  }
  if (!chosen.empty()) return chosen;
  throw Error(
      fmt::format("there is no RIP process in {}; there is one in: {}", importer::vrf_title(vrf),
                  known.empty() ? "none" : printable(join_briefly({known.begin(), known.end()}))));
}

// Standard output has room for one configuration.
void note_unprinted_vrfs(RouterDrafts& drafts) {
  Draft& printed = drafts.front();
  for (const Draft& other : drafts) {
    if (&other == &printed) continue;
    printed.note(
        other.rip_vrfs.at(other.vrf),
        fmt::format(
            "this VRF needs a file of its own: print it with --vrf {}, or write all with --out",
            other.vrf));
  }
}

int run_import_command(const Arguments& arguments) {
  if (!arguments.has("FILE")) throw Error("import needs a FILE; see `verip import --help`");
  std::optional<importer::Dialect> dialect;
  if (arguments.has("--from"))
    dialect = id_at<importer::Dialect>(arguments.choice("--from", importer::dialect_names()));
  Notes notes;
  const auto sources = importer::gather_routers(arguments.all("FILE"), dialect.has_value(), notes);
  std::vector<RouterDrafts> routers;
  if (arguments.has("--vrf")) {
    routers = import_one_vrf(sources, dialect, arguments.text("--vrf"), notes);
  } else {
    for (const auto& source : sources) routers.push_back(importer::import_vrfs(source, dialect));
  }
  if (routers.size() == 1 && !arguments.has("--out") && !arguments.has("--json"))
    note_unprinted_vrfs(routers[0]);

  Imported imported = files_for(routers, notes);
  for (const importer::Note& note : notes) fmt::print(stderr, "{}\n", note);
  if (!arguments.has("--out"))
    return print_result(arguments, imported.result, imported.files[0].content);
  const std::vector<std::string> paths = write_new_files(arguments.text("--out"), imported.files);
  imported.result.set("files", paths);
  return print_result(arguments, imported.result,
                      fmt::format("Wrote {}.\n", printable(join_briefly(paths))));
}

}  // namespace

Command import_command() {
  return {"import",
          "Turn FRR, Quagga, BIRD or Cisco IOS configurations into veripd's",
          "verip import /etc/frr/frr.conf > veripd.toml",
          {{"FILE", "", "Files or folders. For several routers, the manifest is drafted too",
            Option::Count::repeated},
           {"--from", "NAME", "frr, quagga, bird or cisco; by default the text decides"},
           {"--vrf", "NAME", "Only this VRF, or \"default\"; by default all that run RIP"},
           {"--out", "DIR", "Write the files there, one for each VRF, and overwrite none"},
           json_option()},
          run_import_command};
}

}  // namespace verip
