#include "daemon/control_server.hpp"

#include "base/strings.hpp"
#include "control/protocol.hpp"

namespace verip {
namespace {

constexpr std::size_t routes_per_batch = 256;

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

ControlServer::ControlServer(std::string path, EventLoop& loop, const Router& router,
                             const AlertLog& alerts, Actions actions)
    : router_(router),
      alerts_(alerts),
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
  server_.publish(event_line(kind, details), "{\"format\": 1, \"event\": \"gap\"}\n");
}

StreamServer::Response ControlServer::respond(const std::string& line) const {
  const Value request = parse_json({"the request", line});
  if (request["format"].number() > control_format)
    throw Error("this veripd is older than the verip that asks it");
  if (request.find("show")) return show(request["show"].text(), request["all"].text() == "true");

  const std::string action = request["do"].text();
  if (action == "follow") return {.text = event_line("following", {}), .subscribes = true};
  if (action == "reload") {
    actions_.reload();
  } else if (action == "stop") {
    actions_.stop(request["keep_routes"].text() == "true");
  } else {
    throw Error(unknown_name("request", action, {"follow", "reload", "stop"}));
  }
  return {end_line()};
}

StreamServer::Response ControlServer::show(const std::string& subject, bool with_spares) const {
  if (subject == "neighbours")
    return {lines_of(neighbour_rows(router_, monotonic_now())) + end_line()};
  if (subject == "interfaces") return {lines_of(interface_rows(router_)) + end_line()};
  if (subject == "alerts") return {lines_of(alerts_.rows()) + end_line()};
  if (subject != "routes")
    throw Error(unknown_name("subject", subject, {"routes", "neighbours", "interfaces", "alerts"}));

  return {.more = [this, with_spares, slot = std::size_t{0}](std::string& text) mutable {
    const Time now = monotonic_now();
    const std::size_t slots = router_.table().slot_count();
    for (const std::size_t end = std::min(slot + routes_per_batch, slots); slot < end; ++slot) {
      text += lines_of(route_rows(router_, id_at<RouteId>(slot), with_spares, now));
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
