// Builds one self-contained HTML file. Text is escaped; charts and slider frames are embedded as
// JSON, which report.js draws.
#pragma once

#include <map>

#include "control/table.hpp"
#include "document/value.hpp"

namespace verip {

struct Chart {
  struct Point {
    double x = 0;
    double y = 0;
    std::string label;  // Shown only in the first series.
  };
  struct Series {
    std::string name;
    std::vector<Point> points;
  };

  std::string x_title;
  std::string y_title;
  std::vector<Series> series;
  bool is_joined = true;
  bool has_logarithmic_x = false;
};

class Page {
 public:
  explicit Page(std::string title) : title_(std::move(title)) {}

  void add_heading(std::string_view text);
  void add_paragraph(std::string_view text);
  // How dark some cells are, from 0 to 1, by row (not counting the headings) and column.
  using Shades = std::map<std::pair<std::size_t, std::size_t>, double>;
  void add_table(const Table& table, const Shades& shades = {});
  // Not escaped: only for what network_picture() returns.
  void add_markup(std::string_view html) { body_ += html; }
  void add_chart(const Chart& chart);
  // The network picture's time slider. A frame has a caption, the links down, and diverted loads.
  void add_slider(Value frames);
  std::string to_string() const;

 private:
  std::string title_;
  std::string body_;
  Value charts_ = Value::List();
  Value frames_;
};

}  // namespace verip
