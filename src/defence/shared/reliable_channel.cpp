#include "defence/shared/reliable_channel.hpp"

#include <cassert>

namespace verip {
namespace {

constexpr Duration batching_delay = 1ms;
// The pause doubles, so the attempts span three seconds.
constexpr Duration first_retransmission = 100ms;
constexpr unsigned max_attempts = 6;
constexpr std::size_t max_unacknowledged = 1024;

}  // namespace

std::vector<RouterId> ReliableChannel::routers() const {
  std::vector<RouterId> routers;
  for (const auto& [router, peer] : peers_) routers.push_back(router);
  return routers;
}

bool ReliableChannel::add(const Neighbour& neighbour) {
  return neighbour.router && context_.manifest().router(*neighbour.router).public_key &&
         peers_.try_emplace(*neighbour.router).second;
}

void ReliableChannel::remove(const Neighbour& neighbour) {
  if (!neighbour.router || !peers_.contains(*neighbour.router)) return;
  peers_[*neighbour.router].link_peer.reset();
  if (std::ranges::count(context_.links().neighbours().all(), neighbour.router,
                         &Neighbour::router) < 2)
    peers_.erase(*neighbour.router);
}

void ReliableChannel::enqueue(RouterId to, const wire::Record& record) {
  const auto found = peers_.find(to);
  if (found == peers_.end() || found->second.queued_bytes >= max_queued_bytes) return;
  found->second.queue.push_back({record.type, {record.value.begin(), record.value.end()}});
  found->second.queued_bytes += sizeof(Item) + record.value.size();
  due_ = std::min(due_, context_.now() + batching_delay);
  context_.wake_by(due_);
}

std::optional<Reception> ReliableChannel::receive(const Message& message) {
  const wire::Record& record = message.record;
  if (raw(record.type) >> 8 != raw(protocol_)) return Reception::not_mine;
  if (!peers_.contains(message.sender) &&
      context_.manifest().links_between(context_.self(), message.sender).empty())
    return Reception::malformed;
  Peer& peer = peers_[message.sender];
  peer.link_peer = message.link_peer;
  peer.heard = context_.now();

  const bool is_ack_request = record.type == record_type(protocol_, SharedRecord::ack_request);
  if (!is_ack_request && record.type != record_type(protocol_, SharedRecord::ack))
    return std::nullopt;
  if (record.value.size() != sizeof(Batch::number)) return Reception::malformed;
  if (is_ack_request) {
    post(message.sender, SharedRecord::ack, record.value);
  } else {
    const auto batch =
        std::ranges::find(peer.unacknowledged, load_u32(record.value.data()), &Batch::number);
    if (batch != peer.unacknowledged.end()) peer.unacknowledged.erase(batch);
  }
  return Reception::taken;
}

std::optional<LinkPeer> ReliableChannel::link_to(RouterId router, const Peer& peer) const {
  if (const Neighbour* neighbour = context_.links().neighbour_that_is(router))
    return LinkPeer::to(*neighbour);
  if (context_.now() - peer.heard > context_.config().timers.timeout) return std::nullopt;
  return peer.link_peer;
}

void ReliableChannel::advance() {
  if (context_.now() >= due_) {
    due_ = never;
    for (auto at = peers_.begin(); at != peers_.end();) {
      auto& [router, peer] = *at;
      if (!peer.queue.empty() || !peer.unacknowledged.empty()) {
        const auto link_peer = link_to(router, peer);
        if (!link_peer) {
          at = peers_.erase(at);
          continue;
        }
        due_ = std::min(due_, send_due(router, peer, *link_peer));
      }
      ++at;
    }
  }
  context_.wake_by(due_);
}

// Sends what is due to one peer. Returns when to call again.
Time ReliableChannel::send_due(RouterId router, Peer& peer, const LinkPeer& link_peer) {
  const Time now = context_.now();
  for (Batch& batch : peer.unacknowledged) {
    if (batch.due <= now && peer.pace.take(now)) send(router, link_peer, batch);
  }
  while (!peer.queue.empty() && peer.pace.take(now)) {
    Batch batch = take_batch(peer);
    send(router, link_peer, batch);
    if (batch.number != 0 && peer.unacknowledged.size() < max_unacknowledged)
      peer.unacknowledged.push_back(std::move(batch));
  }
  std::erase_if(peer.unacknowledged,
                [](const Batch& batch) { return batch.attempts == max_attempts; });

  Time next = peer.queue.empty() ? never : now;
  for (const Batch& batch : peer.unacknowledged) next = std::min(next, batch.due);
  return std::max(next, peer.pace.ready_at());
}

// Fills one datagram from the queue. A datagram of nothing but acks is not itself acknowledged.
ReliableChannel::Batch ReliableChannel::take_batch(Peer& peer) {
  assert(!peer.queue.empty());
  Batch batch;
  std::size_t room = max_record_size + wire::record_header_size;
  do {
    Item& item = batch.items.emplace_back(std::move(peer.queue.front()));
    peer.queue.pop_front();
    peer.queued_bytes -= sizeof(Item) + item.value.size();
    room -= wire::record_header_size + item.value.size();
    if (delivery_ == Delivery::acknowledged && batch.number == 0 &&
        item.type != record_type(protocol_, SharedRecord::ack))
      batch.number = batches_ = batches_ % UINT32_MAX + 1;
  } while (!peer.queue.empty() &&
           wire::record_header_size + peer.queue.front().value.size() <= room);
  return batch;
}

void ReliableChannel::send(RouterId router, const LinkPeer& link_peer, Batch& batch) {
  assert(batch.attempts < max_attempts);
  std::vector<wire::Record> records;
  for (const Item& item : batch.items) records.push_back({item.type, item.value});
  std::array<std::uint8_t, sizeof(Batch::number)> number{};
  store_u32(number.data(), batch.number);
  if (batch.number != 0)
    records.push_back({record_type(protocol_, SharedRecord::ack_request), number});
  context_.side_channel().send_on_link(router, link_peer, records);
  batch.due = context_.now() + first_retransmission * (1 << batch.attempts++);
}

}  // namespace verip
