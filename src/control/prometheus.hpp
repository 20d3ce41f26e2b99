// Prometheus's text exposition format, and a minimal HTTP server for it.
#pragma once

#include <vector>

#include "kernel/stream_server.hpp"

namespace verip {

std::string label(std::string_view name, const std::string& value);

class Exposition {
 public:
  // Starts the metric verip_NAME: a counter if the name ends in _total, and otherwise a gauge.
  void begin(std::string_view name, std::string_view help);
  void add(std::uint64_t value, const std::vector<std::string>& labels = {});
  void single(std::string_view name, std::string_view help, std::uint64_t value) {
    begin(name, help);
    add(value);
  }
  std::string take() { return std::move(text_); }

 private:
  std::string_view name_;
  std::string text_;
};

// Answers GET /metrics.
class MetricsServer {
 public:
  MetricsServer(const Address& address, std::uint16_t port, EventLoop& loop,
                std::function<std::string()> text);

 private:
  Descriptor listener_;
  StreamServer server_;
};

}  // namespace verip
