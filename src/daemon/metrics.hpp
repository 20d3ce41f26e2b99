#pragma once

#include "daemon/config.hpp"
#include "platform/stream_server.hpp"
#include "router/router.hpp"

namespace verip {

// The router's counters in Prometheus's text format.
std::string metrics_text(const Router& router);

// Answers GET /metrics.
class MetricsServer {
 public:
  MetricsServer(const MetricsConfig& config, EventLoop& loop, const Router& router);

 private:
  Descriptor listener_;
  StreamServer server_;
};

}  // namespace verip
