#include "research/report/run_report.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "control/result_format.hpp"
#include "research/report/html/page.hpp"
#include "research/report/network_picture.hpp"

namespace verip {
namespace {

constexpr std::size_t alerts_shown = 5;
constexpr std::size_t alerts_on_a_page = 100;
constexpr std::size_t paths_shown = 10;

Value score_document(const Score& score) {
  return Value::object({{"diverted", score.diverted},
                        {"delivered", score.delivered},
                        {"lost", score.lost},
                        {"looping", score.looping},
                        {"harmed", score.harmed},
                        {"pairs", score.pairs}});
}

Value summary_document(const Outcome& outcome) {
  Value summary = score_document(outcome.final);
  summary.set("entries_received", outcome.entries_received);
  summary.set("refusals", outcome.refusals);
  summary.set("alerts", outcome.alert_count);
  summary.set("false_alerts", outcome.false_alerts);
  if (const auto& internals = outcome.internals) {
    summary.set("control_bytes", internals->control_bytes);
    summary.set("side_channel_bytes", internals->side_channel_bytes);
    summary.set("false_routes", internals->false_routes);
    summary.set("last_route_change", to_seconds(internals->last_route_change));
    summary.set("diverted_pair_seconds", internals->pair_seconds.diverted);
    summary.set("undelivered_pair_seconds", internals->pair_seconds.undelivered);
    summary.set("last_undelivered", to_seconds(internals->pair_seconds.last_undelivered));
    summary.set("hashes", internals->crypto.hashes);
    summary.set("public_key_operations", internals->crypto.public_key_operations);
  }
  if (outcome.before_attack) summary.set("before_attack", score_document(*outcome.before_attack));
  return summary;
}

Value tables_document(const Manifest& manifest, const Tables& tables) {
  Value::Object document;
  for (const RouterId from : manifest.routers()) {
    Value::Object routes;
    for (const RouterId to : manifest.routers()) {
      const TableEntry& entry = tables[raw(from)][raw(to)];
      if (!entry.metric.is_finite()) continue;
      routes.emplace_back(
          manifest.name(to),
          Value::object({{"metric", entry.metric.value()},
                         {"via", entry.via ? Value(manifest.name(*entry.via)) : Value()}}));
    }
    document.emplace_back(manifest.name(from), std::move(routes));
  }
  return document;
}

std::vector<std::string> defence_list(const Scenario& scenario) {
  if (!scenario.defences.empty()) return scenario.defences;
  return {scenario.authentication ? "auth" : "none"};
}

std::vector<std::string> routers_with(const NetworkSetup& setup, Role role) {
  std::vector<std::string> names;
  for (const RouterId id : setup.manifest().routers()) {
    if (setup.role(id) == role) names.push_back(setup.manifest().name(id));
  }
  return names;
}

std::string heading(const NetworkSetup& setup) {
  const Scenario& scenario = setup.scenario();
  const Manifest& manifest = setup.manifest();
  std::string text =
      fmt::format("{}, {}, {} s\nDefence: {}", counted(manifest.routers().size(), "router"),
                  counted(manifest.link_count(), "link"), to_seconds(scenario.duration),
                  join(defence_list(scenario)));
  if (!scenario.defences.empty()) {
    text += fmt::format(" on {}{}", counted(routers_with(setup, Role::defended).size(), "router"),
                        scenario.mode == Mode::monitor ? ", monitoring only" : "");
  }
  if (scenario.bfd_interval)
    text += fmt::format("\nBFD:     every {} s", to_seconds(*scenario.bfd_interval));
  if (const auto& attack = scenario.attack) {
    text += fmt::format(
        "\nAttack:  {}{} by {} from {:.0f} s, on {}", attack->kind->name,
        attack->naive ? " (naive)" : "", printable(join(manifest.names(attack->attackers))),
        to_seconds(scenario.attack_time()),
        attack->target ? printable(manifest.name(*attack->target)) : "every destination");
  }
  return text + "\n\n";
}

Table scores_table(const Outcome& outcome) {
  Table table({"", ">Pairs", ">Delivered", ">Diverted"});
  const auto add = [&](const char* label, const Score& score) {
    table.add(
        {label, std::to_string(score.pairs), percent(score.delivered), percent(score.diverted)});
  };
  if (outcome.before_attack) add("Before the attack", *outcome.before_attack);
  add(outcome.before_attack ? "During the attack" : "At the end", outcome.final);
  return table;
}

std::string totals_text(const Outcome& outcome) {
  std::string text = fmt::format("Route entries received: {}, of which {} refused\n",
                                 outcome.entries_received, outcome.refusals);
  if (const auto& internals = outcome.internals) {
    text += fmt::format(
        "Control bytes: {}, of which {} on the side channel\nFalse routes at the end: {}\nLast "
        "route change: {:.1f} s\n",
        internals->control_bytes, internals->side_channel_bytes, internals->false_routes,
        to_seconds(internals->last_route_change));
    text += fmt::format("Pair-seconds over the whole run: {:.0f} diverted, {:.0f} undelivered\n",
                        internals->pair_seconds.diverted, internals->pair_seconds.undelivered);
  }
  return text;
}

Table alerts_table(const Manifest& manifest, const Outcome& outcome, std::size_t limit) {
  Table table({">Time", "Router", "Prefix", "Suspects", "Evidence"});
  for (const auto& [router, alert] :
       std::span(outcome.alerts).first(std::min(limit, outcome.alerts.size()))) {
    table.add({fmt::format("{:.1f}", to_seconds(alert.time)), manifest.name(router),
               alert.prefix.to_string(), join_briefly(alert.suspects), alert.evidence});
  }
  return table;
}

std::string alerts_heading(const Outcome& outcome, std::size_t limit) {
  if (outcome.alert_count == 0) return "Alerts: none";
  return fmt::format(
      "Alerts: {}, of which {} false{}", outcome.alert_count, outcome.false_alerts,
      outcome.alert_count > limit ? "; here are the first, and --json lists more" : "");
}

std::string alerts_text(const Manifest& manifest, const Outcome& outcome) {
  return alerts_heading(outcome, alerts_shown) + '\n' +
         (outcome.alerts.empty()
              ? ""
              : '\n' + alerts_table(manifest, outcome, alerts_shown).to_string());
}

Value frames_of(const std::vector<Snapshot>& timeline) {
  std::size_t heaviest = 1;
  for (const Snapshot& snapshot : timeline) {
    for (const auto& [link, pairs] : snapshot.diverted) heaviest = std::max(heaviest, pairs);
  }
  Value frames = Value::List();
  for (const Snapshot& snapshot : timeline) {
    Value::List down;
    for (const LinkId link : snapshot.links_down) down.emplace_back(raw(link));
    Value::Object loads;
    for (const auto& [link, pairs] : snapshot.diverted)
      loads.emplace_back(std::to_string(raw(link)),
                         static_cast<double>(pairs) / static_cast<double>(heaviest));
    frames.push_back(Value::object(
        {{"caption",
          fmt::format("At {:g} s: {} diverted, {} delivered", to_seconds(snapshot.time),
                      percent(snapshot.score.diverted), percent(snapshot.score.delivered))},
         {"down", down},
         {"diverted", loads}}));
  }
  return frames;
}

std::string tables_text(const Manifest& manifest, const Tables& tables) {
  Table table({"Router", "Destination", ">Metric", "Via"});
  for (const RouterId from : manifest.routers()) {
    for (const RouterId to : manifest.routers()) {
      const TableEntry& entry = tables[raw(from)][raw(to)];
      if (!entry.metric.is_finite()) continue;
      table.add({manifest.name(from), manifest.name(to), entry.metric.to_string(),
                 entry.via ? manifest.name(*entry.via) : "(no router)"});
    }
  }
  return '\n' + table.to_string();
}

Value trace_document(const Manifest& manifest, const PacketTrace& trace) {
  return Value::object({{"path", manifest.names(trace.path)}, {"delivered", trace.delivered}});
}

std::string trace_text(const NetworkSetup& setup, const PacketTrace& trace) {
  std::vector<std::string> names;
  for (const RouterId router : trace.path) {
    const std::string& name = setup.manifest().name(router);
    names.push_back(setup.is_attacker(router) ? '[' + name + ']' : name);
  }
  return join(names, " > ") + (trace.delivered ? "" : " (lost)");
}

}  // namespace

Value run_document(const NetworkSetup& setup, const Outcome& outcome, bool with_tables) {
  const Manifest& manifest = setup.manifest();
  Value document = Value::object({{"format", result_format},
                                  {"defences", defence_list(setup.scenario())},
                                  {"deployed", routers_with(setup, Role::defended)},
                                  {"attackers", routers_with(setup, Role::attacker)}});
  if (with_tables) document.set("tables", tables_document(manifest, outcome.tables));
  Value& alerts = document.set("alerts", Value::List());
  for (const auto& [router, alert] : outcome.alerts) {
    alerts.push_back(Value::object({{"time", to_seconds(alert.time)},
                                    {"router", manifest.name(router)},
                                    {"suspects", alert.suspects},
                                    {"defence", alert.defence},
                                    {"from", alert.neighbour.to_string()},
                                    {"prefix", alert.prefix.to_string()},
                                    {"claim", alert.claim.value()},
                                    {"evidence", alert.evidence}}));
  }
  document.set("summary", summary_document(outcome));
  return document;
}

std::string run_text(const NetworkSetup& setup, const Outcome& outcome, bool with_tables) {
  const Manifest& manifest = setup.manifest();
  return heading(setup) + scores_table(outcome).to_string() + '\n' + totals_text(outcome) +
         alerts_text(manifest, outcome) +
         (with_tables ? tables_text(manifest, outcome.tables) : "");
}

std::string run_page(const NetworkSetup& setup, const Outcome& outcome,
                     const std::vector<Snapshot>& timeline) {
  Page page("A simulated run");
  page.add_paragraph(trim(heading(setup)));
  page.add_markup(network_picture(setup.manifest(), setup.wiring(), setup.roles(), true));
  page.add_slider(frames_of(timeline));

  page.add_heading("Pairs of honest routers");
  Chart chart{"Seconds", "% of pairs", {{"Delivered"}, {"Diverted"}}};
  for (const Snapshot& snapshot : timeline) {
    chart.series[0].points.push_back({to_seconds(snapshot.time), 100 * snapshot.score.delivered});
    chart.series[1].points.push_back({to_seconds(snapshot.time), 100 * snapshot.score.diverted});
  }
  page.add_chart(chart);
  page.add_table(scores_table(outcome));
  page.add_paragraph(totals_text(outcome));
  page.add_heading(alerts_heading(outcome, alerts_on_a_page));
  if (!outcome.alerts.empty())
    page.add_table(alerts_table(setup.manifest(), outcome, alerts_on_a_page));
  return page.to_string();
}

Value paths_document(const NetworkSetup& setup, const std::vector<PairPaths>& paths) {
  const Manifest& manifest = setup.manifest();
  Value list = Value::List();
  for (const PairPaths& pair : paths) {
    Value entry = Value::object({{"from", manifest.name(pair.from)},
                                 {"to", manifest.name(pair.to)},
                                 {"diverted", pair.diverted},
                                 {"final", trace_document(manifest, pair.final)}});
    if (pair.before_attack)
      entry.set("before_attack", trace_document(manifest, *pair.before_attack));
    list.push_back(std::move(entry));
  }
  return list;
}

std::string paths_text(const NetworkSetup& setup, std::vector<PairPaths> paths) {
  if (paths.empty()) return {};
  std::ranges::stable_sort(paths, std::greater(), [](const PairPaths& pair) {
    const bool changed = pair.before_attack && pair.before_attack->path != pair.final.path;
    return std::tuple(pair.diverted, !pair.final.delivered, changed, pair.final.path.size());
  });
  const bool attacked = paths[0].before_attack.has_value();
  Table table =
      attacked ? Table({"To", "Before the attack", "During the attack"}) : Table({"To", "Path"});
  const std::size_t shown = std::min(paths_shown, paths.size());
  for (const PairPaths& pair : std::span(paths).first(shown)) {
    std::vector<std::string> row = {setup.manifest().name(pair.to)};
    if (pair.before_attack) row.push_back(trace_text(setup, *pair.before_attack));
    row.push_back(trace_text(setup, pair.final));
    table.add(std::move(row));
  }
  return fmt::format("\nWhere real packets went, for {} of {}{}:\n\n{}", shown,
                     counted(paths.size(), "pair"), attacked ? " (attackers in brackets)" : "",
                     table);
}

}  // namespace verip
