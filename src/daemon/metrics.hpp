#pragma once

#include "control/prometheus.hpp"
#include "router/router.hpp"

namespace verip {

// The router's counters in Prometheus's text format.
std::string metrics_text(const Router& router);

}  // namespace verip
