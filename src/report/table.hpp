#pragma once

#include <map>
#include <string>
#include <vector>

namespace verip {

// Columns of text for a terminal. Control characters in cells are shown as escapes.
class Table {
 public:
  // A heading that starts with '>' has its column aligned to the right.
  explicit Table(std::vector<std::string> headings);

  void add(std::vector<std::string> cells);
  std::string to_string() const;
  // `shades` has, for some cells of the rows below the headings, how dark they are from 0 to 1.
  std::string to_html(
      const std::map<std::pair<std::size_t, std::size_t>, double>& shades = {}) const;

 private:
  std::vector<bool> right_aligned_;
  std::vector<std::vector<std::string>> rows_;
};

// 0.325 as "32.5%". A share that is neither 0 nor 1 is never shown as one of them.
std::string percent(double share);

}  // namespace verip
