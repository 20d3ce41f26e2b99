#include "cli/sensor_report.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"
#include "control/packet_report.hpp"
#include "control/table.hpp"

namespace verip {
namespace {

// Longer tables are cut off in text, but not in JSON.
constexpr std::size_t rows_in_text = 200;

std::string first_rows(const Value::List& rows, std::vector<std::string> headings,
                       const std::function<std::vector<std::string>(const Value&)>& cells) {
  Table table(std::move(headings));
  for (const Value& row : std::span(rows).first(std::min(rows.size(), rows_in_text)))
    table.add(cells(row));
  return table.to_string() +
         (rows.size() > rows_in_text
              ? fmt::format("... and {} more; see --json\n", rows.size() - rows_in_text)
              : "");
}

std::string report_lines(std::string_view heading, const Value& reports) {
  std::string text = reports.items().empty() ? "" : fmt::format("\n{}\n", heading);
  for (const Value& report : reports.items())
    text += fmt::format("  frame {}, {}\n", report["frame"].text(), report_line(report));
  return text;
}

}  // namespace

Value report_document(const sensor::Report& report, WallTime zero) {
  return Value::object({{"check", name_of(report.check)},
                        {"frame", report.frame},
                        {"time", precise_time(zero + report.time.time_since_epoch())},
                        {"router", report.router},
                        {"source", report.source.to_string()},
                        {"prefix", report.prefix ? Value(report.prefix->to_string()) : Value()},
                        {"claim", report.claim ? Value(report.claim->value()) : Value()},
                        {"why", report.sentence},
                        {"suspects", report.suspects},
                        {"count", report.count},
                        {"last_time", precise_time(zero + report.last_seen.time_since_epoch())}});
}

Value change_document(const sensor::Change& change, WallTime zero) {
  return Value::object({{"frame", change.frame},
                        {"time", precise_time(zero + change.time.time_since_epoch())},
                        {"router", change.speaker->name},
                        {"prefix", change.prefix.to_string()},
                        {"from", change.before.value()},
                        {"to", change.after.value()}});
}

Value speakers_document(const sensor::Monitor& monitor) {
  constexpr std::array protocols = {"RIPv1", "RIPv2", "RIPng"};
  Value::List speakers;
  for (const auto& [key, speaker] : monitor.speakers()) {
    if (speaker.last_frame == 0) continue;  // It has sent only requests.
    std::map<Prefix, Metric> sorted;
    for (const auto& [prefix, route] : speaker.routes) {
      if (route.metric.is_finite()) sorted[prefix] = route.metric;
    }
    Value::List routes;
    for (const auto& [prefix, metric] : sorted)
      routes.push_back(Value::object({{"prefix", prefix.to_string()}, {"metric", metric.value()}}));
    Value& row = speakers.emplace_back(Value::object(
        {{"router", speaker.name},
         {"address", speaker.address.to_string()},
         {"protocol", protocols[raw(speaker.version)]},
         {"authentication", speaker.authentication.empty() ? "none" : speaker.authentication},
         {"packets", speaker.packets}}));
    row.set("routes", std::move(routes));
  }
  return speakers;
}

std::string report_line(const Value& report) {
  const std::string repeats =
      report["count"].number() > 1
          ? fmt::format(" ({} times, until {})", report["count"].text(), report["last_time"].text())
          : "";
  return fmt::format("{}: {}.{}", report["time"].text(), printable(report["why"].text()), repeats);
}

std::string audit_text(const Value& audit) {
  const Value& summary = audit["summary"];
  std::string text = first_rows(
      audit["routers"].items(),
      {"Router", "Address", "Protocol", "Authentication", ">Packets", ">Routes"},
      [](const Value& row) {
        return std::vector{row["router"].text(),   row["address"].text(),
                           row["protocol"].text(), row["authentication"].text(),
                           row["packets"].text(),  std::to_string(row["routes"].items().size())};
      });
  for (const Value& router : audit["routers"].items()) {
    if (router["routes"].items().empty()) continue;
    text += fmt::format("\nRoutes of {} at the end\n", printable(router["router"].text()));
    text += first_rows(router["routes"].items(), {"Network", ">Metric"}, [](const Value& row) {
      return std::vector{row["prefix"].text(), row["metric"].text()};
    });
  }
  if (!audit["changes"].items().empty()) {
    text += "\nChanges; 16 is unreachable\n" +
            first_rows(
                audit["changes"].items(), {">Frame", "Time", "Router", "Network", ">From", ">To"},
                [](const Value& row) {
                  return std::vector{row["frame"].text(),  row["time"].text(), row["router"].text(),
                                     row["prefix"].text(), row["from"].text(), row["to"].text()};
                });
  }
  text += report_lines("Advice", audit["advice"]) + report_lines("Findings", audit["findings"]);
  if (summary["findings_left_out"].number() > 0)
    text += fmt::format("  ... and {} more occurrences\n", summary["findings_left_out"].text());
  return text +
         fmt::format("\n{} in {} of RIP, among {}.\n",
                     counted(audit["findings"].items().size(), "finding"),
                     counted(static_cast<std::size_t>(summary["packets"].number()), "packet"),
                     counted(static_cast<std::size_t>(summary["frames"].number()), "frame"));
}

}  // namespace verip
