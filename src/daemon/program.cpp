#include "daemon/program.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"
#include "control/protocol.hpp"
#include "daemon/daemon.hpp"

namespace verip {
namespace {

constexpr const char* default_state_folder = "/var/lib/verip";

int run_daemon(const Arguments& arguments) {
  const std::string path = arguments.text("--config");
  DaemonConfig config = load_config(path);
  const std::string vrf = config.process.vrf;
  const std::string expected = arguments.text("--vrf");
  if (arguments.has("--vrf") && expected != (vrf.empty() ? default_vrf : vrf))
    throw error_at(path, 0,
                   fmt::format("it does not have vrf = {}, as --vrf expects", in_quotes(expected)));

  const std::string state_folder = default_state_folder + (vrf.empty() ? "" : "/vrf/" + vrf);
  const std::string socket = arguments.text("--socket");
  Daemon daemon(std::move(config),
                {arguments.text("--state-dir", state_folder),
                 socket.empty() ? default_socket_path_in(vrf) : socket, path, socket.empty()});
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
                   "The socket for `verip show`; default " + std::string(default_socket_path)},
                  {"--vrf", "NAME", "Refuse to start unless the configuration names this VRF"}},
      .run = run_daemon};
}

}  // namespace verip
