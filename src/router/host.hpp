// The router's only way to the outside: packets, kernel routes, logs, the wall clock, randomness
// and storage. veripd and the simulator each implement Host.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/metric.hpp"
#include "base/time.hpp"
#include "router/bfd/peer.hpp"
#include "wire/datagram.hpp"
#include "wire/kernel_route.hpp"

namespace verip {

struct Alert {
  Time time;
  std::string defence;
  Address neighbour;
  Prefix prefix;
  Metric claim;
  std::string evidence;
  std::vector<std::string> suspects;  // Routers' names, or addresses where they have none.
};

// A neighbour's first accepted update, or its end.
struct NeighbourChange {
  std::string_view interface;
  Address address;
  bool is_up = false;
  std::string_view reason;  // Why it is down.
};

enum class Severity : std::uint8_t { error, warning, info };

// No function here may call back into the router.
class Host {
 public:
  virtual ~Host() = default;

  virtual void send(const Datagram& datagram) = 0;
  // Whether the host can send with Datagram::via, and receive probe datagrams.
  virtual bool has_raw_sockets(Family /*family*/) const { return true; }
  // Installs or replaces a learned route, or a summary's discard route. With no next hops, removes
  // it.
  virtual void route_changed(const Prefix& prefix, std::span<const NextHop> next_hops) = 0;
  virtual void neighbour_changed(const NeighbourChange& /*change*/) {}
  // For the host's bfd::Sessions. Without those, no session ever comes up.
  virtual void start_bfd(const bfd::Peer& /*peer*/) {}
  virtual void stop_bfd(const bfd::PeerId& /*id*/) {}
  virtual void alert(const Alert& alert) = 0;
  virtual void log(Severity severity, std::string_view message) = 0;

  virtual WallTime wall_time() = 0;
  virtual void random_bytes(std::span<std::uint8_t> bytes) = 0;

  // Returns true only once the record would survive a power cut.
  virtual bool store(std::string_view name, ByteView record) = 0;
  virtual std::optional<Bytes> load(std::string_view name) = 0;
};

}  // namespace verip
