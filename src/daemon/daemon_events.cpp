// The part of Daemon that tells the operator what happens, in the log and in `verip events`.
#include "base/format.hpp"
#include "base/strings.hpp"
#include "daemon/daemon.hpp"

namespace verip {

void Daemon::publish(std::string_view kind, const std::function<Value()>& details) {
  if (control_ && control_->has_followers()) control_->publish(kind, details());
}

void Daemon::route_changed(const Prefix& prefix, std::span<const NextHop> next_hops) {
  kernel_.set(prefix, next_hops);
  publish("route", [&prefix, &next_hops] {
    std::vector<std::string> addresses;
    for (const NextHop& next_hop : next_hops)
      addresses.push_back(next_hop.is_discard() ? "discard" : next_hop.address.to_string());
    return Value::object({{"prefix", prefix.to_string()}, {"next_hops", addresses}});
  });
}

void Daemon::alert(const Alert& alert) {
  alerts_.add(alert, router_.config(), wall_now());
  publish("alert", [this] { return alerts_.rows().back(); });
  const bool enforcing = router_.config().mode == Mode::enforce;
  alert_log_.warn(fmt::format("alert: {} {} {} at metric {} from {}: {}; suspects: {}",
                              alert.defence, enforcing ? "refused" : "would refuse", alert.prefix,
                              alert.claim, alert.neighbour, alert.evidence,
                              join_briefly(alert.suspects)));
}

void Daemon::log(Severity severity, std::string_view message) {
  write_log(severity, message);
  if (severity == Severity::info) return;
  publish(severity == Severity::error ? "error" : "warning",
          [&] { return Value::object({{"message", message}}); });
}

void Daemon::take_bfd_report(const BfdThread::Report& report) {
  const auto name_of = [this](InterfaceId id) {
    const auto found = router_.links().interfaces().find(id);
    return found == router_.links().interfaces().end() ? "?" : found->second.state.name;
  };
  for (const bfd::Event& event : report.events) {
    const std::string_view reason = event.kind == bfd::Event::Kind::disabled
                                        ? "the neighbour has shut it down"
                                        : bfd::describe(event.diagnostic);
    const std::string interface = name_of(event.peer.interface);
    report_change("bfd", "BFD with",
                  {interface, event.peer.address, event.kind == bfd::Event::Kind::up, reason});
    router_.bfd_changed(event, monotonic_now());
  }
  for (const auto& [cause, drops] : report.drops) {
    const auto [interface, reason] = cause;
    router_.count_drops(interface, reason, drops.count);
    // A peer often starts its session before we have heard it in RIP.
    if (reason == wire::DropReason::no_session) continue;
    bfd_log_.warn(fmt::format("{}: dropped a BFD packet {} {}: {}", name_of(interface),
                              reason == wire::DropReason::not_sent ? "to" : "from", drops.last_peer,
                              wire::describe(reason)));
  }
  if (report.errors_changed) problems_.check_soon(monotonic_now());
}

void Daemon::neighbour_changed(const NeighbourChange& change) {
  report_change("neighbour", "neighbour", change);
}

void Daemon::report_change(std::string_view event, std::string_view subject,
                           const NeighbourChange& change) {
  const std::string_view state = change.is_up ? "up" : "down";
  neighbour_log_.write(Severity::info,
                       fmt::format("{}: {} {} is {}{}{}", change.interface, subject, change.address,
                                   state, change.is_up ? "" : ": ", change.reason));
  publish(event, [&] {
    return Value::object({{"address", change.address.to_string()},
                          {"interface", change.interface},
                          {"state", state},
                          {"reason", change.is_up ? Value() : Value(change.reason)}});
  });
}

}  // namespace verip
