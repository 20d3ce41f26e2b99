#pragma once

#include <string>
#include <string_view>

namespace verip {

void append_utf8(std::string& text, char32_t code_point);
// The length of the valid UTF-8 sequence at the front of `bytes`, or 0.
std::size_t utf8_sequence_length(std::string_view bytes);

}  // namespace verip
