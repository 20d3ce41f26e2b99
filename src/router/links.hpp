// The router's view of its links. An Interface is one of the host's; it has a RipInterface for each
// subnet where RIP runs; and each of those has a Neighbour for every address that sends responses.
#pragma once

#include <map>

#include "base/slots.hpp"
#include "router/core.hpp"
#include "router/covering_routes.hpp"
#include "wire/ripng.hpp"

namespace verip {

enum class RipInterfaceId : std::uint16_t {};
enum class NeighbourId : std::uint16_t {};

// The 16-bit ids above these have special meanings; see route_table.hpp.
inline constexpr std::size_t max_rip_interfaces = 60'000;
inline constexpr std::size_t max_neighbours = 60'000;

struct RipInterface;

// The last reason for which a sender's packets were dropped, kept to be shown to the operator.
struct IgnoredSender {
  Address address;
  wire::DropReason reason{};
  Time time;
};

struct Interface {
  static constexpr std::size_t max_ignored_senders = 8;

  InterfaceState state;
  const InterfaceConfig* config = nullptr;  // The first that applies. Null where RIP does not run.
  std::vector<RipInterface*> rip_interfaces;
  Counters counters;
  std::vector<IgnoredSender> ignored_senders;   // The latest last.
  TokenBucket request_budget{64, 20ms};         // A burst of 64, then 50 a second.
  TokenBucket side_channel_budget{8192, 50us};  // A burst of 8,192, then 20,000 a second.
};

struct Neighbour;

// An address on which RIP should run, and the [[interface]] entry that applies to it.
struct AddressConfig {
  InterfaceAddress address;
  const InterfaceConfig* config = nullptr;
  bool is_first_in_ipv4 = false;  // Neighbours outside all of the interface's subnets belong here.
};

// A neighbour whose BFD session has failed, and is not up again; see BfdClient.
struct BfdFailure {
  Time since;
  Time last_heard;                // In RIP.
  std::optional<Time> requested;  // When it was last asked for its table.
};

// One IPv4 subnet of an interface, or its IPv6 link. Each has its own updates, sent from its own
// address, which for IPv6 is link-local. On a link without a subnet, `subnet` is that address
// alone.
struct RipInterface {
  RipInterfaceId id{};
  Interface* interface = nullptr;
  Address local;
  Prefix subnet;
  const InterfaceConfig* settings = nullptr;
  Metric cost;
  std::optional<LinkId> link;  // In the manifest.
  std::map<Address, Neighbour*> neighbours;
  std::map<Address, BfdFailure> bfd_failures;
  bool is_unnumbered = false;
  std::vector<Address> routed_neighbours;  // Listed ones that the host routes to this device.

  InterfaceId interface_id() const { return interface->state.id; }
  const InterfaceConfig& config() const { return *settings; }
  Family family() const { return local.family(); }
  std::uint16_t port() const { return wire::port_for(family()); }
  bool has_subnet() const { return subnet != Prefix::host(local); }
  // Whether this is a host address of the subnet, and not ours.
  bool is_in_subnet(const Address& address) const;
  // Whether a neighbour could have this address.
  bool is_on_link(const Address& address) const;
};

// A neighbour's last accepted packet under one key, for replay checks and key rollover.
struct KeyUse {
  wire::KeyId key{};
  wire::SequenceNumber sequence = 0;
  Time heard;
  bool may_have_restarted = false;  // It has since sent a counter's first number.
};

enum class OfferId : std::uint32_t {};
inline constexpr OfferId no_offer{UINT32_MAX};

struct Neighbour {
  NeighbourId id{};
  RipInterface* rip_interface = nullptr;
  Address address;
  Metric cost;
  std::optional<RouterId> router;  // The router that has this address in the manifest.
  Time last_heard;
  std::vector<KeyUse> key_uses;
  double distrust = 0;            // See DefenceContext::set_distrust().
  OfferId last_offer = no_offer;  // See RouteTable::offer_after().

  std::size_t offers = 0;
  std::size_t held = 0;
  std::size_t refused = 0;
  std::uint64_t updates = 0;
  std::uint64_t bad_packets = 0;
  std::uint64_t unauthentic_packets = 0;  // The bad packets with a wrong password or digest.
  std::uint64_t bad_entries = 0;
};

// Whether an address's subnet may be advertised.
bool is_routable(const InterfaceAddress& address);

class Links {
 public:
  Links(Core& core, const CoveringRoutes& host_routes) : core_(core), host_routes_(host_routes) {}

  // Changes whenever a RipInterface or a neighbour comes or goes, or gets new settings.
  std::uint64_t version() const { return version_; }

  const std::map<InterfaceId, Interface>& interfaces() const { return interfaces_; }
  Interface* find(InterfaceId id);
  // Records the new state. The caller then attaches and detaches RipInterfaces to match.
  Interface& update(const InterfaceState& state);
  void erase(InterfaceId id);
  bool is_own_address(const Address& address) const { return own_addresses_.contains(address); }
  // For an address seen on `interface`: our link-local address elsewhere may be a neighbour's here.
  bool is_own_address(const Address& address, const Interface& interface) const;
  // The addresses of the interface on which RIP should now run.
  std::vector<AddressConfig> address_configs_of(const Interface& interface) const;

  const Slots<RipInterfaceId, RipInterface>& rip_interfaces() const { return rip_interfaces_; }
  // Null once the limit is reached.
  RipInterface* attach(Interface& interface, const AddressConfig& address_config);
  void configure(RipInterface& rip_interface, const AddressConfig& address_config);
  // Looks the link and its neighbours up in the manifest again.
  void identify(RipInterface& rip_interface);
  void detach(RipInterface& rip_interface);
  // The RipInterface on whose link `source` is; the one with the most specific subnet.
  static RipInterface* rip_interface_for(const Interface& interface, const Address& source);

  const Slots<NeighbourId, Neighbour>& neighbours() const { return neighbours_; }
  // Null once the limit is reached.
  Neighbour* add_neighbour(RipInterface& rip_interface, const Address& address);
  void remove_neighbour(Neighbour& neighbour, std::string_view reason);
  // A router is one neighbour for each link shared with it. This gives the one heard last.
  const Neighbour* neighbour_that_is(RouterId router) const;
  // Its name in the manifest, or else its address.
  std::string name_of(const Neighbour& neighbour) const;

 private:
  std::optional<AddressConfig> address_without_subnet(const Interface& interface) const;
  std::optional<Address> address_to_borrow() const;
  std::vector<Address> routed_neighbours(const Interface& interface,
                                         const InterfaceConfig& config) const;
  std::optional<LinkId> find_link_without_subnet(const RipInterface& rip_interface) const;
  std::optional<LinkId> find_in_manifest(const RipInterface& rip_interface) const;
  void identify(Neighbour& neighbour) const;
  void forget_addresses(const Interface& interface);

  Core& core_;
  const CoveringRoutes& host_routes_;
  std::uint64_t version_ = 0;
  std::map<InterfaceId, Interface> interfaces_;
  std::map<Address, unsigned> own_addresses_;  // With the number of interfaces that have each.
  Slots<RipInterfaceId, RipInterface> rip_interfaces_;
  Slots<NeighbourId, Neighbour> neighbours_;
};

}  // namespace verip
