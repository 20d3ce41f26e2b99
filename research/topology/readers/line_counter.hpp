#pragma once

#include <algorithm>
#include <string_view>

namespace verip {

// Turns byte offsets into line numbers, counting on from the last offset if the new one is higher.
class LineCounter {
 public:
  explicit LineCounter(std::string_view text) : text_(text) {}

  std::size_t line_at(std::size_t offset) {
    offset = std::min(offset, text_.size());
    if (offset < offset_) *this = LineCounter(text_);
    line_ += std::ranges::count(text_.substr(offset_, offset - offset_), '\n');
    offset_ = offset;
    return line_;
  }

 private:
  std::string_view text_;
  std::size_t offset_ = 0;
  std::size_t line_ = 1;
};

}  // namespace verip
