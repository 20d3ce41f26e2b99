#pragma once

#include "router/defence_hooks.hpp"
#include "router/keys.hpp"

namespace verip {

// Where a packet goes, and in which version: to a subnet's group or broadcast address, or unicast.
struct UpdateDestination {
  const RipInterface* rip_interface = nullptr;
  Address address;
  std::uint16_t port = wire::rip_port;
  wire::Version version = wire::Version::v2;

  friend bool operator==(const UpdateDestination&, const UpdateDestination&) = default;
};

// Collects entries into one packet, and sends it under each key in use. It allocates nothing once
// it has sent a full packet.
class Transmitter {
 public:
  Transmitter(Core& core, Keys& keys, const DefenceHooks& hooks)
      : core_(core), keys_(keys), hooks_(hooks) {}

  void begin(const UpdateDestination& destination, wire::Command command,
             wire::DemandHeader demand = {});
  // Call before each add(). It keeps room for the next-hop entry that a RIPng route may need.
  bool has_room() const { return count_ + reserve_ < capacity_; }
  void add(const wire::Entry& entry) {
    if (header_.version == wire::Version::v2) {
      wire::RawEntry& added = next_entry();
      added = wire::RawEntry::from(entry);
    } else {
      add_v1_or_ripng(entry);
    }
  }
  void add(const wire::RawEntry& entry) { next_entry() = entry; }
  std::span<const wire::RawEntry> entries() const { return std::span(entries_).first(count_); }
  // Sends the packet, unless it is an empty response, and begins another with the same header.
  void send();

 private:
  void add_v1_or_ripng(const wire::Entry& entry);
  wire::RawEntry& next_entry() {
    if (count_ == entries_.size()) [[unlikely]]
      entries_.resize(count_ + wire::max_entries);
    return entries_[count_++];
  }
  Address source() const;

  Core& core_;
  Keys& keys_;
  const DefenceHooks& hooks_;
  UpdateDestination destination_;
  wire::Header header_;
  std::size_t capacity_ = 0;
  std::size_t reserve_ = 0;
  Address next_hop_;                     // RIPng: that of the last next-hop entry.
  std::vector<wire::RawEntry> entries_;  // The first `count_` are in use.
  std::size_t count_ = 0;
  Bytes packet_;
};

}  // namespace verip
