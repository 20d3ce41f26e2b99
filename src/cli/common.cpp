#include "cli/common.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "daemon/control.hpp"
#include "defence/registry.hpp"
#include "platform/descriptor.hpp"
#include "platform/files.hpp"
#include "report/run_report.hpp"
#include "sim/parallel.hpp"

namespace verip {

Option json_option() { return {"--json", "", "Print the result as JSON"}; }

Option tables_option() { return {"--tables", "", "Also print every router's final routes"}; }

Option topology_option() {
  return {"TOPOLOGY", "",
          "A file, a manifest, a built-in name, or a generator such as grid:8x8; see `verip list`",
          Option::Count::required};
}

Option socket_option() {
  return {"--socket", "PATH", "veripd's socket; default " + std::string(default_socket_path)};
}

std::string socket_argument(const Arguments& arguments) {
  return arguments.text("--socket", std::string(default_socket_path));
}

Option jobs_option() { return {"--jobs", "N", "Runs at a time; default one for each core"}; }

Option html_option() { return {"--html", "FILE", "Also write a report that works offline"}; }
Option csv_option() { return {"--csv", "FILE", "Also write the table, with every interval"}; }
Option dot_option() { return {"--dot", "FILE", "Also write the network, for Graphviz"}; }

unsigned jobs_argument(const Arguments& arguments) {
  return static_cast<unsigned>(arguments.integer("--jobs", 1, 4096).value_or(usable_cores()));
}

void print_note(std::string_view text) { fmt::print(stderr, "note: {}\n", printable(text)); }

void print_json(const Value& document) {
  if (document.find("format")) {
    fmt::print("{}\n", to_json(document));
    return;
  }
  fmt::print("{{\"format\": {}, {}\n", result_format,
             std::string_view(to_json(document)).substr(1));
}

int print_result(const Arguments& arguments, const Value& document, std::string_view text) {
  if (arguments.has("--json")) {
    print_json(document);
  } else {
    fmt::print("{}", text);
  }
  return 0;
}

void check_output_files(const Arguments& arguments) {
  for (const char* option : {"--html", "--csv", "--dot"}) {
    if (!arguments.has(option)) continue;
    const std::string path = arguments.text(option);
    if (::access((file_exists(path) ? path : folder_of(path)).c_str(), W_OK) != 0)
      throw errno_error(fmt::format("{}: cannot write {}", option, in_quotes(path)));
  }
}

// A device or a pipe, such as /dev/stdout, must not be replaced by a file.
void write_output_file(const Arguments& arguments, const std::string& option,
                       const std::function<std::string()>& content) {
  if (!arguments.has(option)) return;
  const std::string path = arguments.text(option);
  struct stat status{};
  if (::lstat(path.c_str(), &status) != 0 || S_ISREG(status.st_mode)) {
    replace_file(path, content(), Access::everyone_reads);
    return;
  }
  const std::string text = content();
  const Descriptor file(::open(path.c_str(), O_WRONLY | O_TRUNC | O_CLOEXEC),
                        "cannot write " + in_quotes(path));
  write_all(file.get(), text, path);
}

Topology load_topology_argument(const Arguments& arguments,
                                void (*require_fit)(const NetworkDescription&)) {
  Topology topology = load_topology(arguments.text("TOPOLOGY"));
  try {
    if (require_fit) require_fit(topology.network);
  } catch (const Error& error) {
    throw error_at(arguments.text("TOPOLOGY"), 0, error.what());
  }
  for (const std::string& note : topology.notes) print_note(note);
  return topology;
}

DefenceList parse_defences(const std::vector<std::string>& lists) {
  std::vector<std::string> known = defence_names();
  known.insert(known.begin(), {"none", "auth"});
  std::vector<std::string> given;
  for (const std::string& list : lists) {
    for (const std::string_view written : split(list, ',')) {
      const std::string name = lower_case(trim(written));
      if (std::ranges::count(known, name) == 0)
        throw Error("--defence: " + unknown_name("defence", written, known));
      if (std::ranges::count(given, name) == 0) given.push_back(name);
    }
  }
  const bool none = std::erase(given, "none") > 0;
  if (none && !given.empty()) throw Error("--defence: none cannot be combined with others");
  std::erase(given, "auth");
  return {!none, given};
}

}  // namespace verip
