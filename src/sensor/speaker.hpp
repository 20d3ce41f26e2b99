// What a sensor has to go on, and what it remembers of each address that it hears.
#pragma once

#include <unordered_map>

#include "router/config.hpp"
#include "sensor/costs.hpp"
#include "sensor/findings.hpp"
#include "wire/frames.hpp"

namespace verip::sensor {

struct Settings {
  Duration update = Timers().update;
  Duration timeout = Timers().timeout;
  // The paper's t_delay: how long a cost may look wrong while the network converges.
  Duration patience = 4 * Timers().update;
  // The manifest states every cost and offset. Otherwise only metrics that are too short are
  // judged.
  bool costs_are_exact = true;
  bool silence_is_failure = true;  // See Verifier.
  std::vector<wire::Key> keys;
  std::optional<LinkId> link;  // If it is known to hear just this one.

  static Settings for_interval(Duration update) {
    return {update, Timers::scaled_to(update).timeout, std::max<Duration>(4 * update, 10s)};
  }
};

// One packet, and where it stands in the capture.
struct CapturedPacket {
  std::uint64_t frame = 0;
  Time time;
  wire::RipDatagram datagram;
};

struct HeardRoute {
  Metric metric;
  std::optional<Check> violation;  // What its metric alone shows.
  bool has_possible_cost = false;
  bool is_verified = false;
  Time since;  // At this metric.
  Time heard;
  Time failing_since = never;  // By path verification.
  // The route that came after it last time. Routers keep their order, so this spares a search.
  std::pair<const Prefix, HeardRoute>* successor = nullptr;
};

// Seeded, so that a sender cannot choose prefixes that collide.
struct SeededPrefixHash {
  std::uint64_t seed = 0;
  std::size_t operator()(const Prefix& prefix) const { return prefix.hash(seed); }
};

// One source address of RIP packets on one segment, and what it advertises.
struct Speaker {
  // The router, if the manifest leaves no doubt.
  std::optional<RouterId> router() const {
    return candidates.size() == 1 ? std::optional(candidates[0]) : std::nullopt;
  }

  Address address;
  std::uint64_t segment = 0;
  std::string name;
  // The routers that it may be. For an unlisted link-local address, its metrics narrow them down.
  std::vector<RouterId> candidates;
  std::optional<LinkId> link;
  Prefix subnet;  // For version 1's masks.

  wire::Version version{};
  std::string_view authentication;
  std::uint64_t packets = 0;
  std::unordered_map<Prefix, HeardRoute, SeededPrefixHash> routes;
  std::size_t reachable = 0;
  HeardRoute* last_route = nullptr;
  Time all_heard_since;  // No route was last heard before this.

  Time first_update;
  Time last_update;
  std::uint64_t last_frame = 0;
  bool is_on_demand = false;
  bool is_silent = false;
  Time window_start;
  std::size_t window_entries = 0;
  std::size_t window_requests = 0;
  std::uint64_t requests_before_window = 0;  // By anyone.

  std::optional<wire::MacAddress> mac;
  std::optional<wire::MacAddress> earlier_mac;
  Time mac_changed;
  bool has_asked = false;  // Since its last update, as after a restart.
  std::map<wire::KeyId, wire::SequenceNumber> sequences;
};

// Turns what a check has found about one speaker into a report.
struct Reporter {
  // `describe` gives the sentence, which the router's name is put in front of.
  template <typename Describe>
  void operator()(Check check, const Describe& describe) const {
    reports.add(check, speaker.address, std::nullopt, time,
                [&] { return make(check, describe()); });
  }
  Report make(Check check, std::string_view rest) const {
    return {check,         frame, time, speaker.address,
            speaker.name,  {},    {},   speaker.name + ' ' + std::string(rest),
            {speaker.name}};
  }

  Reports& reports;
  const Speaker& speaker;
  std::uint64_t frame = 0;
  Time time;
};

}  // namespace verip::sensor
