#include "research/cli/commands.hpp"

#include "cli/commands.hpp"
#include "research/topology/topology.hpp"

namespace verip {

Command research_program() {
  return verip_program({demo_command(), sim_command(), lab_command(), compare_command(),
                        sweep_command(), merge_command(), plan_command(), reproduce_command(),
                        search_command(), topology_command(), list_command()},
                       [](const std::string& source) {
                         Topology topology = load_topology(source);
                         return LoadedNetwork{std::move(topology.network),
                                              std::move(topology.notes)};
                       });
}

}  // namespace verip
