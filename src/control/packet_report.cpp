#include "control/packet_report.hpp"

#include "base/format.hpp"
#include "base/ids.hpp"
#include "wire/authentication.hpp"
#include "wire/ripng.hpp"

namespace verip {
namespace {

std::string command_name(wire::Command command) {
  switch (command) {
    case wire::Command::request: return "request";
    case wire::Command::response: return "response";
    case wire::Command::update_request: return "update-request";
    case wire::Command::update_response: return "update-response";
    case wire::Command::update_acknowledge: return "update-acknowledge";
  }
  return fmt::format("command {}", raw(command));
}

Value authentication_document(const wire::Packet& packet) {
  const wire::AuthenticationType type = wire::authentication_type(packet);
  if (type == wire::AuthenticationType::password) return Value::object({{"type", "password"}});
  if (type != wire::AuthenticationType::digest)
    return Value::object({{"type", fmt::format("type {}", raw(type))}});
  return Value::object({{"type", "digest"},
                        {"key_id", raw(wire::key_id(packet))},
                        {"sequence", wire::sequence_number(packet)},
                        {"digest_bytes", packet.digest.size()}});
}

Value entries_document(const wire::Packet& packet) {
  Value::List entries;
  Address next_hop = Address::unspecified(Family::ipv6);
  for (std::size_t i = 0; i < packet.entry_count(); ++i) {
    const wire::RawEntry entry = packet.entry(i);
    if (packet.version == wire::Version::ng) {
      const auto ripng = wire::RipngEntry::from(entry);
      if (ripng.metric == wire::next_hop_marker) {
        next_hop = ripng.address;
        continue;
      }
      entries.push_back(Value::object({{"address", ripng.address.to_string()},
                                       {"metric", ripng.metric},
                                       {"length", ripng.length},
                                       {"next_hop", next_hop.to_string()},
                                       {"tag", raw(ripng.tag)}}));
      continue;
    }
    // A truncated packet still has its authentication trailer (RFC 4822 §2.1) among the entries.
    if (entry.family == wire::family_authentication && entry.tag == 1) break;
    if (entry.family == wire::family_authentication) continue;
    Value& row =
        entries.emplace_back(Value::object({{"address", Address::ipv4(entry.address).to_string()},
                                            {"metric", entry.metric},
                                            {"family", entry.family}}));
    if (packet.version == wire::Version::v1) continue;
    row.set("mask", Address::ipv4(entry.mask).to_string());
    row.set("next_hop", Address::ipv4(entry.next_hop).to_string());
    row.set("tag", entry.tag);
  }
  return entries;
}

std::string entry_line(const Value& entry) {
  const std::string length =
      entry["length"].is_null() ? entry["mask"].text() : entry["length"].text();
  std::string line = fmt::format("    {}{}{} metric {}", entry["address"].text(),
                                 length.empty() ? "" : "/", length, entry["metric"].text());
  if (const auto next_hop = Address::parse(entry["next_hop"].text());
      next_hop && !next_hop->is_unspecified())
    line += " via " + entry["next_hop"].text();
  if (entry["tag"].number() != 0) line += " tag " + entry["tag"].text();
  if (!entry["family"].is_null() && entry["family"].number() != wire::family_ipv4)
    line += " family " + entry["family"].text();
  return line + '\n';
}

}  // namespace

std::string precise_time(WallTime time) {
  const auto whole = std::chrono::floor<std::chrono::seconds>(time);
  std::string text = format_wall_time(whole);
  return text.insert(text.size() - 1, fmt::format(".{:06}", (time - whole).count()));
}

Value packet_document(const Frame& frame, const wire::RipDatagram& datagram) {
  Value document = Value::object({{"frame", frame.number},
                                  {"time", precise_time(frame.time)},
                                  {"source", datagram.ip.source.to_string()},
                                  {"destination", datagram.ip.destination.to_string()},
                                  {"source_port", datagram.source_port},
                                  {"destination_port", datagram.destination_port},
                                  {"ttl", datagram.ip.ttl}});
  wire::Packet packet;
  const wire::DropReason drop_reason =
      wire::parse_packet(datagram.payload, packet, datagram.ip.source.family());
  if (!packet.bytes.empty()) {
    document.set("protocol", packet.version == wire::Version::ng
                                 ? "RIPng"
                                 : fmt::format("RIPv{}", packet.bytes[1]));
    document.set("command", command_name(packet.command));
  }
  if (wire::is_for_demand_circuits(packet.command))
    document.set("demand", Value::object({{"flush", packet.demand.flush},
                                          {"sequence", packet.demand.sequence}}));
  if (!packet.authentication.empty())
    document.set("authentication", authentication_document(packet));
  if (datagram.is_truncated || drop_reason != wire::DropReason::none)
    document.set("error", datagram.is_truncated ? "the capture holds only its beginning"
                                                : wire::describe(drop_reason));
  document.set("entries", drop_reason == wire::DropReason::bad_command ? Value::List()
                                                                       : entries_document(packet));
  return document;
}

std::string packet_text(const Value& packet) {
  std::string text = fmt::format(
      "{} {} {} > {} {} {}", packet["frame"].text(), packet["time"].text(), packet["source"].text(),
      packet["destination"].text(), packet["protocol"].text(), packet["command"].text());
  if (const Value& demand = packet["demand"]; !demand.is_null())
    text += fmt::format(", number {}{}", demand["sequence"].text(),
                        demand["flush"].text() == "true" ? ", flush" : "");
  if (const Value& authentication = packet["authentication"]; !authentication.is_null()) {
    text += ", " + authentication["type"].text();
    if (authentication.find("key_id"))
      text += fmt::format(" with key {}, sequence {}", authentication["key_id"].text(),
                          authentication["sequence"].text());
  }
  if (packet.find("error")) text += fmt::format(" [{}]", packet["error"].text());
  text += '\n';
  for (const Value& entry : packet["entries"].items()) text += entry_line(entry);
  return text;
}

}  // namespace verip
