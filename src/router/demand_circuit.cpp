#include "router/demand_circuit.hpp"

namespace verip {

Time DemandCircuit::advance(OutputContext& context, UpdateCursor& cursor) {
  const Time now = context.core.now;
  if (awaits_ack() && peer_alive_ && now >= give_up_at_) {
    peer_alive_ = false;
    newly_lost_ = true;
    request_at_ = now;
    on_request();  // When the peer returns, it will need a flush and the whole table.
  }
  if (now >= request_at_) {
    request_at_ = now + retry_interval();
    // BIRD ignores a request without this entry.
    context.transmitter.begin(cursor.destination(), wire::Command::update_request);
    context.transmitter.add(wire::RawEntry::whole_table_request());
    context.transmitter.send();
  }
  if (now >= retry_at_) resend(context, cursor);
  while (!awaits_ack() && (flush_due_ || cursor.is_busy())) send_next(context, cursor);
  return std::min(request_at_, retry_at_);
}

void DemandCircuit::send_next(OutputContext& context, UpdateCursor& cursor) {
  const wire::DemandHeader header{std::exchange(flush_due_, false),
                                  static_cast<std::uint16_t>(outstanding_.sequence + 1)};
  Transmitter& packet = context.transmitter;
  packet.begin(cursor.destination(), wire::Command::update_response, header);
  if (header.flush) {
    cursor.queue_table(true);
  } else {
    cursor.fill_packet();
    if (packet.entries().empty()) return;
  }
  outstanding_ = header;
  outstanding_entries_.assign(packet.entries().begin(), packet.entries().end());
  retry_at_ = context.core.now + retry_interval();
  give_up_at_ = context.core.now + cursor.destination().rip_interface->config().timeout;
  packet.send();
}

void DemandCircuit::resend(OutputContext& context, const UpdateCursor& cursor) {
  retry_at_ = context.core.now + retry_interval();
  context.transmitter.begin(cursor.destination(), wire::Command::update_response, outstanding_);
  for (const wire::RawEntry& entry : outstanding_entries_) context.transmitter.add(entry);
  context.transmitter.send();
}

void DemandCircuit::on_request() {
  flush_due_ = true;
  retry_at_ = never;
}

void DemandCircuit::on_response(const wire::DemandHeader& header, Time now) {
  if (!std::exchange(peer_alive_, true)) {
    request_at_ = now;
    on_request();
  }
  if (header.flush) request_at_ = never;
}

void DemandCircuit::on_acknowledgement(const wire::DemandHeader& header) {
  if (!awaits_ack() || header != outstanding_) return;
  retry_at_ = never;
  peer_alive_ = true;
}

}  // namespace verip
