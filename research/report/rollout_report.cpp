#include "research/report/rollout_report.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"
#include "research/report/html/page.hpp"
#include "research/report/network_picture.hpp"

namespace verip {
namespace {

constexpr std::size_t riskiest_shown = 5;
constexpr std::string_view risk_caption = "The routers whose compromise would hurt most today";

std::vector<RouterId> by_risk(const RolloutReport& report) {
  std::vector<RouterId> routers = report.manifest.routers();
  std::ranges::stable_sort(routers, std::greater(), [&](RouterId router) {
    return report.rollout.before.by_liar[raw(router)];
  });
  return routers;
}

std::string rollout_summary(const RolloutReport& report) {
  const Rollout& rollout = report.rollout;
  std::string text = fmt::format(
      "{}, {} upgraded already.\nOne liar diverts {} of all pairs on average, and {} after "
      "upgrading {}.",
      counted(report.manifest.routers().size(), "router"), report.request.upgraded.size(),
      percent(rollout.before.diverted), percent(rollout.after.diverted),
      counted(rollout.steps.size(), "router"));
  if (!rollout.reaches_target)
    text += fmt::format("\nThe target of {} is out of reach.",
                        percent(report.request.target.value_or(0)));
  if (report.is_sampled) text += "\nThe shares are estimates, from a sample of the destinations.";
  if (report.simulated)
    text += fmt::format("\nThe simulator gives {} and {}.", percent(report.simulated->first),
                        percent(report.simulated->second));
  return text;
}

Table steps_table(const RolloutReport& report) {
  Table table({">Step", "Upgrade", ">Diverted", ">Gain, points"});
  double before = report.rollout.before.diverted;
  std::size_t number = 0;
  for (const auto& [router, diverted] : report.rollout.steps) {
    table.add({std::to_string(++number), report.manifest.name(router), percent(diverted),
               fmt::format("{:.1f}", 100 * (std::exchange(before, diverted) - diverted))});
  }
  return table;
}

Table risks_table(const RolloutReport& report) {
  Table table({"Liar", ">Diverts today", ">Afterwards"});
  const std::vector<RouterId> routers = by_risk(report);
  for (const RouterId router : std::span(routers).first(std::min(riskiest_shown, routers.size()))) {
    table.add({report.manifest.name(router), percent(report.rollout.before.by_liar[raw(router)]),
               percent(report.rollout.after.by_liar[raw(router)])});
  }
  return table;
}

}  // namespace

Value RolloutReport::document() const {
  Value deploy = Value::List();
  Value steps = Value::List();
  double before = rollout.before.diverted;
  for (const auto& [router, diverted] : rollout.steps) {
    deploy.push_back(manifest.name(router));
    steps.push_back(Value::object({{"router", manifest.name(router)},
                                   {"diverted", diverted},
                                   {"gain", std::exchange(before, diverted) - diverted}}));
  }
  Value liars = Value::List();
  for (const RouterId router : by_risk(*this)) {
    liars.push_back(Value::object({{"router", manifest.name(router)},
                                   {"diverted_before", rollout.before.by_liar[raw(router)]},
                                   {"diverted", rollout.after.by_liar[raw(router)]}}));
  }
  Value result = Value::object({{"deploy", deploy},
                                {"upgraded", manifest.names(request.upgraded)},
                                {"diverted_before", rollout.before.diverted},
                                {"diverted", rollout.after.diverted},
                                {"sampled", is_sampled},
                                {"steps", steps},
                                {"liars", liars}});
  if (request.target) result.set("reaches_target", rollout.reaches_target);
  if (simulated)
    result.set("simulated", Value::object({{"diverted_before", simulated->first},
                                           {"diverted", simulated->second}}));
  return result;
}

std::string RolloutReport::text() const {
  return fmt::format("{}\n\n{}{}:\n\n{}", rollout_summary(*this),
                     rollout.steps.empty() ? "" : steps_table(*this).to_string() + '\n',
                     risk_caption, risks_table(*this));
}

std::vector<Role> RolloutReport::roles() const {
  std::vector<Role> all(manifest.routers().size(), Role::plain);
  for (const RouterId router : request.upgraded) all[raw(router)] = Role::defended;
  for (const Rollout::Step& step : rollout.steps) all[raw(step.router)] = Role::defended;
  return all;
}

std::string RolloutReport::page() const {
  Page page("A rollout plan");
  page.add_paragraph(rollout_summary(*this));
  Chart chart{"Routers upgraded",
              "% of pairs diverted",
              {{"Diverted", {{0, 100 * rollout.before.diverted}}}}};
  std::vector<Chart::Point>& points = chart.series[0].points;
  for (const Rollout::Step& step : rollout.steps)
    points.push_back({static_cast<double>(points.size()), 100 * step.diverted});
  page.add_chart(chart);
  page.add_table(steps_table(*this));
  page.add_heading("The network afterwards");
  page.add_markup(network_picture(manifest, manifest, roles(), false));
  page.add_heading(risk_caption);
  page.add_table(risks_table(*this));
  return page.to_string();
}

}  // namespace verip
