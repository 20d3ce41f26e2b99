#pragma once

#include "control/prometheus.hpp"
#include "daemon/bfd_thread.hpp"
#include "router/router.hpp"

namespace verip {

// The router's counters in Prometheus's text format.
std::string metrics_text(const Router& router, const BfdThread& bfd);

}  // namespace verip
