#include "research/cli/options.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "os/descriptor.hpp"
#include "os/files.hpp"
#include "research/study/parallel.hpp"

namespace verip {

Option tables_option() { return {"--tables", "", "Also print every router's final routes"}; }
Option jobs_option() { return {"--jobs", "N", "Runs at a time; default one for each core"}; }
Option html_option() { return {"--html", "FILE", "Also write a report that works offline"}; }
Option csv_option() { return {"--csv", "FILE", "Also write the table, with every interval"}; }
Option dot_option() { return {"--dot", "FILE", "Also write the network, for Graphviz"}; }

unsigned jobs_argument(const Arguments& arguments) {
  return static_cast<unsigned>(arguments.integer("--jobs", 1, 4096).value_or(usable_cores()));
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

}  // namespace verip
