#include <array>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/commands.hpp"
#include "cli/common.hpp"
#include "control/status_report.hpp"

namespace verip {
namespace {

int run_show_command(const Arguments& arguments) {
  const std::vector<std::string> subjects = {"routes", "neighbours", "interfaces", "alerts", "bfd"};
  constexpr std::array renderers = {routes_text, neighbours_text, interfaces_text, alerts_text,
                                    bfd_text};
  const std::size_t index = lower_case(arguments.text("SUBJECT")) == "neighbors"
                                ? 1
                                : arguments.choice("SUBJECT", subjects);

  ControlAnswer answer =
      ask_daemon(socket_argument(arguments),
                 Value::object({{"show", subjects[index]}, {"all", arguments.has("--all")}}));
  if (subjects[index] == "routes") sort_routes(answer.rows);
  if (arguments.has("--json")) {
    Value document;
    document.set(subjects[index], std::move(answer.rows));
    document.set("counters", answer.counters);
    print_json(document);
  } else {
    fmt::print("{}", renderers[index](answer));
  }
  return 0;
}

}  // namespace

Command show_command() {
  return {
      "show",
      "Ask a running veripd",
      "sudo verip show routes",
      {{"SUBJECT", "", "routes, neighbours, interfaces, alerts or bfd", Option::Count::required},
       socket_option(),
       vrf_option(),
       {"--all", "", "Also the spare routes, or the interfaces without RIP"},
       json_option()},
      run_show_command};
}

}  // namespace verip
