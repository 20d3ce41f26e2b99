#include "research/report/study_report.hpp"

#include <algorithm>
#include <cmath>

#include "base/format.hpp"
#include "research/report/escaping.hpp"
#include "research/report/html/page.hpp"

namespace verip {
namespace {

constexpr std::string_view harm_caption = "Pairs harmed: diverted or undelivered at the end";
constexpr std::string_view detection_caption =
    "Runs in which an alert named an attacker, and the mean delay";
constexpr std::string_view cost_caption =
    "Costs without an attack; all but control bytes are for each router";

std::string amount_text(Measure::Unit unit, double amount) {
  using enum Measure::Unit;
  if (unit == share) return percent(amount);
  if (unit == yes_or_no) return fmt::format("{:.0f}%", 100 * amount);
  if (unit == seconds) return fmt::format("{:.{}f} s", amount, amount < 10 ? 1 : 0);
  const char* multiple = "";
  for (const char* larger : {"k", "M", "G"}) {
    if (amount < 999.5) break;
    amount /= 1000;
    multiple = larger;
  }
  return fmt::format("{:.3g}{}", amount, unit == bytes ? fmt::format(" {}B", multiple) : multiple);
}

std::string estimate_text(const Measure& measure, const Estimate& estimate) {
  if (estimate.samples == 0) return "-";
  std::string text = amount_text(measure.unit, estimate.mean);
  if (!estimate.interval) return text;
  const auto [low, high] = *estimate.interval;
  if (measure.unit == Measure::Unit::yes_or_no)
    return fmt::format("{} ({:.0f}-{:.0f})", text, 100 * low, 100 * high);
  const double margin = std::max(high - estimate.mean, estimate.mean - low);
  return margin <= 0.005 * estimate.mean ? text : text + " ±" + amount_text(measure.unit, margin);
}

std::string estimate_text(std::string_view name, const RunGroup& group) {
  return estimate_text(*std::ranges::find(measures(), name, &Measure::name), group[name]);
}

// The groups of a comparison, by defence and attack.
class Matrix {
 public:
  explicit Matrix(const std::vector<RunGroup>& groups) {
    for (const RunGroup& group : groups) {
      const std::string defence = group.settings["defence"].text();
      const std::string attack = group.settings["attack"].text();
      if (std::ranges::count(defences_, defence) == 0) defences_.push_back(defence);
      if (attack != "none" && std::ranges::count(attacks_, attack) == 0) attacks_.push_back(attack);
      cells_[{defence, attack}] = &group;
    }
  }

  bool has_attacks() const { return !attacks_.empty(); }

  Table harm() const {
    return tabulate([](const RunGroup& group) { return estimate_text("harmed", group); });
  }

  Table detection() const {
    return tabulate([](const RunGroup& group) {
      const std::string rate = amount_text(Measure::Unit::yes_or_no, group["detected"].mean);
      const Estimate& delay = group["detection_delay"];
      return delay.samples == 0 ? rate : fmt::format("{}, {:.0f} s", rate, delay.mean);
    });
  }

  Table costs() const {
    const std::vector<std::string_view> shown = {"control_bytes", "hashes", "public_key_operations",
                                                 "state_bytes", "convergence_time"};
    Table table({"Defence", ">Control bytes", ">Hashes", ">Public-key operations", ">State",
                 ">Converged", ">False alerts, all runs"});
    for (const std::string& defence : defences_) {
      std::vector<std::string> row = {defence};
      for (const std::string_view name : shown)
        row.push_back(estimate_text(name, at(defence, "none")));
      double false_alerts = 0;
      for (const auto& [key, group] : cells_) {
        if (key.first == defence)
          false_alerts += (*group)["false_alerts"].mean * static_cast<double>(group->runs);
      }
      row.push_back(fmt::format("{:.0f}", false_alerts));
      table.add(std::move(row));
    }
    return table;
  }

  // Relative to the worst cell.
  Page::Shades shades(std::string_view measure) const {
    Page::Shades found;
    double worst = 1e-9;
    for (std::size_t row = 0; row < defences_.size(); ++row) {
      for (std::size_t column = 0; column < attacks_.size(); ++column)
        worst = std::max(
            worst, found[{row, column + 1}] = at(defences_[row], attacks_[column])[measure].mean);
    }
    for (auto& [cell, shade] : found) shade = std::sqrt(shade / worst);
    return found;
  }

  Chart protection_against_cost() const {
    Chart chart{"Control megabytes without an attack",
                "% of pairs harmed, mean of the attacks",
                {{"Defences"}},
                false,
                true};
    for (const std::string& defence : defences_) {
      double harm = 0;
      for (const std::string& attack : attacks_) harm += at(defence, attack)["harmed"].mean;
      chart.series[0].points.push_back({at(defence, "none")["control_bytes"].mean / 1e6,
                                        100 * harm / static_cast<double>(attacks_.size()),
                                        defence});
    }
    return chart;
  }

 private:
  const RunGroup& at(const std::string& defence, const std::string& attack) const {
    return *cells_.at({defence, attack});
  }

  Table tabulate(std::string (*cell)(const RunGroup&)) const {
    std::vector<std::string> headings = {"Defence"};
    for (const std::string& attack : attacks_) headings.push_back('>' + attack);
    Table table(std::move(headings));
    for (const std::string& defence : defences_) {
      std::vector<std::string> row = {defence};
      for (const std::string& attack : attacks_) row.push_back(cell(at(defence, attack)));
      table.add(std::move(row));
    }
    return table;
  }

  std::vector<std::string> defences_;
  std::vector<std::string> attacks_;
  std::map<std::pair<std::string, std::string>, const RunGroup*> cells_;
};

}  // namespace

Table groups_table(const std::vector<RunGroup>& groups) {
  std::vector<std::string> headings;
  if (!groups.empty()) {
    for (const auto& [key, value] : groups[0].settings.members()) headings.push_back(key);
  }
  headings.emplace_back(">Runs");
  for (const Measure& measure : measures()) headings.push_back(fmt::format(">{}", measure.heading));
  Table table(std::move(headings));
  for (const RunGroup& group : groups) {
    std::vector<std::string> row;
    for (const auto& [key, value] : group.settings.members())
      row.push_back(value.get_if<Value::List>() ? to_json(value) : value.text());
    row.push_back(std::to_string(group.runs));
    for (const Measure& measure : measures())
      row.push_back(estimate_text(measure, group[measure.name]));
    table.add(std::move(row));
  }
  return table;
}

Value study_document(const std::vector<RunGroup>& groups, const std::vector<Run>& runs) {
  Value summaries = Value::List();
  for (const RunGroup& group : groups) {
    Value summary = Value::object({{"settings", group.settings}, {"runs", group.runs}});
    for (const Measure& measure : measures())
      summary.set(std::string(measure.name), group[measure.name].document());
    summaries.push_back(std::move(summary));
  }
  Value listed = Value::List();
  for (const Run& run : runs)
    listed.push_back(Value::object({{"settings", run.settings}, {"results", run.results}}));
  return Value::object({{"groups", summaries}, {"runs", listed}});
}

std::string groups_csv(const std::vector<RunGroup>& groups) {
  std::string csv;
  for (const RunGroup& group : groups) {
    std::vector<Value> headings;
    std::vector<Value> cells;
    const auto add = [&](const std::string& heading, const Value& cell) {
      headings.emplace_back(heading);
      cells.push_back(cell.get_if<Value::List>() ? Value(to_json(cell)) : cell);
    };
    for (const auto& [key, value] : group.settings.members()) add(key, value);
    add("runs", group.runs);
    for (const Measure& measure : measures()) {
      const Value estimate = group[measure.name].document();
      add(std::string(measure.name), estimate["mean"]);
      for (const char* end : {"low", "high"})
        add(fmt::format("{}_{}", measure.name, end), estimate[end]);
    }
    if (csv.empty()) csv = csv_line(headings);
    csv += csv_line(cells);
  }
  return csv;
}

std::string comparison_text(const std::string& description, const std::vector<RunGroup>& groups,
                            bool in_full) {
  if (in_full) return fmt::format("{}\n\n{}", description, groups_table(groups));
  const Matrix matrix(groups);
  std::string text = description + "\n\n";
  if (matrix.has_attacks())
    text += fmt::format("{}\n\n{}\n{}\n\n{}\n", harm_caption, matrix.harm(), detection_caption,
                        matrix.detection());
  return fmt::format("{}{}\n\n{}\n--full gives every measure for every defence and attack.\n", text,
                     cost_caption, matrix.costs());
}

std::string comparison_page(const std::string& description, const std::vector<RunGroup>& groups) {
  const Matrix matrix(groups);
  Page page("The defences compared");
  page.add_paragraph(description);
  if (matrix.has_attacks()) {
    page.add_heading(harm_caption);
    page.add_table(matrix.harm(), matrix.shades("harmed"));
    page.add_heading("Protection against cost");
    page.add_paragraph("Lower and further left is better.");
    page.add_chart(matrix.protection_against_cost());
    page.add_heading(detection_caption);
    page.add_table(matrix.detection());
  }
  page.add_heading(cost_caption);
  page.add_table(matrix.costs());
  page.add_heading("Every measure");
  page.add_table(groups_table(groups));
  return page.to_string();
}

}  // namespace verip
