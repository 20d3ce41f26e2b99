// The interface of a defence: a plug-in that checks what neighbours advertise. The engine shows it
// each entry as a Claim, and acts on its Verdict. docs/adding-a-defence.md shows a whole one.
#pragma once

#include "router/side_channel.hpp"

namespace verip {

// One entry that a neighbour advertises. Withdrawals are not judged.
struct Claim {
  const Neighbour& neighbour;
  wire::Entry entry;
  bool would_be_used = false;  // If accepted now, it would be the route.
  bool just_heard = false;     // It has just arrived. Otherwise it is being judged again.
  Metric accepted_metric;      // This neighbour's last accepted metric for the prefix, or 16.
};

struct Verdict {
  // In rising severity. Among several defences, the most severe verdict wins.
  enum class Kind : std::uint8_t { accept, defer, hold, refuse };

  static Verdict accept() { return {}; }
  // Accepts `entry` in the claim's place.
  static Verdict amend(const wire::Entry& entry, std::string reason) {
    return {.reason = std::move(reason), .amended = entry};
  }
  // For costly checks: keep the offer as an unchecked backup, and ask again before it is used.
  static Verdict defer() { return {.kind = Kind::defer}; }
  // Undecided: the last accepted metric stays in use. Call DefenceContext::reconsider() later.
  static Verdict hold(std::string reason) {
    return {.kind = Kind::hold, .reason = std::move(reason)};
  }
  // Without an alert, for what an honest network can also produce while it converges.
  static Verdict refuse(std::string reason, std::vector<std::string> suspects = {}) {
    return {.kind = Kind::refuse, .reason = std::move(reason), .suspects = std::move(suspects)};
  }
  // For evidence that has outlasted convergence, or that no honest network produces.
  static Verdict refuse_and_alert(std::string reason, std::vector<std::string> suspects) {
    Verdict verdict = refuse(std::move(reason), std::move(suspects));
    verdict.alarming = true;
    return verdict;
  }

  Kind kind = Kind::accept;
  bool alarming = false;  // Raises an alert.
  std::string reason;
  std::vector<std::string> suspects;
  std::optional<wire::Entry> amended;
  std::string defence;  // Filled in by the engine.
};

// A side-channel record whose sender has been authenticated.
struct Message {
  RouterId sender{};
  wire::Record record;
  LinkPeer link_peer;    // For a reply, if the sender is on the link where this arrived.
  std::uint8_t ttl = 0;  // As it arrived.
};

enum class Reception : std::uint8_t { not_mine, taken, malformed };

// The events that every defence gets. For others, it registers with DefenceContext::hooks().
class Defence {
 public:
  virtual ~Defence() = default;

  // Called for a new or changed claim, whenever a held or refused one is heard again, and after
  // any defence's reconsider(). So it must give the same answer twice without starting work twice.
  virtual Verdict judge(const Claim& claim) = 0;

  // Called before the neighbour's first claim, and after a reload for each existing neighbour.
  virtual void on_neighbour_found(const Neighbour& /*neighbour*/) {}
  // The neighbour's offers are already gone, and its id will be reused.
  virtual void on_neighbour_lost(const Neighbour& /*neighbour*/) {}
  // At the time asked for with DefenceContext::wake_by().
  virtual void on_timer() {}
  virtual Reception on_message(const Message& /*message*/) { return Reception::not_mine; }
};

}  // namespace verip
