#pragma once

#include <array>
#include <functional>
#include <set>
#include <unordered_map>

#include "manifest/description.hpp"

namespace verip {

// Which routers may originate which prefix. The most specific entry that covers a prefix decides,
// so neither a range nor a border router allows a more specific route inside another's prefix.
class Ownership {
 public:
  explicit Ownership(const NetworkDescription& network);

  // Empty if nobody may.
  std::vector<RouterId> owners(const Prefix& prefix) const;
  bool owns(RouterId router, const Prefix& prefix) const;

 private:
  struct Grant {
    RouterId owner;
    unsigned max_length;
  };

  void grant(const Prefix& block, RouterId owner, unsigned max_length);

  std::unordered_map<Prefix, std::vector<Grant>, PrefixHash> grants_;
  std::array<std::set<unsigned, std::greater<>>, 2> lengths_;  // Of grants_, by family.
  std::vector<RouterId> borders_;
};

}  // namespace verip
