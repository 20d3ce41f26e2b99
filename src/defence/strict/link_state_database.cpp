#include "defence/strict/link_state_database.hpp"

#include <cassert>

namespace verip::strict {
namespace {

constexpr std::string_view signature_label = "verip statement 1";
constexpr std::size_t signature_size = sizeof(crypto::Signature::bytes);
constexpr std::size_t lsa_id_size = 8;  // A fragment starts with this, an index and a count.
constexpr std::size_t fragment_size = ReliableChannel::max_record_size - lsa_id_size - 2;
constexpr std::size_t max_fragments = 96;
constexpr std::size_t max_partial_lsas = 16;  // From one sender.

Bytes signed_message(ByteView body) {
  return ByteWriter().bytes(as_bytes(signature_label)).bytes(body).take();
}

}  // namespace

LinkStateDatabase::LinkStateDatabase(DefenceContext& context, ReliableChannel& channel,
                                     Client& client, std::uint64_t first_sequence)
    : context_(context),
      channel_(channel),
      client_(client),
      entries_(context.manifest().routers().size()),
      next_sequence_(first_sequence) {}

std::shared_ptr<const Lsa> LinkStateDatabase::lsa(RouterId origin) const {
  const Entry& entry = entries_[raw(origin)];
  return entry.is_fresh ? entry.lsa : nullptr;
}

// Each LSA has a hash chain of its own, or a newer LSA's refreshes would keep an older one fresh.
crypto::Domain LinkStateDatabase::domain(RouterId origin, std::uint64_t sequence) const {
  ByteWriter name;
  name.bytes(as_bytes(signature_label))
      .u64(raw(context_.manifest().name_hash(origin)))
      .u64(sequence);
  return {crypto::Backend::sha256, name.view()};
}

void LinkStateDatabase::originate(const Lsa& lsa) {
  if (own_chain_ && lsa == own_) return;
  own_ = lsa;
  next_signing_ = std::max(context_.now(), signing_.ready_at());
  context_.wake_by(next_signing_);
}

void LinkStateDatabase::sign() {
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
  const auto period = std::chrono::ceil<std::chrono::milliseconds>(intervals_per_period *
                                                                   context_.config().timers.update);

  ByteWriter writer;
  write_router(writer, context_.manifest(), self);
  writer.u64(sequence).u32(static_cast<std::uint32_t>(period.count())).bytes(anchor.bytes);
  write_lsa(writer, context_.manifest(), context_.self(), own_);
  writer.bytes(key->sign(signed_message(writer.view())).bytes);
  if (writer.size() > max_fragments * fragment_size)
    context_.warn("this router's statement is too long to send");

  entries_[raw(self)] = {.sequence = sequence,
                         .bytes = writer.take(),
                         .lsa = std::make_shared<const Lsa>(own_),
                         .chain = crypto::ChainVerifier(own_domain, anchor, chain_length),
                         .period = period,
                         .originated = context_.now(),
                         .fresh_until = never,
                         .is_fresh = true};
  lsas_to_flood_[self] = self;
  next_refresh_ = context_.now() + period;
}

void LinkStateDatabase::refresh_own() {
  Entry& own = entries_[raw(context_.self())];
  const auto periods = (context_.now() - own.originated) / own.period;
  if (!own_chain_ || !own.chain || periods > chain_length) {
    sign();
    return;
  }
  own.chain->verify(own_chain_->at(id_at<crypto::Position>(periods)));
  refreshes_to_flood_[context_.self()] = context_.self();
  next_refresh_ = own.originated + (periods + 1) * own.period;
}

// The one byte says whether the neighbour should send a request in return.
void LinkStateDatabase::synchronise(RouterId router) {
  channel_.post(router, Kind::database_request, Bytes{1});
}

std::optional<Reception> LinkStateDatabase::receive(const Message& message, Kind kind) {
  const ByteView record = message.record.value;
  bool is_well_formed = true;
  if (kind == Kind::lsa_fragment) {
    is_well_formed = receive_fragment(message.sender, record);
  } else if (kind == Kind::refresh) {
    is_well_formed = receive_refresh(message.sender, record);
  } else if (kind != Kind::database_request) {
    return std::nullopt;
  } else if (record.size() != 1) {
    is_well_formed = false;
  } else if (senders_[message.sender].database_requests.take(context_.now())) {
    if (record[0] == 1) channel_.post(message.sender, Kind::database_request, Bytes{0});
    for (const RouterId origin : context_.manifest().routers()) {
      if (entries_[raw(origin)].is_fresh && client_.floods(origin))
        send_refresh(message.sender, origin);
    }
  }
  return is_well_formed ? Reception::taken : Reception::malformed;
}

void LinkStateDatabase::send_signed(RouterId to, ByteView bytes) {
  assert(bytes.size() > signature_size);
  const std::size_t count = (bytes.size() + fragment_size - 1) / fragment_size;
  for (std::size_t index = 0; index < count && count <= max_fragments; ++index) {
    const ByteView rest = bytes.subspan(index * fragment_size);
    ByteWriter fragment;
    fragment.bytes(bytes.last(signature_size).first(lsa_id_size));
    fragment.u8(static_cast<std::uint8_t>(index)).u8(static_cast<std::uint8_t>(count));
    channel_.post(to, Kind::lsa_fragment,
                  fragment.bytes(rest.first(std::min(rest.size(), fragment_size))).view());
  }
}

void LinkStateDatabase::send_lsa(RouterId to, RouterId origin) {
  const Entry& entry = entries_[raw(origin)];
  if (entry.is_fresh && client_.floods(origin)) send_signed(to, entry.bytes);
}

// A refresh with an old sequence number asks for the newer LSA. The number is 0 if we have none.
void LinkStateDatabase::send_refresh(RouterId to, RouterId origin) {
  const Entry& entry = entries_[raw(origin)];
  const crypto::ChainElement newest = entry.chain ? entry.chain->newest() : crypto::ChainElement();
  ByteWriter refresh;
  write_router(refresh, context_.manifest(), origin);
  refresh.u64(entry.sequence)
      .u8(static_cast<std::uint8_t>(raw(newest.position)))
      .bytes(newest.value.bytes);
  channel_.post(to, Kind::refresh, refresh.view());
}

bool LinkStateDatabase::receive_fragment(RouterId sender, ByteView record) {
  ByteReader reader(record);
  const std::uint64_t lsa_id = reader.u64();
  const std::size_t index = reader.u8();
  const std::size_t count = reader.u8();
  const ByteView fragment = reader.take_rest();
  if (fragment.empty() || index >= count || count > max_fragments) return false;
  if (count == 1) return receive_lsa(sender, {fragment.begin(), fragment.end()});

  auto& partial = senders_[sender].fragments;
  if (partial.size() == max_partial_lsas && !partial.contains(lsa_id)) partial.clear();
  std::vector<Bytes>& fragments = partial[lsa_id];
  fragments.resize(count);
  fragments[index].assign(fragment.begin(), fragment.end());
  if (std::ranges::any_of(fragments, &Bytes::empty)) return true;
  ByteWriter whole;
  for (const Bytes& each : fragments) whole.bytes(each);
  partial.erase(lsa_id);
  return receive_lsa(sender, whole.take());
}

bool LinkStateDatabase::receive_lsa(RouterId sender, Bytes bytes) {
  if (bytes.size() <= signature_size) return false;
  const ByteView body = ByteView(bytes).first(bytes.size() - signature_size);
  const Manifest& manifest = context_.manifest();
  ByteReader reader(body);
  const auto origin = read_router(reader, manifest);
  const std::uint64_t sequence = reader.u64();
  const Duration period = std::chrono::milliseconds(reader.u32());
  const crypto::ChainValue anchor = read_chain_value(reader);
  if (!reader.ok() || period == Duration()) return false;
  if (!origin) return true;
  const auto& key = manifest.router(*origin).public_key;

  // Of two LSAs with one sequence number, every router keeps the one whose bytes sort last, so an
  // origin cannot give two parts of the network different views.
  Entry& entry = entries_[raw(*origin)];
  if (std::tie(sequence, bytes) < std::tie(entry.sequence, entry.bytes))
    send_refresh(sender, *origin);
  TokenBucket& forgeries = senders_[sender].forgeries;
  if (!key || std::tie(sequence, bytes) <= std::tie(entry.sequence, entry.bytes) ||
      context_.now() < forgeries.ready_at())
    return true;
  if (!key->verifies(signed_message(body),
                     {ByteReader(ByteView(bytes).last(signature_size)).array<signature_size>()})) {
    forgeries.take(context_.now());
    return false;
  }
  if (origin == context_.self()) {  // From before a restart: supersede it.
    next_sequence_ = std::max(next_sequence_, sequence + 1);
    next_signing_ = std::max(context_.now(), signing_.ready_at());
    context_.wake_by(next_signing_);
    return true;
  }
  auto lsa = std::make_shared<const Lsa>(read_lsa(reader, manifest, *origin));
  if (!reader.ok()) return false;  // Bytes may be left over: a later release can append fields.

  entry = {.sequence = sequence,
           .bytes = std::move(bytes),
           .lsa = std::move(lsa),
           .chain = crypto::ChainVerifier(domain(*origin, sequence), anchor, chain_length),
           .period = period,
           .originated = context_.now(),
           .flooding = entry.flooding};
  lsas_to_flood_[*origin] = sender;
  context_.wake_by(context_.now());
  update_expiry(*origin);
  return true;
}

bool LinkStateDatabase::receive_refresh(RouterId sender, ByteView record) {
  ByteReader reader(record);
  const auto origin = read_router(reader, context_.manifest());
  const std::uint64_t sequence = reader.u64();
  const crypto::ChainElement refresh{crypto::Position{reader.u8()}, read_chain_value(reader)};
  if (!reader.finished()) return false;
  if (!origin || !context_.manifest().router(*origin).public_key) return true;
  Entry& entry = entries_[raw(*origin)];
  if (sequence > entry.sequence) send_refresh(sender, *origin);
  if (sequence < entry.sequence) send_lsa(sender, *origin);
  TokenBucket& forgeries = senders_[sender].forgeries;
  if (sequence != entry.sequence || !entry.chain || context_.now() < forgeries.ready_at())
    return true;

  const bool is_new = refresh.position > entry.chain->newest().position;
  if (refresh.position < entry.chain->newest().position) return true;
  if (!entry.chain->verify(refresh)) {
    forgeries.take(context_.now());
    send_lsa(sender, *origin);  // The sender may hold another LSA with this number.
  } else if (is_new && origin != context_.self()) {
    refreshes_to_flood_[*origin] = sender;
    context_.wake_by(context_.now());
    update_expiry(*origin);
  }
  return true;
}

void LinkStateDatabase::update_expiry(RouterId origin) {
  assert(origin != context_.self());  // Our own LSA never expires.
  Entry& entry = entries_[raw(origin)];
  const Duration age = entry.period * (entry.chain ? raw(entry.chain->newest().position) : 0);
  entry.originated = std::min(entry.originated, context_.now() - age);
  entry.fresh_until = entry.originated + age + lifetime_periods * entry.period;
  if (entry.fresh_until <= context_.now()) return;
  next_expiry_ = std::min(next_expiry_, entry.fresh_until);
  if (!std::exchange(entry.is_fresh, true)) client_.on_lsa_changed(origin);
}

void LinkStateDatabase::expire() {
  next_expiry_ = never;
  for (const RouterId origin : context_.manifest().routers()) {
    Entry& entry = entries_[raw(origin)];
    if (!entry.is_fresh) continue;
    entry.is_fresh = context_.now() < entry.fresh_until;
    if (entry.is_fresh) {
      next_expiry_ = std::min(next_expiry_, entry.fresh_until);
    } else {
      client_.on_lsa_changed(origin);
    }
  }
}

// LSAs are flooded at once. Refreshes wait to share a datagram, whose overhead is three times the
// size of a refresh.
void LinkStateDatabase::flood() {
  const Time now = context_.now();
  const auto to_all_but = [this](RouterId source, const auto& send) {
    for (const RouterId router : channel_.routers()) {
      if (router != source) send(router);
    }
  };
  std::erase_if(lsas_to_flood_, [&](const auto& owed) {
    TokenBucket& flooding = entries_[raw(owed.first)].flooding;
    if (!flooding.take(now)) {
      context_.wake_by(flooding.ready_at());
      return false;
    }
    to_all_but(owed.second, [&](RouterId to) { send_lsa(to, owed.first); });
    return true;
  });

  if (refreshes_to_flood_.empty()) return;
  if (next_refresh_flood_ == never) next_refresh_flood_ = now + context_.config().timers.update / 3;
  if (now < next_refresh_flood_) return;
  next_refresh_flood_ = never;
  for (const auto& owed : std::exchange(refreshes_to_flood_, {})) {
    if (client_.floods(owed.first))
      to_all_but(owed.second, [&](RouterId to) { send_refresh(to, owed.first); });
  }
}

void LinkStateDatabase::advance() {
  const Time now = context_.now();
  if (now >= next_signing_) sign();
  if (now >= next_refresh_) refresh_own();
  if (now >= next_expiry_) expire();
  flood();
  context_.wake_by(std::min({next_signing_, next_refresh_, next_expiry_, next_refresh_flood_}));
}

}  // namespace verip::strict
