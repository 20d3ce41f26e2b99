// What a defence implements. docs/architecture.md walks through adding one.
#pragma once

#include "router/side_channel.hpp"

namespace verip {

// One neighbour's word on one prefix. Withdrawals never reach a defence.
struct Claim {
  const Neighbour& neighbour;
  wire::Entry entry;
  bool would_be_used = false;  // If accepted now, it would be the route.
  bool just_heard = false;     // In an update. Otherwise this is a second look.
  Metric accepted_metric;      // Its last accepted metric, which a hold leaves in use. May be 16.
};

struct Verdict {
  // From the mildest. Among stacked defences the harshest prevails.
  enum class Kind : std::uint8_t { accept, defer, hold, refuse };

  static Verdict accept() { return {}; }
  // Accepts `entry` in the claim's place.
  static Verdict amend(const wire::Entry& entry, std::string reason) {
    return {.reason = std::move(reason), .amended = entry};
  }
  // For costly checks: keep it as a spare, and ask again if it would be used.
  static Verdict defer() { return {.kind = Kind::defer}; }
  // The defence calls DefenceContext::reconsider() when it knows more.
  static Verdict hold(std::string reason) {
    return {.kind = Kind::hold, .reason = std::move(reason)};
  }
  // For what an honest network can also produce for a while.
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
  bool alarming = false;
  std::string reason;
  std::vector<std::string> suspects;
  std::optional<wire::Entry> amended;
  std::string defence;  // Filled in by the engine.
};

// A side-channel record whose sender has been authenticated.
struct Message {
  RouterId sender{};
  wire::Record record;
  LinkPeer link_peer;    // The way back, if the sender is on the link where it arrived.
  std::uint8_t ttl = 0;  // As it arrived.
};

enum class Reception : std::uint8_t { not_mine, taken, malformed };

// What every defence needs. For any other event, it registers with DefenceContext::hooks().
class Defence {
 public:
  virtual ~Defence() = default;

  // Called for a new or changed claim, whenever a held or refused one is heard again, and after
  // any defence's reconsider(). So it must give the same answer twice without starting work twice.
  virtual Verdict judge(const Claim& claim) = 0;

  // Before its first claim. After a reload, for each neighbour that is already there.
  virtual void on_neighbour_found(const Neighbour& /*neighbour*/) {}
  // Its offers are gone, and its id will be given to another neighbour.
  virtual void on_neighbour_lost(const Neighbour& /*neighbour*/) {}
  // At the time asked for with DefenceContext::wake_by().
  virtual void on_timer() {}
  virtual Reception on_message(const Message& /*message*/) { return Reception::not_mine; }
};

}  // namespace verip
