#include "control/prometheus.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"
#include "document/text_file.hpp"

namespace verip {
namespace {

StreamServer::Response answer_scrape(const std::function<std::string()>& text,
                                     const std::string& request) {
  const bool is_scrape =
      request.starts_with("GET /metrics ") || request.starts_with("GET /metrics?");
  const std::string body = is_scrape ? text() : "Try GET /metrics\n";
  return {
      fmt::format("HTTP/1.1 {}\r\nContent-Type: text/plain; version=0.0.4; "
                  "charset=utf-8\r\nContent-Length: {}\r\nConnection: close\r\n\r\n{}",
                  is_scrape ? "200 OK" : "404 Not Found", body.size(), body)};
}

}  // namespace

std::string label(std::string_view name, const std::string& value) {
  std::string text = fmt::format("{}=\"", name);
  for (const char c : printable(decode_lossily(value))) {
    if (c == '\\' || c == '"') text += '\\';
    text += c;
  }
  return text + '"';
}

void Exposition::begin(std::string_view name, std::string_view help) {
  name_ = name;
  text_ += fmt::format("# HELP verip_{0} {1}\n# TYPE verip_{0} {2}\n", name, help,
                       name.ends_with("_total") ? "counter" : "gauge");
}

void Exposition::add(std::uint64_t value, const std::vector<std::string>& labels) {
  text_ += fmt::format("verip_{}{} {}\n", name_,
                       labels.empty() ? "" : fmt::format("{{{}}}", join(labels, ",")), value);
}

MetricsServer::MetricsServer(const Address& address, std::uint16_t port, EventLoop& loop,
                             std::function<std::string()> text)
    : listener_(listen_on_tcp(address, port)),
      server_(loop, listener_.get(), "\r\n\r\n",
              [text = std::move(text)](const std::string& request) {
                return answer_scrape(text, request);
              }) {}

}  // namespace verip
