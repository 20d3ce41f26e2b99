#include "research/report/html/page.hpp"

#include "base/format.hpp"
#include "research/report/escaping.hpp"
#include "research/report/html/assets.hpp"

namespace verip {

void Page::add_heading(std::string_view text) {
  body_ += fmt::format("<h2>{}</h2>\n", html_text(text));
}

void Page::add_paragraph(std::string_view text) {
  body_ += fmt::format("<p>{}</p>\n", html_text(text));
}

void Page::add_table(const Table& table, const Shades& shades) {
  const auto& rows = table.rows();
  std::string html = "<div class=\"wide\"><table>\n";
  for (std::size_t row = 0; row < rows.size(); ++row) {
    html += "<tr>";
    for (std::size_t column = 0; column < rows[row].size(); ++column) {
      const auto shade = shades.find({row - 1, column});
      std::string attributes = table.is_right_aligned(column) ? " class=\"right\"" : "";
      if (shade != shades.end())
        attributes += fmt::format(" style=\"background:hsl(210,70%,{:.0f}%);color:{}\"",
                                  100 - 78 * shade->second, shade->second > 0.68 ? "#fff" : "#000");
      html += fmt::format("<{0}{1}>{2}</{0}>", row == 0 ? "th" : "td", attributes,
                          html_text(rows[row][column]));
    }
    html += "</tr>\n";
  }
  body_ += html + "</table></div>\n";
}

void Page::add_chart(const Chart& chart) {
  Value all_series = Value::List();
  for (const Chart::Series& series : chart.series) {
    Value points = Value::List();
    for (const Chart::Point& point : series.points)
      points.push_back(Value::object({{"x", point.x}, {"y", point.y}, {"label", point.label}}));
    all_series.push_back(Value::object({{"name", series.name}, {"points", points}}));
  }
  charts_.push_back(Value::object({{"x", chart.x_title},
                                   {"y", chart.y_title},
                                   {"series", all_series},
                                   {"joined", chart.is_joined},
                                   {"logarithmic", chart.has_logarithmic_x}}));
  body_ +=
      fmt::format(R"(<div class="chart"><canvas role="img" aria-label="{} by {}"></canvas></div>)",
                  html_text(chart.y_title), html_text(chart.x_title));
}

void Page::add_slider(Value frames) {
  body_ += fmt::format(
      R"(<div class="slider"><input type="range" aria-label="Time" min="0" max="{0}" value="{0}"><output></output></div>)",
      frames.items().size() - 1);
  frames_ = std::move(frames);
}

std::string Page::to_string() const {
  // Escape "<", so that no string can close the script element that holds the JSON.
  std::string data;
  for (const char c : to_json(Value::object({{"charts", charts_}, {"frames", frames_}})))
    data += c == '<' ? "\\u003c" : std::string(1, c);
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'">
<title>{0}</title>
<style>{1}</style>
</head>
<body>
<h1>{0}</h1>
{2}
<script type="application/json" id="data">{3}</script>
<script>{4}</script>
<script>{5}</script>
</body>
</html>
)",
                     html_text(title_), assets::report_style(), body_, data,
                     assets::chart_library(), assets::report_script());
}

}  // namespace verip
