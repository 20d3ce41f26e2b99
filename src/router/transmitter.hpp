#pragma once

#include "router/keys.hpp"

namespace verip {

// Where a packet goes and in which dialect: to all on one subnet, or to one listener there.
struct UpdateDestination {
  const RipInterface* rip_interface = nullptr;
  Address address;
  std::uint16_t port = wire::rip_port;
  wire::Version version = wire::Version::v2;

  friend bool operator==(const UpdateDestination&, const UpdateDestination&) = default;
};

// Has the last word on each update. veripd has none; simulated attackers lie through it.
class UpdateEditor {
 public:
  virtual ~UpdateEditor() = default;
  // `honest` is empty where the router would say nothing, and so may the result be.
  virtual std::optional<wire::Entry> edit_entry(const UpdateDestination& audience,
                                                const Prefix& prefix,
                                                const std::optional<wire::Entry>& honest) = 0;
  // The finished packet, as a device on the link would see it.
  virtual void edit_packet(const UpdateDestination& /*audience*/,
                           std::span<std::uint8_t> /*packet*/) {}
};

// Collects entries into one packet, and sends it under each key in use. It allocates nothing once
// it has sent a full packet.
class Transmitter {
 public:
  Transmitter(Core& core, Keys& keys) : core_(core), keys_(keys) {}

  void begin(const UpdateDestination& audience, wire::Command command,
             wire::DemandHeader demand = {});
  // With RIPng an entry may need a second one for its next hop, so ask before reading a route.
  bool has_room() const { return count_ + reserve_ < capacity_; }
  void add(const wire::Entry& entry) {
    if (heading_.version == wire::Version::v2) {
      wire::RawEntry& added = next_entry();
      added = wire::RawEntry::from(entry);
    } else {
      add_in_another_dialect(entry);
    }
  }
  void add(const wire::RawEntry& entry) { next_entry() = entry; }
  std::span<const wire::RawEntry> entries() const { return std::span(entries_).first(count_); }
  // Sends it, unless it is an ordinary response without entries, and begins another like it.
  void send();

  std::function<void(const RipInterface&, const Datagram&)> on_sent;
  UpdateEditor* editor = nullptr;

 private:
  void add_in_another_dialect(const wire::Entry& entry);
  wire::RawEntry& next_entry() {
    if (count_ == entries_.size()) [[unlikely]]
      entries_.resize(count_ + 25);
    return entries_[count_++];
  }

  Address source() const;

  Core& core_;
  Keys& keys_;
  UpdateDestination audience_;
  wire::Header heading_;
  std::size_t capacity_ = 0;
  std::size_t reserve_ = 0;
  Address next_hop_;                     // The one in force, in RIPng.
  std::vector<wire::RawEntry> entries_;  // The first `count_` are in use.
  std::size_t count_ = 0;
  Bytes packet_;
};

}  // namespace verip
