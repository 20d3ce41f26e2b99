#include "manifest/addressing.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace verip {
namespace {

bool is_free(const NetworkDescription& network, const Prefix& block) {
  const auto overlaps = [&](const Prefix& used) {
    return !used.is_default() && (used.contains(block) || block.contains(used));
  };
  const auto router_uses_it = [&](const RouterDescription& router) {
    return std::ranges::any_of(router.addresses, overlaps, &Prefix::host) ||
           std::ranges::any_of(router.prefixes, overlaps) ||
           std::ranges::any_of(router.summaries, overlaps) ||
           std::ranges::any_of(router.ranges, overlaps, &Range::block);
  };
  const auto link_uses_it = [&](const LinkDescription& link) {
    return std::ranges::any_of(link.subnets, overlaps);
  };
  return std::ranges::none_of(network.routers, router_uses_it) &&
         std::ranges::none_of(network.links, link_uses_it);
}

Prefix block_for_routers(const NetworkDescription& network) {
  // 10.255/16, 172.31/16, 100.127/16, 198.19/16.
  for (const std::uint32_t first : {0x0AFF0000U, 0xAC1F0000U, 0x647F0000U, 0xC6130000U}) {
    const Prefix block(Address::ipv4(first), 16);
    if (is_free(network, block)) return block;
  }
  throw Error(
      "no free block is left for the routers' own addresses; give each an address in the manifest");
}

void assign_router_addresses(NetworkDescription& network) {
  const auto lacks_one = [](const RouterDescription& router) {
    return std::ranges::none_of(router.addresses, &Address::is_ipv4);
  };
  if (std::ranges::none_of(network.routers, lacks_one)) return;
  const Address first = block_for_routers(network).address();
  for (std::uint32_t i = 0; i < network.routers.size(); ++i) {
    if (lacks_one(network.routers[i])) network.routers[i].addresses.push_back(first.plus(i + 1));
  }
}

void assign_link_subnets(NetworkDescription& network) {
  const unsigned length = network.links.size() <= 65'000 ? 24 : 26;  // To stay within 10.0.0.0/8.
  Address next = Address::ipv4(0x0A000000);
  const bool some_are_taken = std::ranges::any_of(
      network.links, [](const LinkDescription& link) { return !link.subnets.empty(); });
  for (LinkDescription& link : network.links) {
    if (!link.subnets.empty()) continue;
    while (some_are_taken && !is_free(network, Prefix(next, length))) {
      next = next.plus(1U << (32 - length));
      if (next.is_multicast()) throw Error("no free subnet is left for another link");
    }
    link.subnets = {Prefix(next, length)};
    for (std::uint32_t i = 0; i < link.ends.size(); ++i)
      link.ends[i].addresses = {next.plus(i + 1)};
    next = next.plus(1U << (32 - length));
  }
}

// In 2001:db8::/32 (RFC 3849). `kind` is 0xFF for a router's own address, and 0xFE for a link.
Address documentation_address(std::uint32_t kind, std::size_t number, std::uint32_t host) {
  return {Family::ipv6, {0x20010DB8, kind << 24 | static_cast<std::uint32_t>(number), 0, host}};
}

void assign_ipv6(NetworkDescription& network) {
  for (std::size_t i = 0; i < network.routers.size(); ++i) {
    std::vector<Address>& addresses = network.routers[i].addresses;
    if (std::ranges::all_of(addresses, &Address::is_ipv4))
      addresses.push_back(documentation_address(0xFF, 0, static_cast<std::uint32_t>(i + 1)));
  }
  for (std::size_t i = 0; i < network.links.size(); ++i) {
    LinkDescription& link = network.links[i];
    const bool lacks_subnet = std::ranges::count(link.subnets, Family::ipv6, &Prefix::family) == 0;
    if (lacks_subnet) link.subnets.emplace_back(documentation_address(0xFE, i, 0), 64);
    for (std::uint32_t end = 0; end < link.ends.size(); ++end) {
      std::vector<Address>& addresses = link.ends[end].addresses;
      if (lacks_subnet) addresses.push_back(documentation_address(0xFE, i, end + 1));
      if (std::ranges::any_of(addresses, &Address::is_ipv6_link_local)) continue;
      addresses.emplace_back(Family::ipv6,
                             Address::Words{0xFE800000, 0, 0, raw(link.ends[end].router) + 1});
    }
  }
}

}  // namespace

void assign_addresses(NetworkDescription& network, Family family) {
  if (family == Family::ipv6) {
    assign_ipv6(network);
    return;
  }
  assign_router_addresses(network);
  assign_link_subnets(network);
}

Address address_of(const RouterDescription& router, Family family) {
  return *std::ranges::find(router.addresses, family, &Address::family);
}

}  // namespace verip
