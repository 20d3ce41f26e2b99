#pragma once

#include <functional>

#include "research/scenario/scenario.hpp"

namespace verip {

// Takes away routers, links, attackers, events and options, one at a time, for as long as what is
// left `still_fails`. That is asked at most `budget` times.
Scenario shrink(Scenario scenario, const std::function<bool(const Scenario&)>& still_fails,
                std::size_t budget);

}  // namespace verip
