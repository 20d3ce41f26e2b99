#include "router/demand_circuit.hpp"

namespace verip {

// §6.3: a peer that has been given up is only polled.
Duration DemandCircuit::retry_interval() const { return answering_ ? 5s : 120s; }

Time DemandCircuit::advance(Outlet& outlet, Stream& stream) {
  const Time now = outlet.core.now;
  if (is_waiting() && answering_ && now >= give_up_at_) {
    answering_ = false;
    newly_lost_ = true;
    request_at_ = now;
    heard_request();  // Whoever answers next needs the whole table.
  }
  if (now >= request_at_) {
    request_at_ = now + retry_interval();
    // BIRD ignores a request without this entry.
    outlet.transmitter.begin(stream.audience(), wire::Command::update_request);
    outlet.transmitter.add(wire::RawEntry::whole_table_request());
    outlet.transmitter.send();
  }
  if (now >= retry_at_) resend(outlet, stream);
  while (!is_waiting() && (flush_due_ || stream.is_busy())) send_next(outlet, stream);
  return std::min(request_at_, retry_at_);
}

void DemandCircuit::send_next(Outlet& outlet, Stream& stream) {
  const wire::DemandHeader header{std::exchange(flush_due_, false),
                                  static_cast<std::uint16_t>(outstanding_.sequence + 1)};
  Transmitter& packet = outlet.transmitter;
  packet.begin(stream.audience(), wire::Command::update_response, header);
  if (header.flush) {
    stream.queue_table(true);
  } else {
    stream.fill_packet();
    if (packet.entries().empty()) return;
  }
  outstanding_ = header;
  outstanding_entries_.assign(packet.entries().begin(), packet.entries().end());
  retry_at_ = outlet.core.now + retry_interval();
  give_up_at_ = outlet.core.now + stream.audience().rip_interface->config().timeout;
  packet.send();
}

void DemandCircuit::resend(Outlet& outlet, const Stream& stream) {
  retry_at_ = outlet.core.now + retry_interval();
  outlet.transmitter.begin(stream.audience(), wire::Command::update_response, outstanding_);
  for (const wire::RawEntry& entry : outstanding_entries_) outlet.transmitter.add(entry);
  outlet.transmitter.send();
}

void DemandCircuit::heard_request() {
  flush_due_ = true;
  retry_at_ = never;
}

void DemandCircuit::heard_response(const wire::DemandHeader& header, Time now) {
  if (!std::exchange(answering_, true)) {
    request_at_ = now;
    heard_request();
  }
  if (header.flush) request_at_ = never;
}

void DemandCircuit::heard_acknowledgement(const wire::DemandHeader& header) {
  if (!is_waiting() || header != outstanding_) return;
  retry_at_ = never;
  answering_ = true;
}

}  // namespace verip
