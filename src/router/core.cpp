#include "router/core.hpp"

#include "base/format.hpp"

namespace verip {

std::uint64_t Core::nonce() {
  std::array<std::uint8_t, 8> bytes{};
  host.random_bytes(bytes);
  return ByteReader(bytes).u64();
}

Core::Core(Host& its_host, RouterConfig its_config, Time start)
    : host(its_host), config(std::move(its_config)), now(start), random(nonce()) {}

void Core::warn_with_backlog(const std::string& message) {
  if (suppressed_ == 0) {
    host.log(Severity::warning, message);
    return;
  }
  host.log(Severity::warning,
           fmt::format("{} ({} more warnings were suppressed)", message, suppressed_));
  suppressed_ = 0;
}

std::optional<std::uint64_t> Core::load_number(std::string_view name) {
  const auto record = host.load(name);
  if (!record || record->size() != 8) return std::nullopt;
  return ByteReader(*record).u64();
}

void Core::store_number(std::string_view name, std::uint64_t number) {
  if (host.store(name, ByteWriter().u64(number).view())) return;
  warn_rate_limited([&] {
    return fmt::format("'{}' is not stored; after a restart it will rest on the clock alone", name);
  });
}

std::uint64_t Core::plausible_unix_time() {
  constexpr std::chrono::sys_days earliest = std::chrono::year(2020) / 1 / 1;
  const WallTime time = host.wall_time();
  if (time < earliest) return 0;
  return std::chrono::floor<std::chrono::seconds>(time).time_since_epoch().count();
}

}  // namespace verip
