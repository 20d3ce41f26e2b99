#include "research/report/reproduction_report.hpp"

#include <cmath>

#include "base/format.hpp"
#include "research/report/html/page.hpp"

namespace verip {
namespace {

using reproduce::Figure;
using reproduce::Row;

std::string figure_text(double value) {
  return std::abs(value) >= 1000 ? fmt::format("{:.0f}", value) : fmt::format("{:.3g}", value);
}

std::string range_text(const reproduce::Published& published) {
  if (!std::isfinite(published.low)) return "≤ " + figure_text(published.high);
  if (!std::isfinite(published.high)) return "≥ " + figure_text(published.low);
  return fmt::format("{} to {}", figure_text(published.low), figure_text(published.high));
}

Table rows_table(const Figure& figure) {
  std::vector<std::string> headings = {"",      ">Published",    ">Tolerated",
                                       ">Ours", ">95% interval", "Agrees"};
  if (!figure.x_title.empty()) headings.insert(headings.begin() + 1, '>' + figure.x_title);
  Table table(std::move(headings));
  for (const Row& row : figure.rows) {
    std::vector<std::string> cells = {row.series};
    if (row.x) cells.push_back(figure_text(*row.x));
    cells.push_back(row.published ? row.published->text : "");
    cells.push_back(row.published ? range_text(*row.published) : "");
    cells.push_back(row.ours.samples == 0 ? "no sample" : figure_text(row.ours.mean));
    const auto [low, high] = row.ours.interval.value_or(std::pair(0.0, 0.0));
    cells.push_back(
        low == high ? ""
                    : fmt::format("{} to {}", figure_text(std::max(low, 0.0)), figure_text(high)));
    if (const auto agrees = row.agrees()) cells.emplace_back(*agrees ? "yes" : "NO");
    table.add(std::move(cells));
  }
  return table;
}

std::string caption_of(const Figure& figure) {
  return figure.y_title.empty() ? figure.source + '.'
                                : fmt::format("{}. {}.", figure.y_title, figure.source);
}

// Empty if everything agrees.
std::string cause_of(const Figure& figure) {
  if (count_rows({&figure, 1}, false) == 0) return {};
  return figure.cause.empty() ? "We do not know why they differ." : figure.cause;
}

std::string verdict_of(const std::vector<Figure>& figures) {
  return fmt::format("{} published figures agree with ours, and {} do not.",
                     count_rows(figures, true), count_rows(figures, false));
}

Chart chart_of(const Figure& figure) {
  Chart chart{figure.x_title, figure.y_title};
  for (const Row& row : figure.rows) {
    auto series = std::ranges::find(chart.series, row.series, &Chart::Series::name);
    if (series == chart.series.end()) series = chart.series.insert(series, {row.series});
    if (row.x && row.ours.samples > 0) series->points.push_back({*row.x, row.ours.mean});
  }
  return chart;
}

Value row_document(const Row& row) {
  const auto bound = [](double value) { return std::isfinite(value) ? Value(value) : Value(); };
  const auto agrees = row.agrees();
  return Value::object(
      {{"series", row.series},
       {"x", row.x ? Value(*row.x) : Value()},
       {"ours", row.ours.document()},
       {"published", row.published ? Value::object({{"text", row.published->text},
                                                    {"low", bound(row.published->low)},
                                                    {"high", bound(row.published->high)}})
                                   : Value()},
       {"agrees", agrees ? Value(*agrees) : Value()}});
}

}  // namespace

std::size_t count_rows(std::span<const Figure> figures, bool agreeing) {
  std::size_t count = 0;
  for (const Figure& figure : figures)
    count += std::ranges::count(figure.rows, agreeing, &Row::agrees);
  return count;
}

Value reproduction_document(const std::vector<Figure>& figures) {
  Value listed = Value::List();
  for (const Figure& figure : figures) {
    Value rows = Value::List();
    for (const Row& row : figure.rows) rows.push_back(row_document(row));
    listed.push_back(Value::object({{"title", figure.title},
                                    {"source", figure.source},
                                    {"x", figure.x_title},
                                    {"y", figure.y_title},
                                    {"rows", rows},
                                    {"cause", cause_of(figure)}}));
  }
  return Value::object({{"figures", listed},
                        {"agreements", count_rows(figures, true)},
                        {"disagreements", count_rows(figures, false)}});
}

std::string reproduction_text(const std::vector<Figure>& figures) {
  std::string text;
  for (const Figure& figure : figures) {
    text += fmt::format("{}\n{}\n\n{}\n", figure.title, caption_of(figure), rows_table(figure));
    if (const std::string cause = cause_of(figure); !cause.empty()) text += cause + "\n\n";
  }
  return text + verdict_of(figures) + '\n';
}

std::string reproduction_page(const std::vector<Figure>& figures) {
  Page page("The papers' experiments");
  page.add_paragraph(verdict_of(figures));
  for (const Figure& figure : figures) {
    page.add_heading(figure.title);
    page.add_paragraph(caption_of(figure));
    if (!figure.x_title.empty() && !figure.rows.empty()) page.add_chart(chart_of(figure));
    page.add_table(rows_table(figure));
    page.add_paragraph(cause_of(figure));
  }
  return page.to_string();
}

}  // namespace verip
