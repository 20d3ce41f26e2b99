#include "daemon/program.hpp"

#include "control/protocol.hpp"
#include "daemon/daemon.hpp"

namespace verip {
namespace {

constexpr const char* default_state_folder = "/var/lib/verip";

int run_daemon(const Arguments& arguments) {
  Daemon daemon(load_config(arguments.text("--config")),
                {arguments.text("--state-dir", default_state_folder), arguments.text("--socket"),
                 arguments.text("--config")});
  daemon.run();
  return 0;
}

}  // namespace

Command veripd_program() {
  return {
      .name = "veripd",
      .summary = "A RIP router that checks what its neighbours tell it. Runs in the foreground.",
      .example = "sudo veripd --config /etc/verip/veripd.toml",
      .options = {{"--config", "FILE", "The configuration", Option::Count::required},
                  {"--state-dir", "DIR",
                   std::string("Where counters are kept; default ") + default_state_folder},
                  {"--socket", "PATH",
                   "The socket for `verip show`; default " + std::string(default_socket_path)}},
      .run = run_daemon};
}

}  // namespace verip
