#include "router/covering_routes.hpp"

#include <algorithm>

namespace verip {

bool CoveringRoutes::covers_any(const Prefix& prefix) const {
  const auto first = watched_.lower_bound(prefix.address());
  return first != watched_.end() && prefix.contains(*first);
}

void CoveringRoutes::add(const KernelRoute& route) {
  if (!covers_any(route.prefix)) return;
  routes_.insert_or_assign(key_of(route), route);
  has_changed_ = true;
}

void CoveringRoutes::remove(const KernelRoute& route) {
  if (routes_.erase(key_of(route)) != 0) has_changed_ = true;
}

void CoveringRoutes::replace(const std::function<void()>& list) {
  const auto before = std::exchange(routes_, {});
  const bool had_changed = has_changed_;
  list();
  has_changed_ = had_changed || before != routes_;
}

bool CoveringRoutes::is_on_device(const Address& address, InterfaceId interface) const {
  return std::ranges::any_of(routes_, [&](const auto& entry) {
    const KernelRoute& route = entry.second;
    return route.interface == interface && route.gateway.is_unspecified() &&
           route.prefix.contains(address);
  });
}

bool CoveringRoutes::outranks(const Prefix& prefix, const Address& address,
                              InterfaceId interface) const {
  return std::ranges::any_of(routes_, [&](const auto& entry) {
    const KernelRoute& route = entry.second;
    const bool wins =
        route.prefix.length() > prefix.length() ||
        (route.prefix == prefix && route.preference == KernelRoute::Preference::preferred);
    return wins && route.interface != interface && route.prefix.contains(address);
  });
}

}  // namespace verip
