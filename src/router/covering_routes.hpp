// Those of the host's own routes that lead to an address that the router cares about: a listed
// neighbour, or a tunnel's far end. The rest of the host's table, however large, is not kept.
#pragma once

#include <functional>
#include <map>
#include <set>
#include <tuple>
#include <utility>

#include "wire/kernel_route.hpp"

namespace verip {

class CoveringRoutes {
 public:
  // The routes to a new address are known once the host has listed its table again.
  void watch(std::set<Address> addresses) { watched_ = std::move(addresses); }
  bool covers_any(const Prefix& prefix) const;

  void add(const KernelRoute& route);
  void remove(const KernelRoute& route);
  // `list` calls add() for every present route.
  void replace(const std::function<void()>& list);
  // True once after a route has come or gone.
  bool take_change() { return std::exchange(has_changed_, false); }

  // Whether a route without a gateway says that the address is on that interface's link.
  bool is_on_device(const Address& address, InterfaceId interface) const;
  // Whether a route that avoids `interface` would carry packets for the address even if a route to
  // `prefix` were learned.
  bool outranks(const Prefix& prefix, const Address& address, InterfaceId interface) const;

 private:
  using Key = std::tuple<Prefix, std::uint32_t, InterfaceId>;
  static Key key_of(const KernelRoute& route) {
    return {route.prefix, route.priority, route.interface};
  }

  std::set<Address> watched_;
  std::map<Key, KernelRoute> routes_;
  bool has_changed_ = false;
};

}  // namespace verip
