#include "research/lab/interceptor.hpp"

#include <libmnl/libmnl.h>
#include <linux/fib_rules.h>
#include <linux/rtnetlink.h>

#include "kernel/socket_address.hpp"
#include "research/lab/packet_socket.hpp"

namespace verip {

Interceptor::Interceptor(const Attacker& attacker)
    : attacker_(attacker),
      tap_(open_packet_socket()),
      raw_(::socket(AF_INET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, IPPROTO_RAW),
           "cannot open a raw socket") {}

// Rules match in order of priority. Datagrams for the attacker itself match the kernel's rule 0.
void Interceptor::begin() {
  const bool is_blackhole = attacker_.uses(Tactic::blackhole);
  const auto intercepts = [this](const PortRange& ports) {
    return attacker_.forwarding_action(ports.first) != ForwardingAction::none;
  };
  if (!is_blackhole && std::ranges::none_of(defence_ports, intercepts)) return;
  add_rule({.priority = 100, .is_for_own_packets = true});
  for (const PortRange& ports : defence_ports) {
    if (intercepts(ports)) add_rule({.priority = 200, .drops = true, .ports = ports});
    if (attacker_.plan().dropping == Dropping::spare_probes)
      add_rule({.priority = 300, .ports = ports});
  }
  if (!is_blackhole) return;
  for (const Prefix& prefix : attacker_.target_prefixes())
    add_rule({.priority = 400, .drops = true, .destination = prefix});
}

void Interceptor::add_rule(const KernelRule& wanted) {
  alignas(nlmsghdr) std::array<std::uint8_t, 256> buffer{};
  nlmsghdr* message = mnl_nlmsg_put_header(buffer.data());
  message->nlmsg_type = RTM_NEWRULE;
  message->nlmsg_flags = NLM_F_REQUEST | NLM_F_CREATE;
  auto* rule =
      static_cast<fib_rule_hdr*>(mnl_nlmsg_put_extra_header(message, sizeof(fib_rule_hdr)));
  rule->family = AF_INET;
  rule->action = wanted.drops ? FR_ACT_BLACKHOLE : FR_ACT_TO_TBL;
  if (!wanted.drops) rule->table = RT_TABLE_MAIN;
  mnl_attr_put_u32(message, FRA_PRIORITY, wanted.priority);
  if (wanted.is_for_own_packets) mnl_attr_put_strz(message, FRA_IIFNAME, "lo");
  if (wanted.ports) {
    const fib_rule_port_range ports{wanted.ports->first, wanted.ports->last};
    mnl_attr_put_u8(message, FRA_IP_PROTO, IPPROTO_UDP);
    mnl_attr_put(message, FRA_DPORT_RANGE, sizeof ports, &ports);
  }
  if (wanted.destination) {
    rule->dst_len = static_cast<std::uint8_t>(wanted.destination->length());
    mnl_attr_put_u32(message, FRA_DST, htonl(wanted.destination->address().ipv4_value()));
  }
  netlink_.send(ByteView(buffer).first(message->nlmsg_len));
}

void Interceptor::handle_packet() {
  constexpr std::uint8_t unreachable = 3;  // RFC 792: both the type, and the code for a port.
  std::array<std::uint8_t, udp_payload_offset> packet{};
  if (receive_udp_packet(tap_, packet) != packet.size()) return;

  const Address source = Address::ipv4(load_u32(&packet[ip_source_offset]));
  const Address destination = Address::ipv4(load_u32(&packet[ip_destination_offset]));
  const std::uint16_t port = load_u16(&packet[destination_port_offset]);
  const ForwardingAction action = attacker_.forwarding_action(port);
  if (action == ForwardingAction::forge_reply)
    send(source, wire::build_icmp_error({destination, source}, unreachable, unreachable, packet));
  if (action == ForwardingAction::rewrite_ttl)
    send(destination, wire::build_udp_packet({source, destination},
                                             load_u16(&packet[source_port_offset]), port, {}));
}

void Interceptor::send(const Address& destination, ByteView packet) {
  const SocketAddress address(destination, 0);
  ::sendto(raw_.get(), packet.data(), packet.size(), 0, as_sockaddr(address), sizeof address);
}

}  // namespace verip
