#include "import/dialect.hpp"

#include "base/strings.hpp"
#include "import/ios/line.hpp"

namespace verip::importer {
namespace {

bool is_bird_line(const Line& line) {
  const std::string& text = line.origin().text;
  const bool has_brace = text.find('{') != std::string::npos;
  const bool has_semicolon = text.find(';') != std::string::npos;
  if (line.starts_with_any({"router id", "log", "define", "include"})) return has_semicolon;
  if (!line.starts_with_any({"protocol", "template"})) return false;
  const std::string_view kind = line.peek(1).substr(0, line.peek(1).find('{'));
  const bool is_core = kind == "rip" || kind == "kernel" || kind == "device" || kind == "direct";
  return has_brace || (is_core && line.indent() == 0);
}

bool is_router_line(const Line& line) {
  if (line.starts_with("int[erface]") || line.starts_with("hostname"))
    return !line.peek(1).empty() && line.peek(4).empty();
  if (line.starts_with("bfd")) return line.peek(1).empty();
  // clang-format off
  return line.starts_with_any({
      "router rip", "router ripng", "router bgp", "router ospf[6]", "router isis", "router eigrp",
      "router babel", "ipv6 router", "ip route", "ipv6 route", "ip forwarding", "ipv6 forwarding",
      "ip prefix-list", "access-list", "route-map", "line vty", "log file", "log stdout",
      "log syslog", "log timestamp", "frr version", "frr defaults", "enable password",
      "password zebra", "service integrated-vtysh-config"});
  // clang-format on
}

bool has_slash(std::string_view word) { return word.find('/') != std::string_view::npos; }

// Positive for Cisco, negative for FRR and Quagga. The surer the sign, the larger its weight.
int dialect_score(Line line) {
  if (line.starts_with_any({"frr", "log file", "log stdout", "log syslog", "password zebra",
                            "router ripng", "ip forwarding", "service integrated-vtysh-config"}))
    return -10;
  if (line.starts_with_any({"ipv6 router rip", "ipv6 rip", "service timestamps", "line con",
                            "ip cef", "ip classless", "boot-start-marker",
                            "ip summary-address rip"}))
    return 10;
  if (line.starts_with_any({"auto[-summary]", "ip access-list", "conf[igure] t[erminal]"}))
    return 1;
  if (line.starts_with_any({"ip unn[umbered]", "ip vrf forwarding", "vrf forwarding",
                            "bfd-template", "bfd interval", "bfd all-interfaces",
                            "validate-update-source"}))
    return 3;
  if (line.starts_with_any({"allow-ecmp", "ip rip authentication string", "router rip vrf",
                            "ip rip bfd profile", "bfd default-profile"}))
    return -3;
  if (line.consume("timers basic")) return line.peek(3).empty() ? -2 : 2;
  if (line.consume("ip add[ress]") && Prefix::parse(line.peek()))
    return has_slash(line.peek()) ? -3 : 3;
  if (line.consume("int[erface]")) return has_slash(line.peek()) || has_slash(line.peek(1)) ? 3 : 0;
  if (line.consume("net[work]") && !line.at_end()) return Address::parse(line.peek()) ? 2 : -2;
  return 0;
}

}  // namespace

const std::vector<std::string>& dialect_names() {
  static const std::vector<std::string> names{"frr", "quagga", "bird", "cisco"};
  return names;
}

FileTraits scan_file(const TextFile& file) {
  const std::vector<Line> lines = command_lines(file);
  FileTraits result{.is_configuration = lines.empty()};
  bool has_ios_process = false;
  for (const Line& line : lines) {
    result.is_bird = result.is_bird || is_bird_line(line);
    result.is_configuration = result.is_configuration || is_router_line(line);
    result.cisco_over_frr += dialect_score(line);
    result.has_rip = result.has_rip || line.starts_with("router rip");
    has_ios_process = has_ios_process || result.has_rip || line.starts_with("router ripng");
    if (line.starts_with("host[name]")) result.hostname = line.peek(1);
  }
  result.is_bird = result.is_bird && !has_ios_process;
  result.is_configuration = result.is_configuration || result.is_bird;
  result.names_quagga = lower_case(file.name + file.text).find("quagga") != std::string::npos;
  return result;
}

Dialect detect_dialect(const std::vector<TextFile>& files) {
  int cisco_over_frr = 0;
  bool names_quagga = false;
  for (const TextFile& file : files) {
    const FileTraits seen = scan_file(file);
    if (seen.is_bird) return Dialect::bird;
    cisco_over_frr += seen.cisco_over_frr;
    names_quagga = names_quagga || seen.names_quagga;
  }
  if (cisco_over_frr > 0) return Dialect::cisco;
  return names_quagga ? Dialect::quagga : Dialect::frr;
}

}  // namespace verip::importer
