#include "defence/strict/ledger.hpp"

namespace verip::strict {
namespace {

constexpr std::string_view signature_label = "verip statement 1";
constexpr std::size_t signature_size = sizeof(crypto::Signature::bytes);
constexpr std::size_t piece_size = ReliableChannel::max_record_size - 10;
constexpr std::size_t max_pieces = 96;
constexpr std::size_t max_partial_statements = 16;  // From one sender.

Bytes signed_message(ByteView body) {
  return ByteWriter().bytes(as_bytes(signature_label)).bytes(body).take();
}

}  // namespace

Ledger::Ledger(DefenceContext& context, ReliableChannel& channel, Client& client,
               std::uint64_t first_sequence)
    : context_(context),
      channel_(channel),
      client_(client),
      entries_(context.manifest().routers().size()),
      next_sequence_(first_sequence) {}

std::shared_ptr<const Statement> Ledger::statement(RouterId owner) const {
  const Entry& entry = entries_[raw(owner)];
  return entry.is_fresh ? entry.statement : nullptr;
}

// Each statement has a chain of its own, or a newer one's pulses would keep an older one fresh.
crypto::Domain Ledger::domain(RouterId owner, std::uint64_t sequence) const {
  ByteWriter name;
  name.bytes(as_bytes(signature_label))
      .u64(raw(context_.manifest().name_hash(owner)))
      .u64(sequence);
  return {crypto::Backend::sha256, name.view()};
}

void Ledger::publish(const Statement& statement) {
  if (own_chain_ && statement == own_) return;
  own_ = statement;
  next_signing_ = std::max(context_.now(), signing_.ready_at());
  context_.wake_by(next_signing_);
}

void Ledger::sign() {
  next_signing_ = never;
  const auto& key = context_.config().private_key;
  if (!key) return;
  signing_.take(context_.now());
  const RouterId self = context_.self();
  const std::uint64_t sequence = next_sequence_++;
  crypto::Secret<crypto::value_size> secret;
  context_.random_bytes(secret.bytes());
  const crypto::Domain own_domain = domain(self, sequence);
  const crypto::ChainValue anchor =
      own_chain_.emplace(own_domain, crypto::Seed(secret.bytes()), chain_length).anchor();
  const auto period = std::chrono::ceil<std::chrono::milliseconds>(intervals_in_a_period *
                                                                   context_.config().timers.update);

  ByteWriter writer;
  write_router(writer, context_.manifest(), self);
  writer.u64(sequence).u32(static_cast<std::uint32_t>(period.count())).bytes(anchor.bytes);
  write_statement(writer, context_.manifest(), own_);
  writer.bytes(key->sign(signed_message(writer.view())).bytes);
  if (writer.size() > max_pieces * piece_size)
    context_.warn("this router's statement is too long to send");

  entries_[raw(self)] = {.sequence = sequence,
                         .bytes = writer.take(),
                         .statement = std::make_shared<const Statement>(own_),
                         .chain = crypto::ChainVerifier(own_domain, anchor, chain_length),
                         .period = period,
                         .made = context_.now(),
                         .fresh_until = never,
                         .is_fresh = true};
  statements_to_relay_[self] = self;
  next_beat_ = context_.now() + period;
}

void Ledger::beat() {
  Entry& own = entries_[raw(context_.self())];
  const auto periods = (context_.now() - own.made) / own.period;
  if (!own_chain_ || !own.chain || periods > chain_length) {
    sign();
    return;
  }
  own.chain->verify(own_chain_->at(id_at<crypto::Position>(periods)));
  pulses_to_relay_[context_.self()] = context_.self();
  next_beat_ = own.made + (periods + 1) * own.period;
}

void Ledger::greet(RouterId router) { channel_.post(router, Kind::greeting, Bytes{1}); }

std::optional<Reception> Ledger::receive(const Message& message, Kind kind) {
  const ByteView record = message.record.value;
  bool is_sound = true;
  if (kind == Kind::piece) {
    is_sound = take_piece(message.sender, record);
  } else if (kind == Kind::pulse) {
    is_sound = take_pulse(message.sender, record);
  } else if (kind != Kind::greeting) {
    return std::nullopt;
  } else if (record.size() != 1) {
    is_sound = false;
  } else if (senders_[message.sender].greetings.take(context_.now())) {
    if (record[0] == 1) channel_.post(message.sender, Kind::greeting, Bytes{0});
    for (const RouterId owner : context_.manifest().routers()) {
      if (entries_[raw(owner)].is_fresh && client_.relays(owner)) send_pulse(message.sender, owner);
    }
  }
  return is_sound ? Reception::taken : Reception::malformed;
}

void Ledger::send_signed(RouterId to, ByteView bytes) {
  const std::size_t count = (bytes.size() + piece_size - 1) / piece_size;
  for (std::size_t index = 0; index < count && count <= max_pieces; ++index) {
    const ByteView rest = bytes.subspan(index * piece_size);
    ByteWriter piece;
    piece.bytes(bytes.last(signature_size).first(8));
    piece.u8(static_cast<std::uint8_t>(index)).u8(static_cast<std::uint8_t>(count));
    channel_.post(to, Kind::piece,
                  piece.bytes(rest.first(std::min(rest.size(), piece_size))).view());
  }
}

void Ledger::send_statement(RouterId to, RouterId owner) {
  const Entry& entry = entries_[raw(owner)];
  if (entry.is_fresh && client_.relays(owner)) send_signed(to, entry.bytes);
}

// For a statement that we lack, it has sequence 0.
void Ledger::send_pulse(RouterId to, RouterId owner) {
  const Entry& entry = entries_[raw(owner)];
  const crypto::ChainElement newest = entry.chain ? entry.chain->newest() : crypto::ChainElement();
  ByteWriter pulse;
  write_router(pulse, context_.manifest(), owner);
  pulse.u64(entry.sequence)
      .u8(static_cast<std::uint8_t>(raw(newest.position)))
      .bytes(newest.value.bytes);
  channel_.post(to, Kind::pulse, pulse.view());
}

bool Ledger::take_piece(RouterId sender, ByteView record) {
  ByteReader reader(record);
  const std::uint64_t fingerprint = reader.u64();
  const std::size_t index = reader.u8();
  const std::size_t count = reader.u8();
  const ByteView piece = reader.take_rest();
  if (piece.empty() || index >= count || count > max_pieces) return false;
  if (count == 1) return take_signed(sender, {piece.begin(), piece.end()});

  auto& partial = senders_[sender].pieces;
  if (partial.size() == max_partial_statements && !partial.contains(fingerprint)) partial.clear();
  std::vector<Bytes>& pieces = partial[fingerprint];
  pieces.resize(count);
  pieces[index].assign(piece.begin(), piece.end());
  if (std::ranges::any_of(pieces, &Bytes::empty)) return true;
  ByteWriter whole;
  for (const Bytes& each : pieces) whole.bytes(each);
  partial.erase(fingerprint);
  return take_signed(sender, whole.take());
}

bool Ledger::take_signed(RouterId sender, Bytes bytes) {
  if (bytes.size() <= signature_size) return false;
  const ByteView body = ByteView(bytes).first(bytes.size() - signature_size);
  const Manifest& manifest = context_.manifest();
  ByteReader reader(body);
  const auto owner = read_router(reader, manifest);
  const std::uint64_t sequence = reader.u64();
  const Duration period = std::chrono::milliseconds(reader.u32());
  const crypto::ChainValue anchor = read_chain_value(reader);
  if (!reader.ok() || period == Duration()) return false;
  if (!owner) return true;
  const auto& key = manifest.router(*owner).public_key;

  // Of two with one number, everyone keeps the same, so an owner cannot split the network's view.
  Entry& entry = entries_[raw(*owner)];
  if (std::tie(sequence, bytes) < std::tie(entry.sequence, entry.bytes)) send_pulse(sender, *owner);
  TokenBucket& forgeries = senders_[sender].forgeries;
  if (!key || std::tie(sequence, bytes) <= std::tie(entry.sequence, entry.bytes) ||
      context_.now() < forgeries.ready_at())
    return true;
  if (!key->verifies(signed_message(body),
                     {ByteReader(ByteView(bytes).last(signature_size)).array<signature_size>()})) {
    forgeries.take(context_.now());
    return false;
  }
  if (owner == context_.self()) {
    next_sequence_ = std::max(next_sequence_, sequence + 1);
    next_signing_ = std::max(context_.now(), signing_.ready_at());
    context_.wake_by(next_signing_);
    return true;
  }
  auto statement = std::make_shared<const Statement>(read_statement(reader, manifest, *owner));
  if (!reader.ok()) return false;  // A later release may add to the end.

  entry = {.sequence = sequence,
           .bytes = std::move(bytes),
           .statement = std::move(statement),
           .chain = crypto::ChainVerifier(domain(*owner, sequence), anchor, chain_length),
           .period = period,
           .made = context_.now(),
           .relaying = entry.relaying};
  statements_to_relay_[*owner] = sender;
  context_.wake_by(context_.now());
  refresh(*owner);
  return true;
}

bool Ledger::take_pulse(RouterId sender, ByteView record) {
  ByteReader reader(record);
  const auto owner = read_router(reader, context_.manifest());
  const std::uint64_t sequence = reader.u64();
  const crypto::ChainElement pulse{crypto::Position{reader.u8()}, read_chain_value(reader)};
  if (!reader.finished()) return false;
  if (!owner || !context_.manifest().router(*owner).public_key) return true;
  Entry& entry = entries_[raw(*owner)];
  if (sequence > entry.sequence) send_pulse(sender, *owner);
  if (sequence < entry.sequence) send_statement(sender, *owner);
  TokenBucket& forgeries = senders_[sender].forgeries;
  if (sequence != entry.sequence || !entry.chain || context_.now() < forgeries.ready_at())
    return true;

  const bool is_new = pulse.position > entry.chain->newest().position;
  if (pulse.position < entry.chain->newest().position) return true;
  if (!entry.chain->verify(pulse)) {
    forgeries.take(context_.now());
    send_statement(sender, *owner);  // It may hold another with the same number.
  } else if (is_new && owner != context_.self()) {
    pulses_to_relay_[*owner] = sender;
    context_.wake_by(context_.now());
    refresh(*owner);
  }
  return true;
}

void Ledger::refresh(RouterId owner) {
  Entry& entry = entries_[raw(owner)];
  const Duration age = entry.period * (entry.chain ? raw(entry.chain->newest().position) : 0);
  entry.made = std::min(entry.made, context_.now() - age);
  entry.fresh_until = entry.made + age + periods_of_freshness * entry.period;
  if (entry.fresh_until <= context_.now()) return;
  next_expiry_ = std::min(next_expiry_, entry.fresh_until);
  if (!std::exchange(entry.is_fresh, true)) client_.on_statement(owner);
}

void Ledger::expire() {
  next_expiry_ = never;
  for (const RouterId owner : context_.manifest().routers()) {
    Entry& entry = entries_[raw(owner)];
    if (!entry.is_fresh) continue;
    entry.is_fresh = context_.now() < entry.fresh_until;
    if (entry.is_fresh) {
      next_expiry_ = std::min(next_expiry_, entry.fresh_until);
    } else {
      client_.on_statement(owner);
    }
  }
}

// Statements go on at once. Pulses are gathered, since a datagram costs three times what one does.
void Ledger::relay() {
  const Time now = context_.now();
  const auto to_all_but = [this](RouterId source, const auto& send) {
    for (const RouterId router : channel_.routers()) {
      if (router != source) send(router);
    }
  };
  std::erase_if(statements_to_relay_, [&](const auto& owed) {
    TokenBucket& relaying = entries_[raw(owed.first)].relaying;
    if (!relaying.take(now)) {
      context_.wake_by(relaying.ready_at());
      return false;
    }
    to_all_but(owed.second, [&](RouterId to) { send_statement(to, owed.first); });
    return true;
  });

  if (pulses_to_relay_.empty()) return;
  if (next_pulses_ == never) next_pulses_ = now + context_.config().timers.update / 3;
  if (now < next_pulses_) return;
  next_pulses_ = never;
  for (const auto& owed : std::exchange(pulses_to_relay_, {})) {
    if (client_.relays(owed.first))
      to_all_but(owed.second, [&](RouterId to) { send_pulse(to, owed.first); });
  }
}

void Ledger::advance() {
  const Time now = context_.now();
  if (now >= next_signing_) sign();
  if (now >= next_beat_) beat();
  if (now >= next_expiry_) expire();
  relay();
  context_.wake_by(std::min({next_signing_, next_beat_, next_expiry_, next_pulses_}));
}

}  // namespace verip::strict
