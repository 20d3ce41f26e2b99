// When updates leave and what they hold: RFC 2453 §3.10.
#pragma once

#include "router/keys.hpp"
#include "router/route_set.hpp"

namespace verip {

// Where a packet goes: to the group on one subnet, or to one listener there.
struct Audience {
  const Attachment* attachment = nullptr;
  Address address;
  std::uint16_t port = wire::rip_port;

  friend bool operator==(const Audience&, const Audience&) = default;
};

// Has the last word on each entry. veripd has none; simulated attackers lie through it.
class UpdateEditor {
 public:
  virtual ~UpdateEditor() = default;
  // `honest` is empty where the router would say nothing, and so may the result be.
  virtual std::optional<wire::Entry> edit(const Audience& audience, const Prefix& prefix,
                                          const std::optional<wire::Entry>& honest) = 0;
};

class Output {
 public:
  Output(Core& core, const RouteTable& table, Keys& keys);

  // Starts and stops the updates on a subnet.
  void open(const Attachment& attachment);
  void close(const Attachment& attachment);

  void route_changed(RouteId id);
  void send_table_to(const Audience& asker);
  void answer(const Audience& asker, const wire::Packet& request);
  void send_table_everywhere();
  // From now on every route is advertised as unreachable, once.
  void say_goodbye();
  void set_editor(UpdateEditor* editor) { editor_ = editor; }

  void advance();
  Time deadline() const { return std::min({next_periodic_, next_triggered_, next_burst_}); }
  bool is_idle() const { return next_burst_ == never; }

 private:
  // What one audience has yet to hear. Entries are read from the table as each packet is built,
  // so nothing is queued and nothing sent is stale.
  struct Stream {
    Audience audience;
    bool one_off = false;  // The answer to a request.
    TokenBucket pace;
    RouteSet changes;                         // These go first.
    std::optional<std::size_t> table_cursor;  // Set while the whole table is being sent.

    bool is_busy() const { return table_cursor || !changes.empty(); }
  };

  void add_stream(const Audience& audience, bool one_off);
  void start_periodic_update();
  void start_triggered_update();
  void send_bursts();
  void send_next_packet(Stream& stream);
  void append_entry(const Audience& audience, const Route& route);
  void transmit(const Audience& audience, wire::Command command,
                std::span<const wire::RawEntry> entries);
  std::size_t packet_capacity(const Attachment& attachment);

  Core& core_;
  const RouteTable& table_;
  Keys& keys_;
  UpdateEditor* editor_ = nullptr;

  std::vector<Stream> streams_;
  RouteSet changes_;  // Since the last triggered update.
  Time next_periodic_;
  Time next_triggered_ = never;
  Time triggers_held_until_;
  Time next_burst_ = never;
  bool leaving_ = false;

  // Scratch space, kept so that sending allocates nothing.
  std::vector<wire::RawEntry> entries_;
  Bytes packet_;
};

}  // namespace verip
