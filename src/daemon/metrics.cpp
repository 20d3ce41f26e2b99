#include "daemon/metrics.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"

namespace verip {
namespace {

std::string label(std::string_view name, const std::string& value) {
  std::string text = fmt::format("{}=\"", name);
  for (const char c : printable(decode_lossily(value))) {
    if (c == '\\' || c == '"') text += '\\';
    text += c;
  }
  return text + '"';
}

class Exposition {
 public:
  // Counters' names end in _total.
  void begin(std::string_view name, std::string_view help) {
    name_ = name;
    text_ += fmt::format("# HELP verip_{0} {1}\n# TYPE verip_{0} {2}\n", name, help,
                         name.ends_with("_total") ? "counter" : "gauge");
  }
  void add(std::uint64_t value, const std::vector<std::string>& labels = {}) {
    text_ += fmt::format("verip_{}{} {}\n", name_,
                         labels.empty() ? "" : fmt::format("{{{}}}", join(labels, ",")), value);
  }
  void single(std::string_view name, std::string_view help, std::uint64_t value) {
    begin(name, help);
    add(value);
  }
  std::string take() { return std::move(text_); }

 private:
  std::string_view name_;
  std::string text_;
};

void add_interfaces(Exposition& out, const Router& router) {
  const auto for_each = [&](std::string_view name, std::string_view help,
                            std::uint64_t (*value)(const Interface&)) {
    out.begin(name, help);
    for (const auto& [id, interface] : router.links().interfaces()) {
      if (interface.config) out.add(value(interface), {label("interface", interface.state.name)});
    }
  };
  for_each("interface_up", "Whether it has a carrier.",
           [](const Interface& i) -> std::uint64_t { return i.state.up ? 1 : 0; });
  for_each("packets_received_total", "RIP packets received.",
           [](const Interface& i) { return i.counters.packets_received; });
  for_each("packets_sent_total", "RIP packets sent.",
           [](const Interface& i) { return i.counters.packets_sent; });
}

void add_neighbours(Exposition& out, const Router& router) {
  const auto for_each = [&](std::string_view name, std::string_view help,
                            std::size_t Neighbour::* count) {
    out.begin(name, help);
    for (const Neighbour* neighbour : router.links().neighbours().all()) {
      out.add(neighbour->*count, {label("interface", neighbour->attachment->interface->state.name),
                                  label("address", neighbour->address.to_string()),
                                  label("router", router.links().name_of(*neighbour))});
    }
  };
  for_each("neighbour_routes", "Routes that it offers.", &Neighbour::offers);
  for_each("neighbour_held_routes", "Of those, the ones that wait for a defence.",
           &Neighbour::held);
  for_each("neighbour_refused_routes", "Of those, the ones that a defence refuses or amends.",
           &Neighbour::refused);
}

StreamServer::Response answer_scrape(const Router& router, const std::string& request) {
  const bool is_scrape =
      request.starts_with("GET /metrics ") || request.starts_with("GET /metrics?");
  const std::string body = is_scrape ? metrics_text(router) : "Try GET /metrics\n";
  return {
      fmt::format("HTTP/1.1 {}\r\nContent-Type: text/plain; version=0.0.4; "
                  "charset=utf-8\r\nContent-Length: {}\r\nConnection: close\r\n\r\n{}",
                  is_scrape ? "200 OK" : "404 Not Found", body.size(), body)};
}

}  // namespace

std::string metrics_text(const Router& router) {
  const Counters& counters = router.counters();
  Exposition out;
  out.single("routes", "Prefixes in the table, withdrawn and refused ones included.",
             router.table().size());
  out.single("route_changes_total", "Changes to where packets go.", counters.route_changes);
  out.single("entries_received_total", "Route entries received.", counters.entries_received);
  out.single("triggered_updates_total", "Triggered updates sent.", counters.triggered_updates);
  out.single("refusals_total", "Claims that a defence refused.", counters.refusals);
  out.single("alerts_total", "Alerts raised.", counters.alerts);
  out.begin("dropped_total", "Packets, entries and side-channel messages dropped.");
  for (std::size_t i = 1; i < counters.faults.size(); ++i)
    out.add(counters.faults[i], {label("reason", std::string(wire::name(id_at<wire::Fault>(i))))});
  add_interfaces(out, router);
  add_neighbours(out, router);
  return out.take();
}

MetricsServer::MetricsServer(const MetricsConfig& config, EventLoop& loop, const Router& router)
    : listener_(listen_on_tcp(config.address, config.port)),
      server_(loop, listener_.get(), "\r\n\r\n",
              [&router](const std::string& request) { return answer_scrape(router, request); }) {}

}  // namespace verip
