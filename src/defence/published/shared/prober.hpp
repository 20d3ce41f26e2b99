// Tests an advertised metric as traceroute would: a UDP datagram with just enough TTL goes through
// the advertising neighbour, and the ICMP error shows how far it got. Other routers need only ICMP.
#pragma once

#include <functional>

#include "defence/shared/records.hpp"
#include "router/defence_context.hpp"

namespace verip {

// Unused ports, as with traceroute. Each defence has its own block, to tell the replies apart.
inline constexpr std::uint16_t first_probe_port = 33'600;
inline constexpr std::uint16_t probe_ports_each = 256;
inline constexpr std::uint16_t last_probe_port = first_probe_port + 16 * probe_ports_each - 1;

enum class ProbeResult : std::uint8_t {
  arrived,
  ttl_exceeded,
  unreachable,  // A router had no route for it.
  timed_out,
  unknown,  // No answer could be expected.
};

class Prober {
 public:
  struct Report {
    ProbeResult result{};
    Address reporter;
  };
  using Done = std::function<void(const Report&)>;

  Prober(DefenceContext& context, Protocol protocol, Duration hop_delay)
      : context_(context),
        first_port_(
            static_cast<std::uint16_t>(first_probe_port + raw(protocol) * probe_ports_each)),
        hop_delay_(hop_delay) {
    context.hooks().icmp_error.add([this](const IcmpError& error) { receive(error); });
  }
  Prober(const Prober&) = delete;
  Prober& operator=(const Prober&) = delete;

  // False if too many are under way.
  bool send(const Neighbour& via, const Prefix& prefix, Metric claim, Done done);
  void receive(const IcmpError& error);
  void advance();

 private:
  struct Probe {
    NeighbourId via{};
    std::vector<Address> targets;  // Tried from the back, until one is reached.
    std::vector<RouterId> owners;  // A reply from any of them counts as arrival.
    bool is_guess = false;         // No host is known to have the target address.
    std::uint8_t ttl = 0;
    Done done;
    Time deadline;
  };

  Probe plan(const Prefix& prefix, Metric claim) const;
  bool belongs_to_owner(const Probe& probe, const Address& address) const;
  void transmit(std::uint16_t port, Probe& probe);
  void finish(std::uint16_t port, Report report);

  DefenceContext& context_;
  std::uint16_t first_port_;
  Duration hop_delay_;
  std::map<std::uint16_t, Probe> probes_;  // By port.
  std::uint16_t next_port_ = 0;
};

}  // namespace verip
