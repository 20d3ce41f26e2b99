#pragma once

namespace verip {

// The version of every document that a command prints with --json.
inline constexpr int result_format = 1;

}  // namespace verip
