#pragma once

#include "daemon/bfd_thread.hpp"
#include "daemon/sockets.hpp"

namespace verip {

// Says why RIP does not run on an interface, or will not hear or reach a neighbour there. The same
// sentences go to `verip show interfaces`, and to the log when they first apply.
class InterfaceProblems {
 public:
  InterfaceProblems(const Router& router, const Sockets& sockets, const BfdThread& bfd,
                    std::function<void(const std::string&)> warn)
      : router_(router), sockets_(sockets), bfd_(bfd), warn_(std::move(warn)) {}

  // Whether the operator evidently wants RIP there, so that its absence is a problem.
  bool is_meant_for_rip(const Interface& interface) const;
  std::vector<std::string> of(const Interface& interface) const;

  // Call when something that they depend on has changed.
  void check_soon(Time now);
  Time deadline() const { return std::min(next_check_, last_check_); }
  void advance(Time now);

 private:
  using Problems = std::vector<std::string>;

  std::string why_not_configured(const Interface& interface) const;
  void add_ipv4(const Interface& interface, Problems& problems) const;
  void add_ipv6(const Interface& interface, Problems& problems) const;
  void add_neighbours(const Interface& interface, Problems& problems) const;

  const Router& router_;
  const Sockets& sockets_;
  const BfdThread& bfd_;
  std::function<void(const std::string&)> warn_;
  std::map<InterfaceId, Problems> logged_;
  Time next_check_ = never;
  Time last_check_ = never;  // By then, new IPv6 addresses have passed duplicate detection.
};

}  // namespace verip
