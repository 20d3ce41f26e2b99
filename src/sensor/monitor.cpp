#include "sensor/monitor.hpp"

#include "base/format.hpp"
#include "sensor/packet_checks.hpp"
#include "wire/ripng.hpp"

namespace verip::sensor {

using wire::Command;
using wire::DropReason;

Monitor::Monitor(Settings settings, CostModel* model, PendingQueries* queries, Reports& reports,
                 std::uint64_t hash_seed)
    : settings_(std::move(settings)),
      manifest_(model ? &model->manifest() : nullptr),
      reports_(reports),
      hash_seed_(hash_seed) {
  if (model) route_checks_.emplace(*model, settings_, queries);
  overflow_.name = "the capture";
}

Speaker* Monitor::speaker_for(const CapturedPacket& captured) {
  const Address& source = captured.datagram.ip.source;
  const std::uint64_t segment = captured.datagram.segment;
  if (const auto known = speakers_.find({source, segment}); known != speakers_.end())
    return &known->second;
  if (speakers_.size() == max_speakers) {
    Reporter{reports_, overflow_, captured.frame, captured.time}(Check::unknown_router, [] {
      return fmt::format(
          "has RIP from more than {} addresses, which suggests forged ones; the rest are not "
          "checked",
          max_speakers);
    });
    return nullptr;
  }
  Speaker& speaker = speakers_[{source, segment}] = {.address = source,
                                                     .segment = segment,
                                                     .name = source.to_string(),
                                                     .subnet = Prefix(source, 24)};
  speaker.routes = decltype(speaker.routes)(0, SeededPrefixHash{hash_seed_});
  speaker.first_update = captured.time;
  speaker.last_update = captured.time;
  if (route_checks_) route_checks_->identify(speaker);
  return &speaker;
}

void Monitor::observe(const CapturedPacket& captured, bool is_judged) {
  const wire::RipDatagram& datagram = captured.datagram;
  const std::uint16_t port = wire::port_for(datagram.ip.source.family());
  // An answer to a diagnostic tool is no update, and split horizon does not apply to it.
  if (datagram.destination_port != port) return;
  Speaker* speaker = speaker_for(captured);
  if (!speaker) return;
  has_carrier_ = true;
  ++speaker->packets;
  const Reporter report{reports_, *speaker, captured.frame, captured.time};
  if (datagram.is_truncated) {
    speaker->last_update = captured.time;
    report(Check::not_checked, [] {
      return "has packets that the capture holds only in part, and those are not checked";
    });
    return;
  }
  wire::Packet packet;
  if (const DropReason reason =
          wire::parse_packet(datagram.payload, packet, datagram.ip.source.family());
      reason != DropReason::none) {
    report(Check::malformed, [&] {
      return fmt::format("sends a packet that routers drop: {}", wire::describe(reason));
    });
    return;
  }
  speaker->is_on_demand = speaker->is_on_demand || wire::is_for_demand_circuits(packet.command);
  if (packet.command == Command::update_acknowledge) return;
  if (packet.command == Command::request || packet.command == Command::update_request) {
    ++requests_;
    speaker->has_asked = speaker->has_asked || datagram.source_port == port;
    if (is_judged && packet.command == Command::request)
      check_rate(settings_, packet, requests_, *speaker, report);
    return;
  }

  if (datagram.source_port != port) {
    report(Check::wrong_port, [&] {
      return fmt::format(
          "sends an update from port {}, so it is not from a RIP daemon, and routers ignore it",
          datagram.source_port);
    });
    return;
  }
  if (is_judged) {
    if (manifest_ && speaker->candidates.empty())
      report(Check::unknown_router, [] {
        return "sends updates, but the manifest has no router with that address there: find that "
               "machine, or add it";
      });
    check_headers(manifest_, settings_, datagram, *speaker, report);
    if (!check_authentication(settings_, packet, *speaker, report)) return;
  }
  speaker->version = packet.version;
  speaker->last_update = captured.time;
  speaker->last_frame = captured.frame;
  speaker->has_asked = false;
  speaker->is_silent = false;
  process_entries(packet, *speaker, report, is_judged);
  if (is_judged) check_rate(settings_, packet, requests_, *speaker, report);
}

void Monitor::process_entries(const wire::Packet& packet, Speaker& speaker, const Reporter& report,
                              bool is_judged) {
  for (std::size_t i = 0; i < packet.entry_count(); ++i) {
    const wire::RawEntry raw_entry = packet.entry(i);
    wire::Entry entry;
    DropReason reason = DropReason::none;
    if (packet.version != wire::Version::ng) {
      reason = wire::decode_entry(raw_entry, speaker.subnet, entry);
    } else if (const auto ripng = wire::RipngEntry::from(raw_entry);
               ripng.metric != wire::next_hop_marker) {
      reason = ripng.decode(entry);
    } else {
      continue;
    }
    if (reason == DropReason::none) {
      process_route(entry, speaker, report, is_judged);
    } else {
      report(Check::malformed, [&] {
        return fmt::format("sends an entry that routers skip: {}", wire::describe(reason));
      });
    }
  }
}

HeardRoute* Monitor::find_or_add(Speaker& speaker, const Prefix& prefix) {
  auto* found = speaker.last_route ? speaker.last_route->successor : nullptr;
  if (!found || found->first != prefix) {
    if (routes_ == max_routes && !speaker.routes.contains(prefix)) return nullptr;
    const auto [at, is_new] = speaker.routes.try_emplace(prefix);
    if (is_new) ++routes_;
    found = &*at;
    if (speaker.last_route) speaker.last_route->successor = found;
  }
  return speaker.last_route = &found->second;
}

void Monitor::process_route(const wire::Entry& entry, Speaker& speaker, const Reporter& report,
                            bool is_judged) {
  HeardRoute* found = find_or_add(speaker, entry.prefix);
  if (!found) {
    report(Check::too_many_updates, [] {
      return fmt::format("advertises routes beyond the {} that a sensor follows", max_routes);
    });
    return;
  }
  HeardRoute& route = *found;
  route.heard = report.time;
  const bool is_checked = is_judged && entry.metric.is_finite();
  if (route.metric != entry.metric) {
    change(speaker, entry.prefix, route, entry.metric, report);
    if (route_checks_ && is_checked) route_checks_->classify(speaker, entry.prefix, route);
  }
  if (route_checks_ && is_checked && !route_checks_->review(speaker, entry.prefix, route, report))
    unverified_.insert({&speaker, entry.prefix});
}

void Monitor::change(Speaker& speaker, const Prefix& prefix, HeardRoute& route, Metric metric,
                     const Reporter& report) {
  if (route.metric.is_finite()) --speaker.reachable;
  if (metric.is_finite()) ++speaker.reachable;
  // A route's first appearance is a change only after the speaker's first update interval.
  const bool is_news = route.since != Time() || route.metric.is_finite() ||
                       report.time - speaker.first_update > settings_.update;
  if (on_change && is_news)
    on_change({report.frame, report.time, &speaker, prefix, route.metric, metric});
  route = {.metric = metric, .since = report.time, .heard = route.heard};
}

void Monitor::resume_verifications(Time now) {
  std::erase_if(unverified_, [&](const auto& waiting) {
    const auto& [speaker, prefix] = waiting;
    const auto route = speaker->routes.find(prefix);
    return !route_checks_ || route == speaker->routes.end() || !route->second.metric.is_finite() ||
           route_checks_->review(*speaker, prefix, route->second,
                                 {reports_, *speaker, speaker->last_frame, now});
  });
}

void Monitor::advance(Time now) {
  for (auto& [key, speaker] : speakers_) {
    if (speaker.is_on_demand) continue;
    const Reporter report{reports_, speaker, speaker.last_frame, now};
    // A router that withdrew all its routes has shut down cleanly, and is not reported.
    if (now - speaker.last_update > settings_.timeout && speaker.reachable > 0 &&
        !std::exchange(speaker.is_silent, true)) {
      report(Check::silent, [&] {
        return fmt::format(
            "has sent no update for more than {} s, and its routes have timed out: check that "
            "router and its link",
            to_seconds(settings_.timeout));
      });
    }
    if (now - speaker.all_heard_since > settings_.timeout) expire_routes(speaker, report);
  }
}

void Monitor::expire_routes(Speaker& speaker, const Reporter& report) {
  speaker.all_heard_since = report.time;
  const std::size_t before = routes_;
  for (auto route = speaker.routes.begin(); route != speaker.routes.end();) {
    if (report.time - route->second.heard <= settings_.timeout) {
      speaker.all_heard_since = std::min(speaker.all_heard_since, route->second.heard);
      ++route;
      continue;
    }
    if (route->second.metric.is_finite())
      change(speaker, route->first, route->second, Metric::infinity(), report);
    route = speaker.routes.erase(route);
    --routes_;
  }
  if (routes_ == before) return;
  speaker.last_route = nullptr;
  for (auto& [prefix, route] : speaker.routes) route.successor = nullptr;
}

void Monitor::lose_link() {
  has_carrier_ = false;
  for (auto& [key, speaker] : speakers_) {
    speaker.routes.clear();
    speaker.last_route = nullptr;
    speaker.reachable = 0;
    speaker.has_asked = true;
  }
  routes_ = 0;
}

Answer Monitor::answer(const Question& question, Time now) const {
  Answer answer{has_carrier_ ? LinkState::unknown : LinkState::down};
  for (const auto& [key, speaker] : speakers_) {
    if (!has_carrier_ || speaker.router() != question.step.router ||
        speaker.link != question.step.link)
      continue;
    if (speaker.is_on_demand || now - speaker.last_update < settings_.timeout / 2)
      answer.state = LinkState::up;
    if (answer.state == LinkState::unknown) answer.state = LinkState::down;
    const auto route =
        question.prefix ? speaker.routes.find(*question.prefix) : speaker.routes.end();
    if (route != speaker.routes.end())
      answer.metric = std::min(answer.metric, route->second.metric);
  }
  return answer;
}

}  // namespace verip::sensor
