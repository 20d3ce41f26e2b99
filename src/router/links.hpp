// A router's interfaces, the subnets on them where RIP runs, and the neighbours heard there.
#pragma once

#include <map>

#include "base/slots.hpp"
#include "router/core.hpp"

namespace verip {

enum class AttachmentId : std::uint16_t {};
enum class NeighbourId : std::uint16_t {};

inline constexpr std::size_t max_attachments = 60'000;
inline constexpr std::size_t max_neighbours = 60'000;

struct Attachment;

struct Interface {
  InterfaceState state;
  const InterfaceConfig* config = nullptr;  // Null where RIP does not run.
  std::vector<Attachment*> attachments;
  std::vector<Prefix> connected;  // What it contributes to the table.
  Counters counters;
  TokenBucket request_budget{64, 20ms};
  TokenBucket side_channel_budget{8192, 50us};
};

struct Neighbour;

// One subnet of a RIP interface. Each has its own updates, sent from its own address.
struct Attachment {
  AttachmentId id{};
  Interface* interface = nullptr;
  Address local;
  Prefix subnet;
  Metric cost;
  std::optional<LinkId> link;  // In the manifest.
  std::map<Address, Neighbour*> neighbours;

  InterfaceId interface_id() const { return interface->state.id; }
  const InterfaceConfig& config() const { return *interface->config; }
  // Whether another router could have this address here.
  bool can_hold(const Address& address) const;
};

// The last accepted packet under one key.
struct KeyUse {
  wire::KeyId key{};
  wire::SequenceNumber sequence = 0;
  Time heard;
};

struct Neighbour {
  NeighbourId id{};
  Attachment* attachment = nullptr;
  Address address;
  Metric cost;
  std::optional<RouterId> router;  // Who the manifest says has this address.
  Time last_heard;
  std::vector<KeyUse> key_uses;

  std::size_t offers = 0;
  std::size_t held = 0;
  std::size_t refused = 0;
  std::uint64_t bad_packets = 0;
  std::uint64_t bad_entries = 0;
};

class Links {
 public:
  explicit Links(Core& core) : core_(core) {}

  const std::map<InterfaceId, Interface>& interfaces() const { return interfaces_; }
  Interface* find(InterfaceId id);
  // Records the new state. The attachments are the caller's to bring in line.
  Interface& update(const InterfaceState& state);
  void erase(InterfaceId id);
  bool is_own_address(const Address& address) const { return own_addresses_.contains(address); }

  const Slots<AttachmentId, Attachment>& attachments() const { return attachments_; }
  // Null once the limit is reached.
  Attachment* attach(Interface& interface, const InterfaceAddress& address);
  void detach(Attachment& attachment);
  // The attachment whose subnet holds `source`; the most specific if there are several.
  static Attachment* attachment_for(const Interface& interface, const Address& source);

  const Slots<NeighbourId, Neighbour>& neighbours() const { return neighbours_; }
  // Null once the limit is reached.
  Neighbour* add_neighbour(Attachment& attachment, const Address& address);
  void remove_neighbour(Neighbour& neighbour);
  // Of the neighbours that are this router, the one heard most recently.
  const Neighbour* neighbour_that_is(RouterId router) const;
  // Its name in the manifest, or else its address.
  std::string name_of(const Neighbour& neighbour) const;

 private:
  void place_in_manifest(Attachment& attachment);
  void forget_addresses(const Interface& interface);

  Core& core_;
  std::map<InterfaceId, Interface> interfaces_;
  std::map<Address, unsigned> own_addresses_;  // With the number of interfaces that have each.
  Slots<AttachmentId, Attachment> attachments_;
  Slots<NeighbourId, Neighbour> neighbours_;
};

}  // namespace verip
