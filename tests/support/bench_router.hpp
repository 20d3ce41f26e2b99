// A test bench for the engine. The test hands one router packets and time, and reads back what it
// sent, installed, logged and stored. There are no sockets and no other routers.
#pragma once

#include "router/router.hpp"
#include "support/rip_bytes.hpp"

namespace verip {

// The metric of each prefix in an update.
using Advertised = std::map<std::string, std::uint32_t>;

struct SentPacket {
  Time time;
  Datagram header;  // Without its payload.
  Bytes payload;
};

// One router on a virtual clock, whose neighbours the test plays. Interface eN has 10.0.N.1/24.
class BenchRouter final : public Host {
 public:
  // Starts, or restarts with the same disk, and brings e0 and e1 up.
  void start(std::string_view toml, std::string_view manifest_toml = {},
             const std::function<void(RouterConfig&)>& adjust = {});
  // With e0 and e1 configured, and these lines added to each.
  void start_plain(std::string_view interface_lines = {});
  void reload(std::string_view toml, std::string_view manifest_toml = {});
  void set_interface(unsigned number, bool up, const std::vector<std::string>& addresses);

  // Delivers a packet to the router. One from 10.0.N.x arrives on eN.
  void hear(std::string_view from, const Bytes& payload, std::uint16_t source_port = 520,
            std::uint16_t destination_port = 520);
  void hear_routes(std::string_view from, const std::vector<PlainEntry>& entries) {
    hear(from, rip_response(entries));
  }
  // Delivers a packet on e0, addressed to RIPng's multicast group.
  void hear_ripng(std::string_view from, const Bytes& payload, std::uint16_t source_port = 521,
                  std::uint8_t hop_limit = 255);
  // Waits for the next periodic update, and returns what it advertises on eN.
  Advertised next_update(unsigned number);
  void wait(Duration duration);

  Router& router() { return *router_; }
  // "via 10.0.0.2 metric 3", "own", "discard" or "none". Also checks `kernel` against the table.
  std::string route(std::string_view prefix) const;
  const FilteredRoute* filtered_route(std::string_view from, std::string_view prefix) const;
  std::uint64_t drops(wire::DropReason fault) const {
    return router_->counters().drops[raw(fault)];
  }
  // The last metric of each prefix in the responses sent on eN since `sent` was cleared.
  Advertised advertised(unsigned number) const;

  void send(const Datagram& datagram) override;
  void route_changed(const Prefix& prefix, std::span<const NextHop> next_hops) override;
  void alert(const Alert& alert) override { alerts.push_back(alert); }
  void log(Severity /*severity*/, std::string_view message) override {
    logged.emplace_back(message);
  }
  WallTime wall_time() override { return wall_start + now.time_since_epoch(); }
  void random_bytes(std::span<std::uint8_t> bytes) override { random_.fill(bytes); }
  bool store(std::string_view name, ByteView record) override;
  std::optional<Bytes> load(std::string_view name) override;

  Time now;
  WallTime wall_start = std::chrono::sys_days(std::chrono::year(2030) / 1 / 1);
  std::optional<crypto::PrivateKey> private_key;
  std::vector<SentPacket> sent;
  std::map<Prefix, std::vector<NextHop>> kernel;
  std::vector<Alert> alerts;
  std::vector<std::string> logged;
  std::map<std::string, Bytes, std::less<>> disk;
  bool disk_is_full = false;

 private:
  RouterConfig read(std::string_view toml, std::string_view manifest_toml) const;

  Random random_{7};
  std::unique_ptr<Router> router_;
};

}  // namespace verip
