#include "defence/strict/participant.hpp"

namespace verip::strict {

// Without a state folder or a clock the numbers start low, and the others' copies raise them.
Participant::Participant(DefenceContext& context)
    : context_(context),
      first_number_(context.reserve_number("strict-generation", true).value_or(1) << 28),
      channel_(context, Protocol::strict, ReliableChannel::Delivery::acknowledged),
      ledger_(context, channel_, *this, first_number_),
      view_{context, channel_, ledger_},
      link_watch_(context),
      binding_(context),
      probes_(context),
      prompts_(view_),
      next_round_(context.now() + context.jitter().between({}, view_.interval())) {
  DefenceHooks& hooks = context.hooks();
  hooks.interfaces_changed.add([this] { resurvey(); });
  hooks.packet_sent.add(std::bind_front(&Binding::note_sent, &binding_));
  hooks.idle.add([this] { binding_.send_vouches(); });
  hooks.probe_received.add([this](const Datagram& datagram) {
    if (probes_.take(datagram, view_.own)) view_.own_changed();
  });
  view_.own.enforces = context.config().mode == Mode::enforce;
  view_.graph = draw();
  context_.wake_by(context.now());
}

std::unique_ptr<LiveGraph> Participant::draw() const {
  return std::make_unique<LiveGraph>(context_.manifest(), context_.self(), [this](RouterId router) {
    return router == context_.self() ? std::make_shared<const Statement>(view_.own)
                                     : ledger_.statement(router);
  });
}

void Participant::resurvey() {
  needs_survey_ = true;
  context_.wake_by(context_.now());
}

void Participant::redraw_soon() {
  next_redraw_ = std::min(next_redraw_, std::max(context_.now() + 2ms, redrawing_.ready_at()));
  context_.wake_by(next_redraw_);
}

void Participant::on_neighbour_found(const Neighbour& neighbour) {
  resurvey();
  if (!neighbour.router || !context_.config().private_key) return;
  channel_.add(neighbour);
  ledger_.greet(*neighbour.router);
}

void Participant::on_neighbour_lost(const Neighbour& neighbour) {
  resurvey();
  channel_.remove(neighbour);
  prompts_.forget(neighbour);
}

void Participant::on_statement(RouterId owner) {
  redraw_soon();
  const auto statement = ledger_.statement(owner);
  if (!statement) return;
  for (const auto& [asker, trial] : statement->receipts) {
    if (asker == context_.self()) on_arrival(owner, trial);
  }
}

Reception Participant::on_message(const Message& message) {
  const ByteView record = message.record.value;
  if (message.record.type == record_type(Protocol::strict, Kind::echo)) {
    if (record.size() != sizeof(TrialId)) return Reception::malformed;
    on_arrival(message.sender, TrialId{ByteReader(record).u64()});
    return Reception::taken;
  }
  const bool was_known = channel_.knows(message.sender);
  const auto reception = channel_.receive(message);
  // After a restart it may speak here before we hear it in RIP, and lacks our new statement.
  if (!was_known && channel_.knows(message.sender)) ledger_.greet(message.sender);
  if (reception.value_or(Reception::taken) == Reception::taken)
    binding_.note_strict(message.sender);
  if (reception) return *reception;

  const auto kind = static_cast<Kind>(raw(message.record.type) & 0xFF);
  if (const auto taken = ledger_.receive(message, kind)) return *taken;
  if (kind == Kind::vouch) return binding_.take_vouch(message);
  if (kind == Kind::hello) {
    link_watch_.take_hello(message);
    if (!view_.own.silent.empty()) resurvey();
    return Reception::taken;
  }
  if (kind != Kind::prompt && kind != Kind::reply) return Reception::not_mine;
  const auto question = prompts_.read(record);
  if (!question) return Reception::malformed;
  if (kind == Kind::prompt) {
    prompts_.reply(message.sender, *question);
    on_prompt(*question);
  } else {
    on_reply(message.sender, *question);
  }
  return Reception::taken;
}

void Participant::on_timer() {
  const Time now = context_.now();
  if (now >= next_round_) {
    next_round_ = now + view_.interval();
    needs_survey_ = true;
    link_watch_.send_hellos();
    on_round();
  }
  if (std::exchange(needs_survey_, false)) {
    const Statement before = view_.own;
    link_watch_.survey(view_.own);
    // It must hear them in every family in which it has an address.
    const std::vector<Address>& addresses = context_.manifest().router(context_.self()).addresses;
    const auto runs_rip_in = [this](const Address& address) {
      return address.is_ipv4() ||
             std::ranges::any_of(context_.config().interfaces, &InterfaceConfig::ipv6);
    };
    view_.own.hears_probes = std::ranges::all_of(addresses, [&](const Address& address) {
      return !runs_rip_in(address) || context_.has_raw_sockets(address.family());
    });
    view_.has_news = view_.has_news || view_.own != before;
  }
  if (std::exchange(view_.has_news, false)) {
    publish();
    next_redraw_ = std::min(next_redraw_, std::max(now, redrawing_.ready_at()));
  }
  ledger_.advance();
  if (now >= next_redraw_) {
    next_redraw_ = never;
    const auto before = std::exchange(view_.graph, draw());
    if (!view_.graph->has_same_paths(*before)) {
      redrawing_.take(now);
      on_paths_changed(*before);
    }
  }
  channel_.advance();
  context_.wake_by(std::min(next_round_, next_redraw_));
}

}  // namespace verip::strict
