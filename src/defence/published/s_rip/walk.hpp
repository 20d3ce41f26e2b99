// One consistency check (S-RIP §3.3), as a walk along the next hops that the routers name.
// It sends nothing: the caller asks path().back() and hands in each answer.
#pragma once

#include "defence/published/s_rip/messages.hpp"
#include "defence/published/s_rip/reputation.hpp"
#include "manifest/manifest.hpp"

namespace verip::s_rip {

struct Finding {
  enum class Kind : std::uint8_t {
    ask_next,
    pass,
    stale,      // The neighbour has changed its route since it advertised it.
    conflict,   // Two routers disagree, which convergence also causes.
    falsehood,  // One router says what no honest router ever says.
    unverifiable,
  };

  Kind kind = Kind::pass;
  std::string reason;
  std::vector<RouterId> suspects;
};

// What a walk needs to know about the router that makes it.
struct Checker {
  const Manifest& manifest;
  RouterId self;
  const Settings& settings;
};

class Walk {
 public:
  Walk(RouterId advertiser, const Prefix& prefix, Metric claimed)
      : prefix_(prefix), path_{advertiser}, last_metric_(claimed) {}

  const std::vector<RouterId>& path() const { return path_; }

  // Takes the answer of path().back(), whose reputation is given. With ask_next, path() has grown.
  Finding step(const Checker& checker, const Answer& answer, bool hears_previous,
               double reputation);

 private:
  std::optional<Finding> compare_with_previous(const Checker& checker, const Answer& answer,
                                               bool hears_previous) const;
  Finding follow(const Checker& checker, wire::NameHash named);
  Finding end_at_plain_router(const Checker& checker, RouterId plain) const;

  Prefix prefix_;
  std::vector<RouterId> path_;
  Metric last_metric_;  // The claim, and then each answer in turn.
  Confidence confidence_;
};

}  // namespace verip::s_rip
