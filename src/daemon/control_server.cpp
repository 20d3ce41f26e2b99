#include "daemon/control_server.hpp"

#include "base/strings.hpp"
#include "control/packet_report.hpp"
#include "control/protocol.hpp"

namespace verip {
namespace {

constexpr std::size_t routes_per_batch = 256;
constexpr std::string_view gap_line = "{\"format\": 1, \"event\": \"gap\"}\n";

std::string trace_topic(const std::string& interface) { return "packets on " + interface; }

template <typename Rows>
std::string lines_of(const Rows& rows) {
  std::string text;
  for (const Value& row : rows) text.append(to_json(row)).append(1, '\n');
  return text;
}

std::string event_line(std::string_view kind, const Value& details) {
  Value event = Value::object(
      {{"format", control_format}, {"event", kind}, {"time", format_wall_time(wall_now())}});
  for (const auto& [key, value] : details.members()) event.set(key, value);
  return to_json(event) + '\n';
}

}  // namespace

ControlServer::ControlServer(std::string path, EventLoop& loop, Sources sources, Actions actions)
    : router_(sources.router),
      sources_(sources),
      actions_(std::move(actions)),
      listener_(std::move(path)),
      server_(loop, listener_.fd(), "\n",
              [this](const std::string& line) -> StreamServer::Response {
                try {
                  return respond(line);
                } catch (const Error& error) {
                  return {to_json(Value::object({{"error", error.what()}})) + '\n'};
                }
              }) {}

void ControlServer::publish(std::string_view kind, const Value& details) {
  server_.publish(events_topic, event_line(kind, details), gap_line);
}

void ControlServer::trace(const Datagram& datagram, bool is_outgoing, wire::DropReason reason) {
  if (!server_.has_subscribers()) return;
  const auto interface = router_.links().interfaces().find(datagram.interface);
  if (interface == router_.links().interfaces().end()) return;
  const std::string& name = interface->second.state.name;
  if (!server_.has_subscribers(trace_topic(name))) return;
  Value packet = packet_document({.number = ++traced_packets_, .time = wall_now()},
                                 {.ip = {datagram.source, datagram.destination, datagram.ttl},
                                  .source_port = datagram.source_port,
                                  .destination_port = datagram.destination_port,
                                  .payload = datagram.payload});
  packet.set("interface", name);
  packet.set("direction", is_outgoing ? "out" : "in");
  if (reason != wire::DropReason::none)
    packet.set("error", "dropped: " + std::string(wire::describe(reason)));
  server_.publish(trace_topic(name), event_line("packet", packet), gap_line);
}

StreamServer::Response ControlServer::start_trace(const std::string& interface) const {
  std::vector<std::string> names;
  for (const auto& [id, known] : router_.links().interfaces()) {
    if (known.config) names.push_back(known.state.name);
  }
  if (std::ranges::count(names, interface) == 0)
    throw Error(unknown_name("RIP interface", interface, names));
  return {.text = event_line("following", {}), .topic = trace_topic(interface)};
}

StreamServer::Response ControlServer::respond(const std::string& line) const {
  const Value request = parse_json({"the request", line});
  if (request["format"].number() > control_format)
    throw Error("this veripd is older than the verip that asks it");
  if (request.find("show")) return show(request["show"].text(), request["all"].text() == "true");

  const std::string action = request["do"].text();
  if (action == "follow")
    return {.text = event_line("following", {}), .topic = std::string(events_topic)};
  if (action == "trace") return start_trace(request["interface"].text());
  if (action == "reload") {
    actions_.reload();
  } else if (action == "stop") {
    actions_.stop(request["keep_routes"].text() == "true");
  } else {
    throw Error(unknown_name("request", action, {"follow", "reload", "stop", "trace"}));
  }
  return {end_line()};
}

StreamServer::Response ControlServer::show(const std::string& subject, bool all) const {
  if (subject == "neighbours")
    return {lines_of(neighbour_rows(router_, monotonic_now())) + end_line()};
  if (subject == "interfaces")
    return {lines_of(interface_rows(router_, sources_.problems, all, monotonic_now())) +
            end_line()};
  if (subject == "bfd")
    return {lines_of(bfd_rows(router_, sources_.bfd, monotonic_now())) + end_line()};
  if (subject == "alerts") return {lines_of(sources_.alerts.rows()) + end_line()};
  if (subject != "routes")
    throw Error(
        unknown_name("subject", subject, {"routes", "neighbours", "interfaces", "alerts", "bfd"}));

  return {.more = [this, all, slot = std::size_t{0}](std::string& text) mutable {
    const Time now = monotonic_now();
    const std::size_t slots = router_.table().slot_count();
    for (const std::size_t end = std::min(slot + routes_per_batch, slots); slot < end; ++slot) {
      text += lines_of(route_rows(router_, sources_.kernel, id_at<RouteId>(slot), all, now));
    }
    if (slot == slots) text += end_line();
    return slot < slots;
  }};
}

std::string ControlServer::end_line() const {
  return to_json(
             Value::object({{"end", true}, {"counters", counters_document(router_.counters())}})) +
         '\n';
}

}  // namespace verip
