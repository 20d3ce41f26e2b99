#pragma once

#include "router/stream.hpp"

namespace verip {

// Sends a stream reliably instead of periodically: RFC 2091. One packet is outstanding at a time.
class DemandCircuit {
 public:
  // It starts by asking for the peer's table and flushing its own (§4.1, §4.2).
  explicit DemandCircuit(Time now) : request_at_(now) {}

  // Sends whatever is due, and returns when to call again.
  Time advance(Outlet& outlet, Stream& stream);

  void ask_for_table(Time now) { request_at_ = now; }
  void heard_request();
  void heard_response(const wire::DemandHeader& header, Time now);
  void heard_acknowledgement(const wire::DemandHeader& header);

  bool is_answering() const { return answering_; }
  bool is_waiting() const { return retry_at_ != never; }
  // True once after the peer has stopped acknowledging, whereupon its routes must go (§6.3).
  bool take_loss() { return std::exchange(newly_lost_, false); }

 private:
  Duration retry_interval() const;
  void send_next(Outlet& outlet, Stream& stream);
  void resend(Outlet& outlet, const Stream& stream);

  Time request_at_;
  bool flush_due_ = true;
  wire::DemandHeader outstanding_;
  std::vector<wire::RawEntry> outstanding_entries_;
  Time retry_at_ = never;
  Time give_up_at_ = never;
  bool answering_ = true;
  bool newly_lost_ = false;
};

}  // namespace verip
