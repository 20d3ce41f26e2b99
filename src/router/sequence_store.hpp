// Keeps the neighbours' sequence numbers (RFC 4822 §2.3.2) through a restart, so that old packets
// cannot be replayed while the neighbours are heard anew. A number counts for one route timeout.
//
// The state record "neighbour-sequences" is a format byte, 1, and then for each neighbour and key:
//   name's length (1)  interface's name  address (4)  key id (1)  number (4)  Unix time (8)
#pragma once

#include <tuple>

#include "router/links.hpp"

namespace verip {

class SequenceStore {
 public:
  SequenceStore(Core& core, const Links& links) : core_(core), links_(links) {}

  // The last number that the previous run accepted, unless this run has accepted one since.
  std::optional<wire::SequenceNumber> find(const RipInterface& rip_interface, const Address& source,
                                           wire::KeyId key);
  void note_accepted(const Neighbour& neighbour, wire::KeyId key, bool is_first);

  Time deadline() const { return next_write_; }
  // Writes the record, if a number has changed.
  void write();

 private:
  using Sender = std::tuple<std::string, Address, wire::KeyId>;
  struct Stored {
    wire::SequenceNumber sequence = 0;
    Time heard;
  };

  std::map<Sender, Stored>& previous_run();

  Core& core_;
  const Links& links_;
  std::optional<std::map<Sender, Stored>> previous_run_;  // Read when it is first needed.
  Time next_write_ = never;
  TokenBucket write_budget_{4, 60s};  // Each write wears the flash memory of a small router.
};

}  // namespace verip
