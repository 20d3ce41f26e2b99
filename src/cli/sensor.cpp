#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/commands.hpp"
#include "cli/common.hpp"
#include "cli/live_sensor.hpp"
#include "cli/sensor_options.hpp"
#include "control/table.hpp"
#include "sensor/placement.hpp"

namespace verip {
namespace {

int suggest_places(const Arguments& arguments, std::size_t count,
                   const NetworkLoader& load_network) {
  if (!arguments.has("--manifest"))
    throw Error("--suggest needs --manifest, which may be any topology");
  const Manifest manifest(load_network(arguments.text("--manifest")).network);
  const sensor::Placement placement = sensor::place_sensors(manifest, count);
  Value::List links;
  Table table({"Between", "Subnet"});
  for (const LinkId id : placement.links) {
    const LinkDescription& link = manifest.link(id);
    std::vector<std::string> ends;
    for (const LinkEnd& end : link.ends) ends.push_back(manifest.name(end.router));
    const std::string subnet = link.subnets.empty() ? "" : link.subnets[0].to_string();
    links.push_back(
        Value::object({{"ends", ends}, {"subnet", subnet.empty() ? Value() : Value(subnet)}}));
    table.add({join(ends), subnet});
  }
  return print_result(
      arguments,
      Value::object(
          {{"links", links}, {"verifiable", placement.verifiable}, {"pairs", placement.pairs}}),
      fmt::format("{}\nThese verify a whole shortest path for {} of {} ordered pairs of routers.\n",
                  table.to_string(), placement.verifiable, placement.pairs));
}

int run_sensor_command(const Arguments& arguments, const NetworkLoader& load_network) {
  if (const auto count = arguments.integer("--suggest", 1, max_links))
    return suggest_places(arguments, *count, load_network);
  if (!arguments.has("INTERFACE"))
    throw Error("name the interface to listen on, or give --suggest");
  return run_live_sensor(arguments);
}

}  // namespace

Command sensor_command(const NetworkLoader& load_network) {
  std::vector<Option> options = sensor_options();
  options.insert(
      options.begin(),
      {"INTERFACE", "", "Where to listen; nothing is sent there but messages to other sensors"});
  options.insert(
      options.end(),
      {{"--name", "NAME", "This sensor in the manifest, to verify paths with the others"},
       {"--private-key", "FILE", "Its key"},
       {"--port", "N", "For messages between sensors; default 5521"},
       {"--silence", "unavailable|unverified",
        "What a path is if a sensor on it does not answer; default unavailable"},
       {"--syslog", "", "Also report to /dev/log"},
       {"--syslog-socket", "PATH", "Or to this socket"},
       {"--metrics-port", "N", "Serve Prometheus metrics"},
       {"--metrics-address", "ADDRESS", "Default 127.0.0.1"},
       {"--user", "NAME", "Whom to become; default verip, or else nobody"},
       {"--suggest", "K", "Only say where K sensors can verify the most paths"}});
  return {"sensor", "Watch a link for false routes",
          "sudo verip sensor eth1 --manifest network.toml", std::move(options),
          [load_network](const Arguments& arguments) {
            return run_sensor_command(arguments, load_network);
          }};
}

}  // namespace verip
