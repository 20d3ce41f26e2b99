#include "cli/commands.hpp"

namespace verip {

Command verip_program() {
  return {
      .name = "verip",
      .summary = "Tools for verip, a RIP router that checks what its neighbours tell it.",
      .example = "verip sim campus --defence strict --attack shorter --attacker dorm",
      .subcommands = {demo_command(),     sim_command(),      lab_command(),    compare_command(),
                      sweep_command(),    merge_command(),    plan_command(),   reproduce_command(),
                      search_command(),   topology_command(), list_command(),   show_command(),
                      events_command(),   reload_command(),   stop_command(),   check_command(),
                      manifest_command(), key_command(),      import_command(), sensor_command(),
                      audit_command(),    decode_command()}};
}

}  // namespace verip
