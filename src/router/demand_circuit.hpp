#pragma once

#include "router/update_cursor.hpp"

namespace verip {

// Triggered RIP (RFC 2091) towards one peer: no periodic updates, but each Update Response is
// retransmitted until it is acknowledged. One packet is in flight at a time (§3.5).
class DemandCircuit {
 public:
  static constexpr Duration retransmit_interval = 5s;
  static constexpr Duration poll_interval = 120s;  // For a peer that has stopped answering (§6.3).

  // Starts with an Update Request and an empty response with the flush flag (§4.1, §4.2).
  explicit DemandCircuit(Time now) : request_at_(now) {}

  // Sends whatever is due, and returns when to call again.
  Time advance(OutputContext& context, UpdateCursor& cursor);

  void request_table(Time now) { request_at_ = now; }
  void on_request();
  void on_response(const wire::DemandHeader& header, Time now);
  void on_acknowledgement(const wire::DemandHeader& header);

  bool is_peer_alive() const { return peer_alive_; }
  bool awaits_ack() const { return retry_at_ != never; }
  // True once after the peer has stopped acknowledging. The caller removes its routes (§6.3).
  bool take_loss() { return std::exchange(newly_lost_, false); }

 private:
  Duration retry_interval() const { return peer_alive_ ? retransmit_interval : poll_interval; }
  void send_next(OutputContext& context, UpdateCursor& cursor);
  void resend(OutputContext& context, const UpdateCursor& cursor);

  Time request_at_;
  bool flush_due_ = true;
  wire::DemandHeader outstanding_;
  std::vector<wire::RawEntry> outstanding_entries_;
  Time retry_at_ = never;
  Time give_up_at_ = never;
  bool peer_alive_ = true;
  bool newly_lost_ = false;
};

}  // namespace verip
