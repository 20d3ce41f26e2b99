// A scenario file: the flags of `verip sim`, some of them with several values. See docs/studies.md.
#pragma once

#include "research/cli/study.hpp"

namespace verip {

inline constexpr int scenario_format = 1;

// Throws Error with the file, line and cause.
Study read_sweep_file(const std::string& path);

}  // namespace verip
