#include "router/config.hpp"

#include <fnmatch.h>

#include <algorithm>

namespace verip {

bool InterfaceConfig::matches(const std::string& interface) const {
  return name == interface || ::fnmatch(name.c_str(), interface.c_str(), 0) == 0;
}

bool InterfaceConfig::matches(const std::string& interface, const Address& address) const {
  const auto holds_it = [&](const Prefix& network) { return network.contains(address); };
  return (address.is_ipv4() ? ipv4 : ipv6) && matches(interface) &&
         (networks.empty() || std::ranges::any_of(networks, holds_it));
}

const InterfaceConfig* RouterConfig::config_for(const std::string& interface,
                                                const Address& address) const {
  for (const InterfaceConfig& config : interfaces) {
    if (config.matches(interface, address)) return config.enabled ? &config : nullptr;
  }
  return nullptr;
}

}  // namespace verip
