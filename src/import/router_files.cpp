#include "import/router_files.hpp"

#include <algorithm>
#include <array>
#include <filesystem>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "import/dialect.hpp"
#include "os/files.hpp"

namespace verip::importer {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t max_import_bytes = std::size_t{8} << 20;
constexpr std::size_t max_import_lines = 200'000;
constexpr std::size_t max_import_line_bytes = 250'000;

// Longer names come before those that they contain.
constexpr std::array<std::string_view, 15> daemon_words{
    "ripngd", "ripd", "zebra", "staticd", "mgmtd", "bgpd",  "ospf6d", "ospfd",
    "isisd",  "bfdd", "vtysh", "quagga",  "frr",   "bird6", "bird"};

// These names come from sample files or from the software's own folders, and identify no router.
bool names_no_router(const std::string& name) {
  const std::string lower = lower_case(name);
  return std::ranges::count(daemon_words, lower) != 0 || lower.empty() || lower == "router" ||
         lower == "localhost" || lower == "etc";
}

// "r1" for r1-ripd.conf and "" for zebra.conf. Nothing for a file that is not named after a daemon.
std::optional<std::string> beside_daemon_word(const fs::path& path) {
  std::string stem = path.stem().string();
  for (const std::string_view word : daemon_words) {
    const std::size_t at = lower_case(stem).find(word);
    if (at == std::string::npos) continue;
    stem.erase(at, word.size());
    stem.erase(0, stem.find_first_not_of("-_."));
    stem.erase(stem.find_last_not_of("-_.") + 1);
    return stem;
  }
  return std::nullopt;
}

fs::path folder_holding(const std::string& file) {
  std::error_code ignored;
  return fs::absolute(file, ignored).lexically_normal().parent_path();
}

std::string name_from_path(const std::string& file) {
  std::string name = beside_daemon_word(file).value_or(fs::path(file).stem().string());
  if (!name.empty()) return name;
  fs::path folder = folder_holding(file);
  while (folder.has_relative_path() && names_no_router(folder.filename().string()))
    folder = folder.parent_path();
  return folder.has_relative_path() ? folder.filename().string() : "router";
}

std::vector<std::string> configurations_below(const std::string& folder) {
  std::vector<std::string> paths;
  try {
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
      const std::string name = lower_case(entry.path().filename().string());
      const bool is_named_so = name.ends_with(".conf") || name.ends_with(".cfg") ||
                               name.ends_with("config") || name.ends_with(".txt");
      if (is_named_so && !name.starts_with('.') && entry.is_regular_file())
        paths.push_back(entry.path().string());
    }
  } catch (const fs::filesystem_error& error) {
    throw error_at(folder, 0, error.code().message());
  }
  std::ranges::sort(paths);
  return paths;
}

// Tighter limits than other readers have, because any line may be copied into a note.
void require_modest_lines(const TextFile& file) {
  const std::vector<std::string_view> lines = split(file.text, '\n');
  if (lines.size() > max_import_lines + 1)
    throw OverLimit(file.name, 0, max_import_lines, "lines to import");
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (lines[i].size() > max_import_line_bytes)
      throw OverLimit(file.name, i + 1, max_import_line_bytes, "bytes in a line to import");
  }
}

class Gatherer {
 public:
  explicit Gatherer(bool accepts_anything) : accepts_anything_(accepts_anything) {}

  void add_file(const std::string& path) {
    if (!seen_.insert(folder_holding(path) / fs::path(path).filename()).second) return;
    TextFile file = decode_text(decode_lossily(path), read_file(path, max_import_bytes));
    require_modest_lines(file);
    const FileTraits seen = scan_file(file);
    if (!seen.is_configuration && !accepts_anything_)
      throw error_at(path, 0, "this is no configuration of FRR, Quagga, BIRD or Cisco IOS");
    const std::string hostname = names_no_router(seen.hostname) ? "" : seen.hostname;
    std::string path_key;
    if (const auto rest = beside_daemon_word(path))
      path_key = fmt::format("{}/{}/{}", folder_holding(path).string(), *rest, seen.is_bird);

    // Two files that each start RIP are two routers, even if a hostname was copied.
    auto group = std::ranges::find_if(groups_, [&](const Group& other) {
      return (!path_key.empty() && other.path_key == path_key) ||
             (!hostname.empty() && other.hostname == hostname && !(other.has_rip && seen.has_rip) &&
              (path_key.empty() || other.path_key.empty()));
    });
    if (group == groups_.end()) group = groups_.insert(group, {path_key});
    if (group->hostname.empty()) group->hostname = hostname;
    group->has_rip = group->has_rip || seen.has_rip;
    group->files.push_back(std::move(file));
  }

  void add_folder(const std::string& folder, Notes& notes) {
    bool found = false;
    for (const std::string& path : configurations_below(folder)) {
      try {
        add_file(path);
        found = true;
      } catch (const OverLimit&) {
        throw;
      } catch (const Error& error) {
        notes.insert({{decode_lossily(folder)}, "left out " + decode_lossily(error.what())});
      }
    }
    if (!found) throw error_at(folder, 0, "no router's configuration is in this folder");
  }

  std::vector<RouterFiles> routers() {
    std::vector<RouterFiles> routers;
    std::set<std::string> taken;
    for (Group& group : groups_) {
      const std::string base = group.hostname.empty()
                                   ? decode_lossily(name_from_path(group.files[0].name))
                                   : group.hostname;
      std::string name = base;
      for (int number = 2; !taken.insert(name).second; ++number)
        name = fmt::format("{}-{}", base, number);
      routers.push_back({name, std::move(group.files)});
    }
    return routers;
  }

 private:
  struct Group {
    std::string path_key;  // Equal for one router's daemons, as for r1-zebra.conf and r1-ripd.conf.
    std::string hostname;
    bool has_rip = false;
    std::vector<TextFile> files;
  };

  bool accepts_anything_;
  std::set<fs::path> seen_;
  std::vector<Group> groups_;
};

}  // namespace

std::vector<RouterFiles> gather_routers(const std::vector<std::string>& paths,
                                        bool accepts_anything, Notes& notes) {
  Gatherer gatherer(accepts_anything);
  for (const std::string& path : paths) {
    if (std::error_code ignored; fs::is_directory(path, ignored)) {
      gatherer.add_folder(path, notes);
    } else {
      gatherer.add_file(path);
    }
  }
  return gatherer.routers();
}

}  // namespace verip::importer
