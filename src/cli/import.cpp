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
  const bool has_secrets =
      std::ranges::any_of(draft.entries, [](const auto& entry) { return !entry.keys.empty(); });
  return {std::move(path), importer::annotated_toml(config, draft.notes),
          has_secrets ? Access::owner_only : Access::everyone_reads};
}

// The first file is the one to print: the manifest, if there is one.
struct Imported {
  std::vector<NewFile> files;
  Value result = Value::object();
};

Imported files_for(std::vector<Draft>& drafts, Notes& notes) {
  Imported imported;
  Preloaded preloaded;
  if (drafts.size() > 1) {
    const Value manifest = manifest_document(importer::draft_manifest(drafts, notes));
    preloaded.manifest =
        std::make_shared<Manifest>(read_manifest(manifest, "the drafted manifest"));
    imported.files.push_back({"network.toml", importer::annotated_toml(manifest, notes)});
    imported.result.set("manifest", manifest);
  }
  Value::List routers;
  std::set<std::string> folders;
  for (Draft& draft : drafts) {
    Value config = checked_config(draft);
    std::string path = "veripd.toml";
    if (preloaded.manifest) {
      config = with_manifest(config, draft, preloaded);
      path = fmt::format("{}/{}", folder_name(draft.name, folders), path);
    }
    imported.files.push_back(config_file(path, config, draft));
    routers.push_back(Value::object({{"name", draft.name},
                                     {"from", importer::dialect_names()[raw(draft.dialect)]},
                                     {"config", config}}));
    notes.insert(draft.notes.begin(), draft.notes.end());
  }
  imported.result.set("routers", std::move(routers));
  imported.result.set("notes", notes_list(notes));
  return imported;
}

int run_import_command(const Arguments& arguments) {
  if (!arguments.has("FILE")) throw Error("import needs a FILE; see `verip import --help`");
  std::optional<importer::Dialect> dialect;
  if (arguments.has("--from"))
    dialect = id_at<importer::Dialect>(arguments.choice("--from", importer::dialect_names()));
  Notes notes;
  std::vector<Draft> drafts;
  for (const auto& router :
       importer::gather_routers(arguments.all("FILE"), dialect.has_value(), notes))
    drafts.push_back(importer::import_router(router, dialect));

  Imported imported = files_for(drafts, notes);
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
           {"--out", "DIR", "Write the files there, and overwrite none"},
           json_option()},
          run_import_command};
}

}  // namespace verip
