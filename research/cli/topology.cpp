#include "research/topology/topology.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"
#include "control/table.hpp"
#include "manifest/shape.hpp"
#include "research/cli/commands.hpp"
#include "research/cli/options.hpp"

namespace verip {
namespace {

int run_topology_command(const Arguments& arguments) {
  const Topology topology = load_topology_argument(arguments);
  const std::vector<RouterDescription>& routers = topology.network.routers;
  Value links = Value::List();
  std::vector<std::vector<std::string>> neighbours(routers.size());
  for (const auto& [a, b] : link_pairs(topology)) {
    links.push_back(Value::List{routers[raw(a)].name, routers[raw(b)].name});
    neighbours[raw(a)].push_back(routers[raw(b)].name);
    if (a != b) neighbours[raw(b)].push_back(routers[raw(a)].name);
  }

  Value names = Value::List();
  Table table({"Router", "Linked to"});
  for (std::size_t i = 0; i < routers.size(); ++i) {
    names.push_back(routers[i].name);
    table.add({routers[i].name, join(neighbours[i])});
  }
  const Shape shape = shape_of(topology.network);
  const std::string text =
      fmt::format("{}, {}, {}, diameter {}\n\n{}", counted(routers.size(), "router"),
                  counted(topology.network.links.size() + topology.self_loops.size(), "link"),
                  counted(shape.components, "component"), shape.diameter, table);
  return print_result(arguments,
                      Value::object({{"routers", names},
                                     {"links", links},
                                     {"components", shape.components},
                                     {"diameter", shape.diameter}}),
                      text);
}

}  // namespace

Command topology_command() {
  return {"topology",
          "Read or generate a topology, and list its routers and links",
          "verip topology waxman:30,degree=4,seed=7 --json",
          {topology_option(), json_option()},
          run_topology_command};
}

}  // namespace verip
