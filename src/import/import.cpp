#include "import/import.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "import/dialect.hpp"

namespace verip::importer {
namespace {

// The files are read once for each VRF.
constexpr std::size_t max_vrfs = 1000;
constexpr std::size_t max_bytes_for_all_vrfs = 64 << 20;

// The name also becomes that of a file and of a systemd unit, so it is kept plain.
std::string plain_vrf_name(std::string name) {
  std::ranges::replace_if(
      name,
      [](unsigned char c) { return c >= 0x80 || (std::isalnum(c) == 0 && c != '-' && c != '.'); },
      '_');
  if (name.starts_with('.') || name.starts_with('-')) name[0] = '_';
  return name.substr(0, max_interface_name);
}

// Names that are already plain are kept. The others get a number if they would clash.
void name_linux_vrf(Draft& draft) {
  std::set<std::string> taken;
  for (const auto& [name, origin] : draft.rip_vrfs) taken.insert(name);
  draft.linux_vrf = draft.vrf;
  for (const auto& [name, origin] : draft.rip_vrfs) {
    const std::string plain = plain_vrf_name(name);
    if (plain == name) continue;
    std::string unique = plain;
    for (int number = 2; !taken.insert(unique).second; ++number) {
      const std::string suffix = fmt::format("_{}", number);
      unique = plain.substr(0, max_interface_name - suffix.size()) + suffix;
    }
    if (name != draft.vrf) continue;
    draft.linux_vrf = unique;
    draft.note(origin, fmt::format("this VRF is called {} on Linux", in_quotes(unique)));
  }
}

}  // namespace

Draft import_router(const RouterFiles& router, std::optional<Dialect> dialect,
                    const std::string& vrf) {
  Draft draft{.name = router.name,
              .file = router.files.at(0).name,
              .dialect = dialect ? *dialect : detect_dialect(router.files),
              .vrf = vrf};
  if (draft.dialect == Dialect::bird) {
    read_bird(router.files, draft);
  } else {
    read_ios_style(router.files, draft);
  }
  if (draft.rip_vrfs.size() > max_vrfs) throw OverLimit(draft.file, 0, max_vrfs, "VRFs");
  name_linux_vrf(draft);
  if (draft.entries.empty()) {
    const bool is_whole_router = vrf.empty() && draft.rip_vrfs.size() == draft.rip_vrfs.count("");
    draft.note({draft.file},
               "RIP runs on no interface of " + (is_whole_router ? "this router" : vrf_title(vrf)));
  }
  return draft;
}

std::vector<Draft> import_vrfs(const RouterFiles& router, std::optional<Dialect> dialect) {
  Draft first = import_router(router, dialect);
  std::size_t bytes = 0;
  for (const TextFile& file : router.files) bytes += file.text.size();
  if (bytes * first.rip_vrfs.size() > max_bytes_for_all_vrfs)
    throw error_at(first.file, 0, "it has too many VRFs for its size; import each with --vrf");
  std::vector<Draft> drafts;
  for (const auto& [name, origin] : first.rip_vrfs) {
    if (!name.empty()) drafts.push_back(import_router(router, first.dialect, name));
  }
  if (drafts.empty() || !first.entries.empty()) {
    drafts.insert(drafts.begin(), std::move(first));
  } else if (first.rip_vrfs.contains("")) {
    // The default VRF's process gets no file, but what is wrong in its lines must still be said.
    for (const Note& note : first.notes) {
      if (note.origin.line != 0) drafts[0].notes.insert(note);
    }
  }
  return drafts;
}

std::string annotated_toml(const Value& document, const Notes& notes) {
  std::string comments;
  for (const Note& note : notes) comments += "# " + note.to_string() + '\n';
  if (!notes.empty()) comments += '\n';
  return comments + to_toml(document);
}

}  // namespace verip::importer
