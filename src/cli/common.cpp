#include "cli/common.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "control/protocol.hpp"
#include "control/result_format.hpp"
#include "defence/registry.hpp"
#include "wire/interface.hpp"

namespace verip {

Option json_option() { return {"--json", "", "Print the result as JSON"}; }

Option capture_option() {
  return {"CAPTURE", "", "A pcap or pcapng file, or - for standard input", Option::Count::required};
}

Option topology_option() {
  return {"TOPOLOGY", "",
          "A file, a manifest, a built-in name, or a generator such as grid:8x8; see `verip list`",
          Option::Count::required};
}

Option socket_option() {
  return {"--socket", "PATH", "veripd's socket; default " + std::string(default_socket_path)};
}

Option vrf_option() { return {"--vrf", "NAME", "Use the default socket of that VRF's veripd"}; }

std::string socket_argument(const Arguments& arguments) {
  const std::string vrf = arguments.text("--vrf");
  return arguments.text("--socket", default_socket_path_in(vrf == default_vrf ? "" : vrf));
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

DefenceList parse_defences(const std::vector<std::string>& lists) {
  std::vector<std::string> known = defence_names();
  known.insert(known.begin(), {"none", "auth"});
  std::vector<std::string> given;
  for (const std::string& list : lists) {
    for (const std::string_view written : split(list, ',')) {
      const std::string name = lower_case(trim(written));
      if (const auto cause = why_left_out(name)) throw Error("--defence: " + *cause);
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
