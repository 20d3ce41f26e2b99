#include "import/dialect.hpp"

#include <algorithm>

#include "base/strings.hpp"
#include "import/ios/line.hpp"

namespace verip::importer {
namespace {

bool begins_as_any(const Line& line, std::initializer_list<std::string_view> patterns) {
  return std::ranges::any_of(patterns, [&](auto pattern) { return line.starts_with(pattern); });
}

bool is_bird_line(const Line& line) {
  const std::string& text = line.origin().text;
  const bool has_brace = text.find('{') != std::string::npos;
  const bool has_semicolon = text.find(';') != std::string::npos;
  if (begins_as_any(line, {"router id", "log", "define", "include"})) return has_semicolon;
  if (!begins_as_any(line, {"protocol", "template"})) return false;
  const std::string_view kind = line.peek(1).substr(0, line.peek(1).find('{'));
  const bool is_core = kind == "rip" || kind == "kernel" || kind == "device" || kind == "direct";
  return has_brace || (is_core && line.indent() == 0);
}

bool is_router_line(const Line& line) {
  if (line.starts_with("int[erface]") || line.starts_with("hostname"))
    return !line.peek(1).empty() && line.peek(4).empty();
  return begins_as_any(line, {"router rip",
                              "router ripng",
                              "router bgp",
                              "router ospf[6]",
                              "router isis",
                              "router eigrp",
                              "router babel",
                              "ipv6 router",
                              "ip route",
                              "ipv6 route",
                              "ip forwarding",
                              "ipv6 forwarding",
                              "ip prefix-list",
                              "access-list",
                              "route-map",
                              "line vty",
                              "log file",
                              "log stdout",
                              "log syslog",
                              "log timestamp",
                              "frr version",
                              "frr defaults",
                              "enable password",
                              "password zebra",
                              "service integrated-vtysh-config"});
}

bool has_slash(std::string_view word) { return word.find('/') != std::string_view::npos; }

// Positive for Cisco, negative for FRR and Quagga. What only one of them can write counts most.
int leaning_of(Line line) {
  if (begins_as_any(line, {"frr", "log file", "log stdout", "log syslog", "password zebra",
                           "router ripng", "ip forwarding", "service integrated-vtysh-config"}))
    return -10;
  if (begins_as_any(line,
                    {"ipv6 router rip", "ipv6 rip", "service timestamps", "line con", "ip cef",
                     "ip classless", "boot-start-marker", "ip summary-address rip"}))
    return 10;
  if (begins_as_any(line, {"auto[-summary]", "ip access-list", "conf[igure] t[erminal]"})) return 1;
  if (begins_as_any(line, {"allow-ecmp", "ip rip authentication string"})) return -3;
  if (line.take("timers basic")) return line.peek(3).empty() ? -2 : 2;
  if (line.take("ip add[ress]") && Prefix::parse(line.peek()))
    return has_slash(line.peek()) ? -3 : 3;
  if (line.take("int[erface]")) return has_slash(line.peek()) || has_slash(line.peek(1)) ? 3 : 0;
  if (line.take("net[work]") && !line.at_end()) return Address::parse(line.peek()) ? 2 : -2;
  return 0;
}

}  // namespace

const std::vector<std::string>& dialect_names() {
  static const std::vector<std::string> names{"frr", "quagga", "bird", "cisco"};
  return names;
}

Survey survey(const TextFile& file) {
  const std::vector<Line> lines = command_lines(file);
  Survey result{.is_configuration = lines.empty()};
  bool has_ios_process = false;
  for (const Line& line : lines) {
    result.is_bird = result.is_bird || is_bird_line(line);
    result.is_configuration = result.is_configuration || is_router_line(line);
    result.cisco_over_frr += leaning_of(line);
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
    const Survey seen = survey(file);
    if (seen.is_bird) return Dialect::bird;
    cisco_over_frr += seen.cisco_over_frr;
    names_quagga = names_quagga || seen.names_quagga;
  }
  if (cisco_over_frr > 0) return Dialect::cisco;
  return names_quagga ? Dialect::quagga : Dialect::frr;
}

}  // namespace verip::importer
