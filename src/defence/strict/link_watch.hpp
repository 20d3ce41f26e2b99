// Which of this router's own links and neighbours are gone.
#pragma once

#include "defence/strict/statement.hpp"
#include "router/defence_context.hpp"

namespace verip::strict {

// Null unless that neighbour is heard in RIP, in that family.
const Neighbour* find_neighbour(const DefenceContext& context, const Adjacency& adjacency,
                                Family family);
// Empty unless the manifest has it.
std::optional<Adjacency> adjacency_of(const Neighbour& neighbour);
// Sends a record to every router with a key on the attachment's link.
void send_to_link(DefenceContext& context, const RipInterface& rip_interface, Kind kind,
                  ByteView value);

class LinkWatch {
 public:
  explicit LinkWatch(DefenceContext& context) : context_(context) {}

  // Fills in `detached` and `silent`. A neighbour is presumed to be there until a route timeout has
  // passed without a word from it.
  void survey(Statement& own);
  // Where this router sends no periodic updates, these show that it is there.
  void send_hellos();
  void take_hello(const Message& message);

 private:
  DefenceContext& context_;
  std::map<Adjacency, Time> presumed_since_;
};

}  // namespace verip::strict
