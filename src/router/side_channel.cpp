#include "router/side_channel.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "crypto/cipher.hpp"

namespace verip {
namespace {

using wire::DropReason;

constexpr std::string_view epoch_record = "side-channel-epoch";

}  // namespace

std::optional<crypto::Hmac> pairwise_key(const crypto::PrivateKey& ours,
                                         const crypto::PublicKey& theirs) {
  const auto shared = ours.agree(theirs);
  if (!shared) return std::nullopt;
  const auto& [low, high] = std::minmax(ours.public_key().bytes, theirs.bytes);
  crypto::Digest derived = crypto::Hmac(crypto::HashAlgorithm::sha256, shared->bytes())
                               .compute({as_bytes("verip side channel 1"), low, high});
  crypto::Hmac key(crypto::HashAlgorithm::sha256, derived.bytes());
  crypto::wipe(&derived, sizeof derived);
  return key;
}

bool ReplayWindow::admit(std::uint64_t sequence) {
  if (sequence > newest_) {
    seen_ <<= std::min<std::uint64_t>(sequence - newest_, seen_.size());
    newest_ = sequence;
  }
  const std::uint64_t age = newest_ - sequence;
  if (age >= seen_.size() || seen_[age]) return false;
  seen_[age] = true;
  return true;
}

// The key agreement is the only costly step, and happens once for each router in the manifest.
SideChannel::Peer* SideChannel::peer(RouterId router) {
  if (const auto known = peers_.find(router); known != peers_.end()) return &known->second;
  const auto& ours = core_.config.private_key;
  const auto& theirs = core_.config.manifest->router(router).public_key;
  if (!ours || !theirs || router == core_.config.self) return nullptr;
  const auto key = pairwise_key(*ours, *theirs);
  if (!key) return nullptr;
  const Peer fresh{*key, first_sequence()};
  return &peers_.emplace(router, fresh).first->second;
}

void SideChannel::rekey(const Manifest* before) {
  epoch_.reset();  // A peer that is removed now and returns later must get higher numbers.
  for (const auto& [old_id, old] : std::exchange(peers_, {})) {
    const auto id =
        core_.config.manifest ? core_.config.manifest->find(before->name(old_id)) : std::nullopt;
    Peer* fresh = id ? peer(*id) : nullptr;
    if (fresh && crypto::equal(fresh->key.compute({}).bytes(), old.key.compute({}).bytes()))
      *fresh = old;
  }
}

// A sequence number's upper 32 bits are an epoch, at least the Unix time, that rises at each start.
// At the rate limit the lower half takes days to carry into it, so the clock stays ahead.
std::uint64_t SideChannel::first_sequence() {
  if (!epoch_) {
    epoch_ = std::max(core_.load_number(epoch_record).value_or(0) + 1, core_.plausible_unix_time());
    core_.store_number(epoch_record, *epoch_);
  }
  return *epoch_ << 32;
}

std::optional<Bytes> SideChannel::seal(RouterId to, std::span<const wire::Record> records) {
  Peer* receiver = peer(to);
  if (!receiver) return std::nullopt;
  const Manifest& manifest = *core_.config.manifest;
  const wire::DatagramHeader header{manifest.name_hash(core_.config.self), manifest.name_hash(to),
                                    receiver->next_sequence++};
  return wire::seal_datagram(header, records, receiver->key);
}

void SideChannel::send_on_link(RouterId to, const LinkPeer& link_peer,
                               std::span<const wire::Record> records) {
  send(to, records,
       {.interface = link_peer.interface,
        .source = link_peer.local,
        .destination = link_peer.remote,
        .ttl = 1});
}

void SideChannel::send_routed(RouterId to, const wire::Record& record) {
  const Manifest& manifest = *core_.config.manifest;
  for (const Address& source : manifest.router(core_.config.self).addresses) {
    const std::vector<Address>& theirs = manifest.router(to).addresses;
    const auto destination = std::ranges::find(theirs, source.family(), &Address::family);
    if (destination == theirs.end()) continue;
    send(to, {&record, 1}, {.source = source, .destination = *destination});
    return;
  }
}

void SideChannel::send(RouterId to, std::span<const wire::Record> records, Datagram datagram) {
  const auto sealed = seal(to, records);
  if (!sealed) return;
  datagram.source_port = core_.config.side_channel_port;
  datagram.destination_port = core_.config.side_channel_port;
  datagram.payload = *sealed;
  core_.host.send(datagram);
}

std::optional<SideChannel::Opened> SideChannel::open(ByteView datagram, const Address& source) {
  Opened opened;
  const DropReason reason = check(datagram, opened);
  if (reason == DropReason::none) return opened;
  drop(reason, source);
  return std::nullopt;
}

DropReason SideChannel::check(ByteView datagram, Opened& opened) {
  wire::DatagramHeader header;
  if (const DropReason reason = wire::peek_header(datagram, header); reason != DropReason::none)
    return reason;
  const Manifest* manifest = core_.config.manifest.get();
  if (!manifest || header.receiver != manifest->name_hash(core_.config.self))
    return DropReason::wrong_receiver;
  const auto router = manifest->find(header.sender);
  if (!router) return DropReason::unknown_sender;
  Peer* sender = peer(*router);
  if (!sender) return DropReason::unknown_sender;

  const DropReason reason = wire::open_datagram(datagram, sender->key, opened.records);
  if (reason != DropReason::none) return reason;
  if (!sender->window.admit(header.sequence)) return DropReason::replayed;
  // Only after authentication, so that a forger cannot use up another router's rate limit.
  if (!sender->budget.take(core_.now)) return DropReason::rate_limited;
  opened.sender = *router;
  return DropReason::none;
}

// The key is the HMAC of a fixed text. No datagram begins with that text, so no tag reveals it.
std::optional<crypto::Secret<32>> SideChannel::cipher_key(RouterId router) {
  const Peer* known = peer(router);
  if (!known) return std::nullopt;
  crypto::Digest digest = known->key.compute({as_bytes("verip cipher key 1")});
  crypto::Secret<32> key;
  std::ranges::copy(digest.bytes(), key.bytes().begin());
  crypto::wipe(&digest, sizeof digest);
  return key;
}

std::optional<Bytes> SideChannel::encrypt(RouterId peer, ByteView plain) {
  const auto key = cipher_key(peer);
  if (!key) return std::nullopt;
  crypto::CipherNonce nonce{};
  core_.host.random_bytes(nonce);
  return crypto::encrypt(*key, nonce, plain);
}

std::optional<Bytes> SideChannel::decrypt(RouterId peer, ByteView cipher) {
  const auto key = cipher_key(peer);
  return key ? crypto::decrypt(*key, cipher) : std::nullopt;
}

void SideChannel::drop(DropReason reason, const Address& source) {
  ++core_.counters.bad_messages;
  ++core_.counters.drops[raw(reason)];
  core_.warn_rate_limited([&] {
    return fmt::format("dropped a side-channel message from {}: {}", source,
                       wire::describe(reason));
  });
}

}  // namespace verip
