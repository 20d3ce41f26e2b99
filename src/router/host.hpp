// All that passes between a router and the world. veripd and the simulator each implement Host.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/bytes.hpp"
#include "base/metric.hpp"
#include "base/prefix.hpp"
#include "base/time.hpp"

namespace verip {

// The host's number for an interface; on Linux, its index.
enum class InterfaceId : std::uint32_t {};
inline constexpr InterfaceId any_interface{0};

struct InterfaceAddress {
  Address local;
  Prefix subnet;  // With peer addressing, the far end's; `local` then lies outside it.

  friend auto operator<=>(const InterfaceAddress&, const InterfaceAddress&) = default;
};

struct InterfaceState {
  InterfaceId id{};
  std::string name;
  bool up = false;  // Enabled, and with a carrier.
  std::vector<InterfaceAddress> addresses;
  unsigned mtu = 1500;
};

// A route that something else has put in the host's table.
struct ForeignRoute {
  Prefix prefix;
  std::uint8_t protocol = 0;  // Linux's number for whoever did.
  std::uint32_t priority = 0;
  InterfaceId interface = any_interface;
  Address gateway;
};

// A UDP datagram. The payload is borrowed for the length of the call.
struct Datagram {
  // With any_interface, the host's routing table decides. Otherwise the destination is on that
  // link, or `via` names the neighbour there that is to forward it.
  InterfaceId interface = any_interface;
  Address source;
  Address destination;
  std::uint16_t source_port = 0;
  std::uint16_t destination_port = 0;
  std::uint8_t ttl = 64;
  ByteView payload;
  std::optional<Address> via;
};

// A host shows a defence that asks for it every small datagram to one of its own addresses and a
// port from here up (RFC 6335's dynamic ports), though nothing listens there.
inline constexpr std::uint16_t first_dynamic_port = 49152;
inline constexpr std::size_t max_stray_size = 256;

// An ICMP error about a datagram that was sent from the side channel's port.
struct IcmpError {
  enum class Kind : std::uint8_t { time_exceeded, no_route, port_unreachable };

  Kind kind{};
  Address reporter;
  Address destination;
  std::uint16_t destination_port = 0;
};

struct NextHop {
  InterfaceId interface{};
  Address address;

  friend bool operator==(const NextHop&, const NextHop&) = default;
};

struct Alert {
  Time time;
  std::string defence;
  Address neighbour;
  Prefix prefix;
  Metric claim;
  std::string evidence;
  std::vector<std::string> suspects;  // Routers' names, or addresses where they have none.
};

enum class Severity : std::uint8_t { error, warning, info };

// No function here may call back into the router.
class Host {
 public:
  virtual ~Host() = default;

  virtual void send(const Datagram& datagram) = 0;
  // Whether it can send with `via`, and hear stray datagrams.
  virtual bool has_raw_sockets(Family /*family*/) const { return true; }
  // Where packets for a learned prefix now go. No next hops: remove the route.
  virtual void route_changed(const Prefix& prefix, std::span<const NextHop> next_hops) = 0;
  virtual void alert(const Alert& alert) = 0;
  virtual void log(Severity severity, std::string_view message) = 0;

  virtual WallTime wall_time() = 0;
  virtual void random_bytes(std::span<std::uint8_t> bytes) = 0;

  // Returns true only once the record would survive a power cut.
  virtual bool store(std::string_view name, ByteView record) = 0;
  virtual std::optional<Bytes> load(std::string_view name) = 0;
};

}  // namespace verip
