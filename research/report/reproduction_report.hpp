// The result of `verip reproduce`.
#pragma once

#include "research/papers/reproduction.hpp"

namespace verip {

Value reproduction_document(const std::vector<reproduce::Figure>& figures);
std::string reproduction_text(const std::vector<reproduce::Figure>& figures);
std::string reproduction_page(const std::vector<reproduce::Figure>& figures);

// The rows that agree with their paper, or those that do not.
std::size_t count_rows(std::span<const reproduce::Figure> figures, bool agreeing);

}  // namespace verip
