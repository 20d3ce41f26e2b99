#pragma once

#include <functional>

#include "research/scenario/scenario.hpp"

namespace verip {

// Removes routers, links, attackers, events and options, one at a time, while the scenario still
// fails. Calls `still_fails` at most `budget` times.
Scenario shrink(Scenario scenario, const std::function<bool(const Scenario&)>& still_fails,
                std::size_t budget);

}  // namespace verip
