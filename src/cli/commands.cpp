#include "cli/commands.hpp"

namespace verip {

Command verip_program(std::vector<Command> research_commands, const NetworkLoader& load_network) {
  Command program{
      .name = "verip",
      .summary = "Tools for verip, a RIP router that checks what its neighbours tell it.",
      .example = "verip sim campus --defence strict --attack shorter --attacker dorm",
      .subcommands = std::move(research_commands)};
  program.subcommands.insert(
      program.subcommands.end(),
      {show_command(), events_command(), trace_command(), reload_command(), stop_command(),
       check_command(), manifest_command(load_network), key_command(), import_command(),
       sensor_command(load_network), audit_command(), decode_command()});
  return program;
}

}  // namespace verip
