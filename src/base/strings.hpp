#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace verip {

std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
std::vector<std::string_view> split_words(std::string_view text);
std::string join(const std::vector<std::string>& parts, std::string_view separator = ", ");
// The first few, and how many more there are.
std::string join_briefly(const std::vector<std::string>& parts);

// The whole of `text` must be the number.
std::optional<std::int64_t> parse_integer(std::string_view text);
std::optional<double> parse_number(std::string_view text);

// `text` with control characters and invalid UTF-8 escaped, so that it cannot drive a terminal.
std::string printable(std::string_view text);
// printable(), shortened if it is very long, in single quotes: for messages.
std::string in_quotes(std::string_view text);

// "1 route", "2 routes".
std::string counted(std::size_t count, std::string_view noun);

// "unknown KIND 'name'", followed by the closest of `known`, or by all of them if they are few.
std::string unknown_name(std::string_view kind, std::string_view name,
                         const std::vector<std::string>& known);

}  // namespace verip
