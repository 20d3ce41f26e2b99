#include "sensor/packet_checks.hpp"

#include <utility>

#include "base/format.hpp"
#include "wire/ripng.hpp"

namespace verip::sensor {
namespace {

constexpr wire::SequenceNumber least_fall_of_a_wrap = 0xFFFF0000;

std::string mac_text(const wire::MacAddress& mac) {
  return fmt::format("{:02x}", fmt::join(mac, ":"));
}

// Routers send with TTL 1, 2 (Cisco) or a system default: 60, 64, 128 or 255. A TTL a little below
// one of those defaults has been decremented on the way.
bool was_forwarded(const wire::RipDatagram& datagram) {
  const int ttl = datagram.ip.ttl;
  if (!datagram.ip.source.is_ipv4() && datagram.ip.destination.is_multicast())
    return ttl != wire::ripng_hop_limit;
  return (ttl > 60 && ttl < 64) || (ttl > 112 && ttl < 128) || (ttl > 239 && ttl < 255) ||
         (ttl > 48 && ttl < 60);
}

bool is_broadcast_on(const LinkDescription& link, const Address& address) {
  return std::ranges::any_of(link.subnets, [&](const Prefix& subnet) {
    return subnet.contains(address) && address.is_ipv4() &&
           wire::is_broadcast(address.ipv4_value(), subnet);
  });
}

// RFC 1112 §6.4 and RFC 2464 §7.
wire::MacAddress mac_of_group(Family family) {
  return family == Family::ipv4 ? wire::MacAddress{0x01, 0x00, 0x5E, 0, 0, 9}
                                : wire::MacAddress{0x33, 0x33, 0, 0, 0, 9};
}

void check_destination(const Manifest* manifest, const wire::RipDatagram& datagram,
                       const Speaker& speaker, const Reporter& report) {
  const Address& to = datagram.ip.destination;
  const bool is_group = to == wire::group_for(to.family());
  bool is_right = is_group || to == Address::ipv4(~0U) || !to.is_multicast();
  if (manifest && speaker.link && !to.is_multicast() && !to.is_ipv6_link_local() &&
      to != Address::ipv4(~0U)) {
    const LinkDescription& link = manifest->link(*speaker.link);
    // A host may have asked, and some systems still broadcast to the subnet's own address.
    is_right = is_broadcast_on(link, to) ||
               std::ranges::any_of(link.subnets,
                                   [&](const Prefix& subnet) { return subnet.contains(to); });
  }
  if (!is_right) {
    report(Check::wrong_destination, [&] {
      return fmt::format("sends an update to {}, which is neither RIP's group nor on its link", to);
    });
  }
  const auto& mac = datagram.destination_mac;
  constexpr wire::MacAddress everyone{0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF};
  if (mac && is_group && *mac != mac_of_group(to.family()) && *mac != everyone &&
      *mac != wire::MacAddress()) {
    report(Check::wrong_destination, [&] {
      return fmt::format("addresses an update to all routers, but its frame only to {}",
                         mac_text(*mac));
    });
  }
}

// One change is new hardware. A change back soon after is two machines with one address.
void check_source_mac(const Settings& settings, const wire::MacAddress& mac, Speaker& speaker,
                      const Reporter& report) {
  if (speaker.mac == mac) return;
  if (speaker.mac && speaker.earlier_mac == mac &&
      report.time - speaker.mac_changed < settings.timeout) {
    report(Check::wrong_source, [&, other = *speaker.mac] {
      return fmt::format("speaks from both {} and {}: find out which machine is using its address",
                         mac_text(mac), mac_text(other));
    });
  }
  speaker.earlier_mac = std::exchange(speaker.mac, mac);
  speaker.mac_changed = report.time;
}

// RFC 4822 §2.3.2. A router that starts asks for tables first, and may count from 0 or 1 again.
void check_sequence(const Settings& settings, const wire::Packet& packet, Speaker& speaker,
                    const Reporter& report) {
  const wire::SequenceNumber number = wire::sequence_number(packet);
  wire::SequenceNumber& highest = speaker.sequences[wire::key_id(packet)];
  const bool has_wrapped = highest - number > least_fall_of_a_wrap;
  const bool has_restarted =
      speaker.has_asked || number <= 1 || report.time - speaker.last_update >= settings.timeout;
  if (number >= highest || has_wrapped || has_restarted) {
    highest = number;
    return;
  }
  report(Check::sequence_went_back, [&] {
    return fmt::format(
        "sends sequence number {} after {}, with no sign of a restart: an old packet may have been "
        "replayed",
        number, highest);
  });
}

// Empty if there is no key to check it with.
std::optional<bool> is_authentic(const Settings& settings, const wire::Packet& packet) {
  std::optional<bool> result;
  for (const wire::Key& key : settings.keys) {
    // One id may be in use with several algorithms, which the digest's length tells apart.
    const bool is_its_key =
        packet.digest.empty() ||
        (key.id() == wire::key_id(packet) &&
         key.trailer_size() == wire::trailer_header.size() + packet.digest.size());
    if (key.type() != wire::authentication_type(packet) || !is_its_key) continue;
    if (key.verify(packet) == wire::DropReason::none) return true;
    result = false;
  }
  return result;
}

}  // namespace

void check_headers(const Manifest* manifest, const Settings& settings,
                   const wire::RipDatagram& datagram, Speaker& speaker, const Reporter& report) {
  check_destination(manifest, datagram, speaker, report);
  if (datagram.source_mac) check_source_mac(settings, *datagram.source_mac, speaker, report);
  if (!datagram.ip.source.is_ipv4() && !datagram.ip.source.is_ipv6_link_local())
    report(Check::wrong_source, [] {
      return "sends a RIPng update from an address that is not link-local, which routers ignore";
    });
  if (was_forwarded(datagram)) {
    report(Check::wrong_ttl, [&] {
      return fmt::format(
          "sends an update with TTL {}: it seems to have been forwarded from another link",
          datagram.ip.ttl);
    });
  }
}

bool check_authentication(const Settings& settings, const wire::Packet& packet, Speaker& speaker,
                          const Reporter& report) {
  if (packet.version == wire::Version::ng) return true;
  if (packet.authentication.empty()) {
    speaker.authentication = "none";
    if (settings.keys.empty()) {
      report(Check::no_authentication, [] {
        return "sends updates without authentication, so anything on the link can speak in its "
               "name";
      });
    } else {
      report(Check::wrong_authentication,
             [] { return "sends an update without authentication, though keys are in use"; });
    }
    return settings.keys.empty();
  }

  const bool is_password = packet.digest.empty();
  speaker.authentication = is_password ? "password" : "digest";
  const std::optional<bool> authentic = is_authentic(settings, packet);
  if (is_password)
    report(Check::clear_text_password,
           [] { return "sends its password in clear text; use an HMAC key"; });
  if (!authentic && !is_password) {
    report(Check::unchecked_digest, [&] {
      return fmt::format("signs with key {}, which was not given, so its digests are not checked",
                         raw(wire::key_id(packet)));
    });
  }
  if (authentic == false) {
    report(Check::wrong_authentication, [&] {
      return is_password ? std::string("sends a wrong password")
                         : fmt::format(
                               "sends an update whose digest does not match key {}: it is forged "
                               "or altered, or the key is wrong",
                               raw(wire::key_id(packet)));
    });
    return false;
  }
  if (!is_password) check_sequence(settings, packet, speaker, report);
  return true;
}

// One table is due in each interval. RFC 2453 §3.10.1 allows a triggered update every few seconds,
// and a failure may change most of a small table several times.
void check_rate(const Settings& settings, const wire::Packet& packet, std::uint64_t requests,
                Speaker& speaker, const Reporter& report) {
  if (report.time - speaker.window_start >= settings.update) {
    speaker.window_start = report.time;
    speaker.window_entries = 0;
    speaker.window_requests = 0;
    speaker.requests_before_window = requests;
  }
  const auto allowed = static_cast<std::size_t>(12 + settings.update / 2s);
  const auto seconds = to_seconds(settings.update);
  if (packet.command == wire::Command::request) {
    if (++speaker.window_requests > allowed)
      report(Check::too_many_updates, [&] {
        return fmt::format("sends more than {} requests within {} s", allowed, seconds);
      });
    return;
  }
  speaker.window_entries += std::max<std::size_t>(packet.entry_count(), 1);
  const std::size_t tables =
      speaker.window_entries /
      std::max({speaker.routes.size(), packet.entry_count(), std::size_t{1}});
  if (tables > allowed + requests - speaker.requests_before_window) {
    report(Check::too_many_updates, [&] {
      return fmt::format(
          "sends its table more than {} times within {} s: look for a flapping link or a flood, or "
          "give the true update interval",
          allowed, seconds);
    });
  }
}

}  // namespace verip::sensor
