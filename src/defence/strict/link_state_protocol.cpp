#include "defence/strict/link_state_protocol.hpp"

namespace verip::strict {

// Each start has 2^28 sequence numbers. Without a state folder or a clock they start low, and jump
// when a neighbour returns our LSA from before the restart.
LinkStateProtocol::LinkStateProtocol(DefenceContext& context)
    : context_(context),
      first_number_(context.reserve_number("strict-generation", true).value_or(1) << 28),
      channel_(context, Protocol::strict, ReliableChannel::Delivery::acknowledged),
      database_(context, channel_, *this, first_number_),
      state_{context, channel_, database_},
      adjacency_monitor_(context),
      sender_authentication_(context),
      probes_(context),
      route_queries_(state_),
      next_round_(context.now() + context.jitter().between({}, state_.interval())) {
  DefenceHooks& hooks = context.hooks();
  hooks.interfaces_changed.add([this] { schedule_scan(); });
  hooks.packet_sent.add(std::bind_front(&SenderAuthentication::note_sent, &sender_authentication_));
  hooks.idle.add([this] { sender_authentication_.send_digests(); });
  hooks.probe_received.add([this](const Datagram& datagram) {
    if (probes_.receive(datagram, state_.own)) state_.own_changed();
  });
  state_.own.enforces = context.config().mode == Mode::enforce;
  state_.graph = build_graph();
  context_.wake_by(context.now());
}

std::unique_ptr<LiveGraph> LinkStateProtocol::build_graph() const {
  return std::make_unique<LiveGraph>(context_.manifest(), context_.self(), [this](RouterId router) {
    return router == context_.self() ? std::make_shared<const Lsa>(state_.own)
                                     : database_.lsa(router);
  });
}

void LinkStateProtocol::schedule_scan() {
  needs_scan_ = true;
  context_.wake_by(context_.now());
}

void LinkStateProtocol::schedule_rebuild() {
  next_rebuild_ = std::min(next_rebuild_, std::max(context_.now() + 2ms, rebuilds_.ready_at()));
  context_.wake_by(next_rebuild_);
}

void LinkStateProtocol::on_neighbour_found(const Neighbour& neighbour) {
  schedule_scan();
  if (!neighbour.router || !context_.config().private_key) return;
  channel_.add(neighbour);
  database_.synchronise(*neighbour.router);
}

void LinkStateProtocol::on_neighbour_lost(const Neighbour& neighbour) {
  schedule_scan();
  channel_.remove(neighbour);
  route_queries_.forget(neighbour);
}

void LinkStateProtocol::on_lsa_changed(RouterId origin) {
  schedule_rebuild();
  const auto lsa = database_.lsa(origin);
  if (!lsa) return;
  for (const auto& [prober, session] : lsa->receipts) {
    if (prober == context_.self()) on_probe_arrived(origin, session);
  }
}

Reception LinkStateProtocol::on_message(const Message& message) {
  const ByteView record = message.record.value;
  if (message.record.type == record_type(Protocol::strict, Kind::echo)) {
    if (record.size() != sizeof(SessionId)) return Reception::malformed;
    on_probe_arrived(message.sender, SessionId{ByteReader(record).u64()});
    return Reception::taken;
  }
  const bool was_known = channel_.knows(message.sender);
  const auto reception = channel_.receive(message);
  // A restarted neighbour may use the side channel before we hear it in RIP, and lacks our LSA.
  if (!was_known && channel_.knows(message.sender)) database_.synchronise(message.sender);
  if (reception.value_or(Reception::taken) == Reception::taken)
    sender_authentication_.note_strict(message.sender);
  if (reception == Reception::taken &&
      message.record.type == record_type(Protocol::strict, SharedRecord::ack))
    state_.last_acks[message.sender] = context_.now();
  if (reception) return *reception;

  const auto kind = static_cast<Kind>(raw(message.record.type) & 0xFF);
  if (const auto taken = database_.receive(message, kind)) return *taken;
  if (kind == Kind::packet_digests) return sender_authentication_.receive_digests(message);
  if (kind == Kind::hello) {
    adjacency_monitor_.receive_hello(message);
    if (!state_.own.silent_neighbours.empty()) schedule_scan();
    return Reception::taken;
  }
  if (kind != Kind::route_query && kind != Kind::route_reply) return Reception::not_mine;
  const auto query = route_queries_.read(record);
  if (!query) return Reception::malformed;
  if (kind == Kind::route_query) {
    route_queries_.reply(message.sender, *query);
    on_route_query(*query);
  } else {
    on_route_reply(message.sender, *query);
  }
  return Reception::taken;
}

void LinkStateProtocol::on_timer() {
  const Time now = context_.now();
  if (now >= next_round_) {
    next_round_ = now + state_.interval();
    needs_scan_ = true;
    adjacency_monitor_.send_hellos();
    on_round();
  }
  if (std::exchange(needs_scan_, false)) {
    const Lsa before = state_.own;
    adjacency_monitor_.scan_adjacencies(state_.own);
    // Answering probes takes a raw socket in each family in which we have an address and run RIP.
    const std::vector<Address>& addresses = context_.manifest().router(context_.self()).addresses;
    const auto runs_rip_in = [this](const Address& address) {
      return address.is_ipv4() ||
             std::ranges::any_of(context_.config().interfaces, &InterfaceConfig::ipv6);
    };
    state_.own.answers_probes = std::ranges::all_of(addresses, [&](const Address& address) {
      return !runs_rip_in(address) || context_.has_raw_sockets(address.family());
    });
    state_.needs_new_lsa = state_.needs_new_lsa || state_.own != before;
  }
  if (std::exchange(state_.needs_new_lsa, false)) {
    originate();
    next_rebuild_ = std::min(next_rebuild_, std::max(now, rebuilds_.ready_at()));
  }
  database_.advance();
  if (now >= next_rebuild_) {
    next_rebuild_ = never;
    const auto before = std::exchange(state_.graph, build_graph());
    if (!state_.graph->has_same_paths(*before)) {
      rebuilds_.take(now);
      on_paths_changed(*before);
    }
  }
  channel_.advance();
  context_.wake_by(std::min(next_round_, next_rebuild_));
}

}  // namespace verip::strict
