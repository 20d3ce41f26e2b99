// Users' text, made safe for each kind of file.
#pragma once

#include <string>
#include <vector>

#include "document/value.hpp"

namespace verip {

// For an element's content or a quoted attribute.
std::string html_text(std::string_view text);
// A quoted string that shows as this text when it is a label.
std::string dot_string(std::string_view text);
// RFC 4180. Text that a spreadsheet would take for a formula gets an apostrophe in front.
std::string csv_line(const std::vector<Value>& cells);

}  // namespace verip
