#include "defence/published/shared/anchors.hpp"

namespace verip {
namespace {

// Both signatures cover the protocol, so neither means anything elsewhere.
Bytes labelled(Protocol protocol, ByteView content) {
  return ByteWriter().bytes(as_bytes("verip anchor 1")).u8(raw(protocol)).bytes(content).take();
}

crypto::Renewal read_renewal(ByteReader& reader) {
  crypto::Renewal renewal{crypto::Leap{1}, read_chain_value(reader)};
  renewal.signature.resize(crypto::MwShape().branches());
  for (crypto::ChainValue& value : renewal.signature) value = read_chain_value(reader);
  return renewal;
}

}  // namespace

crypto::Backend read_backend(const Field& table) {
  const auto field = table.find("hash");
  return field ? field->choice<crypto::Backend>({"sha256", "aes"}) : crypto::Backend::mmo_aes;
}

crypto::Backend read_backend(ByteReader& reader) {
  const std::uint8_t number = reader.u8();
  if (number > 1) reader.fail();
  return number == 0 ? crypto::Backend::sha256 : crypto::Backend::mmo_aes;
}

crypto::Domain Anchors::domain(RouterId owner, Generation generation,
                               crypto::Backend backend) const {
  ByteWriter name;
  if (const auto& key = context_.manifest().router(owner).public_key) name.bytes(key->bytes);
  return {backend, labelled(channel_.protocol(), name.u64(raw(generation)).view())};
}

std::optional<Anchors::NewChain> Anchors::start_chain() {
  const auto number = context_.reserve_number(context_.name() + "-generation", !renewal_keys_);
  if (!number) {
    context_.warn(
        "no new chain is begun until the state folder can be written; others will stop accepting "
        "this router's routes");
    return std::nullopt;
  }
  crypto::Secret<crypto::value_size> secret;
  context_.random_bytes(secret.bytes());
  return NewChain{Generation{*number}, crypto::Seed(secret.bytes())};
}

void Anchors::publish(const NewChain& new_chain, ByteView parameters) {
  const RouterId self = context_.self();
  crypto::RenewalKeys keys(domain(self, new_chain.generation, crypto::Backend::sha256),
                           new_chain.seed);
  const bool is_renewal = renewal_keys_.has_value();
  ByteWriter record;
  write_router(record, context_.manifest(), self);
  record.u64(raw(new_chain.generation)).u8(is_renewal ? 1 : 0).bytes(keys.commitment().bytes);
  record.u16(static_cast<std::uint16_t>(parameters.size())).bytes(parameters);
  if (const auto& key = context_.config().private_key)
    record.bytes(key->sign(labelled(channel_.protocol(), record.view())).bytes);
  if (const auto renewal =
          renewal_keys_
              ? renewal_keys_->sign(crypto::Leap{1}, labelled(channel_.protocol(), record.view()))
              : std::nullopt) {
    record.bytes(renewal->randomiser.bytes);
    for (const crypto::ChainValue& value : renewal->signature) record.bytes(value.bytes);
  }
  store({self, new_chain.generation, parameters, is_renewal}, keys.commitment(), record.view());
  renewal_keys_ = std::move(keys);
  channel_.post_to_all(SharedRecord::anchor, record.view());
}

bool Anchors::store(const Anchor& anchor, const crypto::ChainValue& renewal_key, ByteView record) {
  if (!adopt_(anchor)) return false;
  std::vector<Certificate>& kept = owners_[anchor.owner].certificates;
  kept.push_back({anchor.generation, renewal_key, {record.begin(), record.end()}});
  std::ranges::sort(kept, {}, &Certificate::generation);
  if (kept.size() > generations_kept) kept.erase(kept.begin());
  return true;
}

void Anchors::send(RouterId to, RouterId owner) {
  const auto found = owners_.find(owner);
  if (found == owners_.end() || owner == to) return;
  for (const Certificate& certificate : found->second.certificates)
    channel_.post(to, SharedRecord::anchor, certificate.record);
}

void Anchors::send_all(RouterId to) {
  for (const auto& [owner, known] : owners_) send(to, owner);
}

void Anchors::request(RouterId from, RouterId owner) {
  ByteWriter record;
  write_router(record, context_.manifest(), owner);
  channel_.post(from, SharedRecord::anchor_request, record.view());
}

Reception Anchors::receive(const Message& message) {
  const wire::Record& record = message.record;
  if (record.type == record_type(channel_.protocol(), SharedRecord::anchor))
    return process_certificate(message.sender, record.value) ? Reception::taken
                                                             : Reception::malformed;
  if (record.type != record_type(channel_.protocol(), SharedRecord::anchor_request))
    return Reception::not_mine;
  ByteReader reader(record.value);
  const auto owner = read_router(reader, context_.manifest());
  if (!reader.finished()) return Reception::malformed;
  if (owner) send(message.sender, *owner);
  return Reception::taken;
}

bool Anchors::process_certificate(RouterId sender, ByteView record) {
  ByteReader reader(record);
  const auto owner = read_router(reader, context_.manifest());
  Anchor anchor{owner.value_or(RouterId{}), Generation{reader.u64()}, {}, reader.u8() != 0};
  const crypto::ChainValue renewal_key = read_chain_value(reader);
  anchor.parameters = reader.take(reader.u16());
  const crypto::Signature signature{reader.array<64>()};
  const ByteView one_time = reader.take_rest();
  ByteReader rest(one_time);
  const auto renewal = one_time.empty() ? std::nullopt : std::optional(read_renewal(rest));
  if (!reader.ok() || !rest.finished() || anchor.parameters.size() > max_parameters_size)
    return false;
  const auto& key = context_.manifest().router(anchor.owner).public_key;
  if (!owner || !key || *owner == context_.self()) return true;

  Owner& known = owners_[*owner];
  const std::vector<Certificate>& kept = known.certificates;
  const bool is_old = std::ranges::count(kept, anchor.generation, &Certificate::generation) != 0 ||
                      (kept.size() == generations_kept && anchor.generation < kept[0].generation);
  TokenBucket& forgeries = forgeries_.try_emplace(sender, forgery_allowance).first->second;
  if (is_old || std::max(forgeries.ready_at(), known.budget.ready_at()) > context_.now())
    return true;

  const ByteView certificate = record.first(record.size() - one_time.size());
  const bool is_renewed =
      renewal && !kept.empty() &&
      crypto::verify_renewal(domain(*owner, kept.back().generation, crypto::Backend::sha256),
                             kept.back().renewal_key, labelled(channel_.protocol(), certificate),
                             *renewal);
  const ByteView content = certificate.first(certificate.size() - signature.bytes.size());
  // A one-time signature that could not be checked is not passed on.
  if ((!is_renewed && !key->verifies(labelled(channel_.protocol(), content), signature)) ||
      !store(anchor, renewal_key, is_renewed ? record : certificate)) {
    forgeries.take(context_.now());
    return false;
  }
  known.budget.take(context_.now());
  channel_.post_to_all(SharedRecord::anchor, is_renewed ? record : certificate, sender);
  if (sender == *owner && !anchor.is_renewal) send_all(sender);
  return true;
}

}  // namespace verip
