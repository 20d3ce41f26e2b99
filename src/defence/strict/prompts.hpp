// "Do you still have this route?", asked of a next hop when probes fail. A lost update can leave
// an honest router sending traffic to a neighbour that has no route; the reply ends that at once.
#pragma once

#include "defence/strict/detours.hpp"

namespace verip::strict {

class Prompts {
 public:
  struct Question {
    RouterId destination{};
    Family family{};
    Metric metric;  // In a reply.
  };

  explicit Prompts(View& view) : view_(view) {}

  void ask(const Way& way);
  // Empty if it is malformed, or about a router that the manifest lacks.
  std::optional<Question> read(ByteView record) const;
  void reply(RouterId asker, const Question& question);

  // The neighbour's reply stands for its claim until it next makes one.
  void correct(const Neighbour& neighbour, const Prefix& prefix, Metric metric);
  std::optional<Metric> correction(const Claim& claim);
  void forget(const Neighbour& neighbour);

 private:
  void post(RouterId to, Kind kind, const Question& question);

  View& view_;
  std::map<std::pair<NeighbourId, Prefix>, Metric> corrections_;
};

}  // namespace verip::strict
