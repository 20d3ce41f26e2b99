#include "kernel/link_info.hpp"

// This clashes with the C library's headers for IP, so the file is compiled alone.
#include <linux/if_tunnel.h>
#include <linux/rtnetlink.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/strings.hpp"

namespace verip {
namespace {

// Where each kind of tunnel keeps its far end and its underlay, within IFLA_INFO_DATA.
struct TunnelKind {
  std::string_view name;
  unsigned remote = 0;
  unsigned remote_in_ipv6 = 0;
  unsigned underlay = 0;
};

constexpr auto tunnel_kinds = std::to_array<TunnelKind>({
    {"vxlan", IFLA_VXLAN_GROUP, IFLA_VXLAN_GROUP6, IFLA_VXLAN_LINK},
    {"geneve", IFLA_GENEVE_REMOTE, IFLA_GENEVE_REMOTE6, IFLA_GENEVE_UNSPEC},
    {"gre", IFLA_GRE_REMOTE, IFLA_GRE_REMOTE, IFLA_GRE_LINK},
    {"gretap", IFLA_GRE_REMOTE, IFLA_GRE_REMOTE, IFLA_GRE_LINK},
    {"ip6gre", IFLA_GRE_REMOTE, IFLA_GRE_REMOTE, IFLA_GRE_LINK},
    {"ip6gretap", IFLA_GRE_REMOTE, IFLA_GRE_REMOTE, IFLA_GRE_LINK},
    {"ipip", IFLA_IPTUN_REMOTE, IFLA_IPTUN_REMOTE, IFLA_IPTUN_LINK},
    {"sit", IFLA_IPTUN_REMOTE, IFLA_IPTUN_REMOTE, IFLA_IPTUN_LINK},
    {"ip6tnl", IFLA_IPTUN_REMOTE, IFLA_IPTUN_REMOTE, IFLA_IPTUN_LINK},
    {"vti", IFLA_VTI_REMOTE, IFLA_VTI_REMOTE, IFLA_VTI_LINK},
    {"vti6", IFLA_VTI_REMOTE, IFLA_VTI_REMOTE, IFLA_VTI_LINK},
});

}  // namespace

LinkInfo read_link_info(InterfaceId id, const Attributes& link) {
  const Attributes details(link.bytes(IFLA_LINKINFO));
  const Attributes data(details.bytes(IFLA_INFO_DATA));
  const std::string kind = details.text(IFLA_INFO_KIND);
  const InterfaceId master{link.u32(IFLA_MASTER).value_or(0)};
  const bool reaches_other_namespace = link.u32(IFLA_LINK_NETNSID).has_value();

  LinkInfo info;
  if (kind == "vrf") {
    info.vrf = {id, data.u32(IFLA_VRF_TABLE).value_or(0)};
  } else if (details.text(IFLA_INFO_SLAVE_KIND) == "vrf") {
    const Attributes port(details.bytes(IFLA_INFO_SLAVE_DATA));
    info.vrf = {master, port.u32(IFLA_VRF_PORT_TABLE).value_or(0)};
  } else {
    info.bridge = master;
  }
  if ((kind == "vlan" || kind == "macvlan") && !reaches_other_namespace)
    info.parent = InterfaceId{link.u32(IFLA_LINK).value_or(0)};

  const auto* tunnel = std::ranges::find(tunnel_kinds, kind, &TunnelKind::name);
  info.is_tunnel = tunnel != tunnel_kinds.end();
  if (!info.is_tunnel || reaches_other_namespace) return info;
  info.underlay = InterfaceId{data.u32(tunnel->underlay).value_or(0)};
  for (const unsigned attribute : {tunnel->remote, tunnel->remote_in_ipv6}) {
    const auto remote = data.address(attribute);
    if (remote && !remote->is_unspecified() && !remote->is_multicast()) info.endpoint = remote;
  }
  return info;
}

Vrf find_vrf(const std::string& name) {
  std::vector<std::string> names;
  std::optional<Vrf> found;
  Netlink().dump(RTM_GETLINK, sizeof(ifinfomsg), [&](const nlmsghdr& message) {
    const auto* header = header_of<ifinfomsg>(message);
    if (!header) return;
    const auto id = static_cast<InterfaceId>(header->ifi_index);
    const Attributes link(message, sizeof *header);
    const Vrf vrf = read_link_info(id, link).vrf;
    if (vrf.device != id) return;
    if (names.emplace_back(link.text(IFLA_IFNAME)) == name) found = vrf;
  });
  if (found) return *found;
  throw Error(names.empty() ? "there is no VRF " + in_quotes(name) +
                                  "; make one with `ip link add NAME type vrf table NUMBER`"
                            : unknown_name("VRF", name, names));
}

}  // namespace verip
