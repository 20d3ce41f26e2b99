#include "control/status_report.hpp"

#include <algorithm>
#include <map>

#include "base/format.hpp"
#include "base/prefix.hpp"
#include "base/strings.hpp"
#include "control/table.hpp"

namespace verip {
namespace {

std::string clock_text(const Value& seconds) {
  if (seconds.is_null()) return {};
  const auto whole = static_cast<std::int64_t>(seconds.number());
  return fmt::format("{:02}:{:02}", whole / 60, whole % 60);
}

std::string text_or(const Value& value, const std::string& otherwise) {
  return value.is_null() ? otherwise : value.text();
}

std::vector<std::string> texts(const Value& list) {
  std::vector<std::string> result;
  for (const Value& item : list.items()) result.push_back(item.text());
  return result;
}

std::string route_code(const Value& row) {
  static const std::map<std::string, std::string> codes = {{"installed", "R"}, {"spare", "s"},
                                                           {"unchecked", "u"}, {"held", "H"},
                                                           {"refused", "X"},   {"withdrawn", "W"}};
  if (const auto code = codes.find(row["status"].text()); code != codes.end()) return code->second;
  if (row["source"].text() == "kernel") return "K";
  if (row["source"].text() == "summary") return "D";
  return row["source"].text() == "connected" ? "C" : "O";
}

std::string route_note(const Value& row) {
  if (row["reason"].is_null()) return {};
  if (row["defence"].is_null()) return "not used: " + row["reason"].text();
  const std::string status = row["status"].text();
  const bool kept_out = status == "held" || status == "refused";
  return fmt::format("{} by {}: {}", kept_out ? status : "noted", row["defence"].text(),
                     row["reason"].text());
}

std::string drops_text(const Value& dropped) {
  std::vector<std::string> parts;
  for (const auto& [reason, count] : dropped.members())
    parts.push_back(fmt::format("{} {}", reason, count.text()));
  return join(parts);
}

std::string interface_notes(const Value& row) {
  std::vector<std::string> notes = texts(row["problems"]);
  for (const Value& sender : row["ignored"].items()) {
    notes.push_back(fmt::format("the last packet from {} was dropped: {}", sender["address"].text(),
                                sender["text"].text()));
  }
  std::string text;
  for (const std::string& note : notes) text += printable(row["name"].text() + ": " + note) + '\n';
  return text;
}

}  // namespace

void sort_routes(Value::List& rows) {
  std::vector<std::pair<Prefix, std::size_t>> order;
  order.reserve(rows.size());
  for (const Value& row : rows)
    order.emplace_back(Prefix::parse(row["prefix"].text()).value_or(Prefix()), order.size());
  std::ranges::sort(order);
  Value::List sorted;
  sorted.reserve(rows.size());
  for (const auto& [prefix, position] : order) sorted.push_back(std::move(rows[position]));
  rows = std::move(sorted);
}

std::string routes_text(const ControlAnswer& answer) {
  Table table({"", "Network", "Next Hop", ">Metric", "From", ">Tag", "Time", "Note"});
  for (const Value& row : answer.rows) {
    const std::string nobody = row["status"].text() == "own" ? "self" : "-";
    table.add({route_code(row), row["prefix"].text(), text_or(row["next_hop"], "-"),
               row["metric"].text(), text_or(row["from"], nobody), row["tag"].text(),
               clock_text(row["expires_in"]), route_note(row)});
  }
  return "Codes: R - RIP, C - connected, K - redistributed from the kernel, O - originated,\n"
         "       D - a summary's discard route, W - withdrawn, X - refused, H - held;\n"
         "       with --all: s - spare, u - unchecked spare\n\n" +
         table.to_string();
}

std::string neighbours_text(const ControlAnswer& answer) {
  Table table({"Address", "Router", "Interface", ">Routes", ">Held", ">Refused", ">Bad Packets",
               ">Bad Routes", "Last Update"});
  for (const Value& row : answer.rows) {
    table.add({row["address"].text(), text_or(row["router"], "-"), row["interface"].text(),
               row["routes"].text(), row["held"].text(), row["refused"].text(),
               row["bad_packets"].text(), row["bad_entries"].text(),
               clock_text(row["last_heard"])});
  }
  return table.to_string();
}

std::string interfaces_text(const ControlAnswer& answer) {
  Table table({"Interface", "State", "Addresses", ">Cost", "Keys", ">Neighbours", ">Received",
               ">Sent", "Dropped"});
  std::string notes;
  for (const Value& row : answer.rows) {
    std::vector<std::string> keys;
    for (const Value& key : row["keys"].items())
      keys.push_back(fmt::format("{} {}", key["id"].text(), key["algorithm"].text()));
    table.add({row["name"].text(),
               row["state"].text() + (row["passive"].text() == "true" ? ", passive" : ""),
               join_briefly(texts(row["addresses"])), row["cost"].text(),
               keys.empty() ? "none" : join(keys), row["neighbours"].text(),
               row["packets_received"].text(), row["packets_sent"].text(),
               drops_text(row["dropped"])});
    notes += interface_notes(row);
  }
  const Value& messages = answer.counters["bad_messages"];
  return table.to_string() + (notes.empty() ? "" : '\n' + notes) +
         (messages.number() > 0
              ? fmt::format("\nDropped on the side channel: {}\n", messages.text())
              : "");
}

std::string bfd_text(const ControlAnswer& answer) {
  if (answer.rows.empty()) return "No BFD sessions.\n";
  Table table(
      {"Address", "Interface", "State", "For", ">Interval", ">Timeout", ">Failures", "Note"});
  const auto seconds = [](const Value& value) {
    return value.is_null() ? "-" : fmt::format("{:.3f}", value.number());
  };
  for (const Value& row : answer.rows) {
    table.add({row["address"].text(), row["interface"].text(), row["state"].text(),
               clock_text(row["in_state_for"]), seconds(row["interval"]),
               seconds(row["detection_time"]), row["failures"].text(), text_or(row["reason"], "")});
  }
  return table.to_string();
}

std::string alerts_text(const ControlAnswer& answer) {
  if (answer.rows.empty()) return "No alerts.\n";
  Table table({"Time", "Defence", "Network", ">Claim", "From", "Suspects", "Evidence"});
  for (const Value& row : answer.rows) {
    table.add({row["time"].text(), row["defence"].text(), row["prefix"].text(), row["claim"].text(),
               row["from"].text(), join_briefly(texts(row["suspects"])), row["evidence"].text()});
  }
  const auto total = static_cast<std::size_t>(answer.counters["alerts"].number());
  return table.to_string() + (total > answer.rows.size()
                                  ? fmt::format("\nThese are the latest of {} alerts.\n", total)
                                  : "");
}

}  // namespace verip
