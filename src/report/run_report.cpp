#include "report/run_report.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "report/table.hpp"

namespace verip {
namespace {

constexpr std::size_t alerts_shown = 5;
constexpr std::size_t paths_shown = 10;

Value score_document(const Score& score) {
  return Value::object({{"diverted", score.diverted},
                        {"delivered", score.delivered},
                        {"lost", score.lost},
                        {"looping", score.looping},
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

std::vector<std::string> routers_with(const Blueprint& blueprint, Role role) {
  std::vector<std::string> names;
  for (const RouterId id : blueprint.manifest().routers()) {
    if (blueprint.role(id) == role) names.push_back(blueprint.manifest().name(id));
  }
  return names;
}

std::string heading(const Blueprint& blueprint) {
  const Scenario& scenario = blueprint.scenario();
  const Manifest& manifest = blueprint.manifest();
  std::string text =
      fmt::format("{}, {}, {} s\nDefence: {}", counted(manifest.routers().size(), "router"),
                  counted(manifest.link_count(), "link"), to_seconds(scenario.duration),
                  join(defence_list(scenario)));
  if (!scenario.defences.empty()) {
    text +=
        fmt::format(" on {}{}", counted(routers_with(blueprint, Role::defended).size(), "router"),
                    scenario.mode == Mode::monitor ? ", monitoring only" : "");
  }
  if (const auto& attack = scenario.attack) {
    text += fmt::format(
        "\nAttack:  {}{} by {} from {:.0f} s, on {}", attack->kind->name,
        attack->naive ? " (naive)" : "", printable(join(manifest.names(attack->attackers))),
        to_seconds(scenario.attack_time()),
        attack->target ? printable(manifest.name(*attack->target)) : "every destination");
  }
  return text + "\n\n";
}

std::string scores_text(const Outcome& outcome) {
  Table table({"", ">Pairs", ">Delivered", ">Diverted"});
  const auto add = [&](const char* label, const Score& score) {
    table.add(
        {label, std::to_string(score.pairs), percent(score.delivered), percent(score.diverted)});
  };
  if (outcome.before_attack) add("Before the attack", *outcome.before_attack);
  add(outcome.before_attack ? "During the attack" : "At the end", outcome.final);
  std::string text = fmt::format("{}\nRoute entries received: {}, of which {} refused\n", table,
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

std::string alerts_text(const Manifest& manifest, const Outcome& outcome) {
  if (outcome.alert_count == 0) return "Alerts: none\n";
  Table table({">Time", "Router", "Prefix", "Suspects", "Evidence"});
  for (const auto& [router, alert] :
       std::span(outcome.alerts).first(std::min(alerts_shown, outcome.alerts.size()))) {
    table.add({fmt::format("{:.1f}", to_seconds(alert.time)), manifest.name(router),
               alert.prefix.to_string(), join_briefly(alert.suspects), alert.evidence});
  }
  return fmt::format(
      "Alerts: {}, of which {} false{}\n\n{}", outcome.alert_count, outcome.false_alerts,
      outcome.alert_count > alerts_shown ? "; here are the first, and --json lists more" : "",
      table);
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

Value journey_document(const Manifest& manifest, const Journey& journey) {
  return Value::object({{"path", manifest.names(journey.path)}, {"delivered", journey.delivered}});
}

std::string journey_text(const Blueprint& blueprint, const Journey& journey) {
  std::vector<std::string> names;
  for (const RouterId router : journey.path) {
    const std::string& name = blueprint.manifest().name(router);
    names.push_back(blueprint.is_attacker(router) ? '[' + name + ']' : name);
  }
  return join(names, " > ") + (journey.delivered ? "" : " (lost)");
}

}  // namespace

Value run_document(const Blueprint& blueprint, const Outcome& outcome, bool with_tables) {
  const Manifest& manifest = blueprint.manifest();
  Value document = Value::object({{"format", result_format},
                                  {"defences", defence_list(blueprint.scenario())},
                                  {"deployed", routers_with(blueprint, Role::defended)},
                                  {"attackers", routers_with(blueprint, Role::attacker)}});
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

std::string run_text(const Blueprint& blueprint, const Outcome& outcome, bool with_tables) {
  const Manifest& manifest = blueprint.manifest();
  return heading(blueprint) + scores_text(outcome) + alerts_text(manifest, outcome) +
         (with_tables ? tables_text(manifest, outcome.tables) : "");
}

Value paths_document(const Blueprint& blueprint, const std::vector<PairPaths>& paths) {
  const Manifest& manifest = blueprint.manifest();
  Value list = Value::List();
  for (const PairPaths& pair : paths) {
    Value entry = Value::object({{"from", manifest.name(pair.from)},
                                 {"to", manifest.name(pair.to)},
                                 {"diverted", pair.diverted},
                                 {"final", journey_document(manifest, pair.final)}});
    if (pair.before_attack)
      entry.set("before_attack", journey_document(manifest, *pair.before_attack));
    list.push_back(std::move(entry));
  }
  return list;
}

std::string paths_text(const Blueprint& blueprint, std::vector<PairPaths> paths) {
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
    std::vector<std::string> row = {blueprint.manifest().name(pair.to)};
    if (pair.before_attack) row.push_back(journey_text(blueprint, *pair.before_attack));
    row.push_back(journey_text(blueprint, pair.final));
    table.add(std::move(row));
  }
  return fmt::format("\nWhere real packets went, for {} of {}{}:\n\n{}", shown,
                     counted(paths.size(), "pair"), attacked ? " (attackers in brackets)" : "",
                     table);
}

}  // namespace verip
