#pragma once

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

  // The headings are the first row.
  const std::vector<std::vector<std::string>>& rows() const { return rows_; }
  bool is_right_aligned(std::size_t column) const { return right_aligned_[column]; }

 private:
  std::vector<bool> right_aligned_;
  std::vector<std::vector<std::string>> rows_;
};

// 0.325 as "32.5%". Only exactly 0 and 1 are shown as 0.0% and 100.0%.
std::string percent(double share);

}  // namespace verip
