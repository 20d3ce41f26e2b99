#include "router/output.hpp"

namespace verip {
namespace {

// Packets sent back to back before the interface's rate applies.
constexpr unsigned burst_packets = 24;
// While an update is paced, it wakes the host for this many packets at a time.
constexpr unsigned paced_packets = 8;
// One event usually changes many routes; they should share a triggered update.
constexpr Duration gathering_time = 20ms;
constexpr std::size_t max_answers_in_progress = 64;

Duration packet_interval(const Audience& audience) {
  return Duration(1s) / audience.attachment->config().packets_per_second;
}

// RFC 2453 §3.8 moves 30 s by up to 5 s either way; other intervals get the same share.
Duration jittered(Duration interval, Random& random) {
  return random.between(interval - interval / 6, interval + interval / 6);
}

}  // namespace

Output::Output(Core& core, const RouteTable& table, Keys& keys)
    : core_(core),
      table_(table),
      keys_(keys),
      next_periodic_(core.now + jittered(core.config.timers.update, core.random)) {}

void Output::open(const Attachment& attachment) {
  std::vector<Address> listeners;
  if (!attachment.config().passive) listeners.push_back(wire::rip_group);
  for (const Address& neighbour : attachment.config().neighbours) {
    if (attachment.can_hold(neighbour)) listeners.push_back(neighbour);
  }
  for (const Address& listener : listeners) {
    const Audience audience{&attachment, listener};
    const std::array request = {wire::RawEntry::whole_table_request()};
    transmit(audience, wire::Command::request, request);
    add_stream(audience, false);
  }
}

void Output::close(const Attachment& attachment) {
  std::erase_if(streams_,
                [&](const Stream& stream) { return stream.audience.attachment == &attachment; });
}

void Output::add_stream(const Audience& audience, bool one_off) {
  streams_.push_back({.audience = audience,
                      .one_off = one_off,
                      .pace = TokenBucket(burst_packets, packet_interval(audience)),
                      .table_cursor = 0});
  next_burst_ = core_.now;
}

void Output::route_changed(RouteId id) {
  changes_.insert(id);
  if (next_triggered_ == never)
    next_triggered_ = std::max(core_.now + gathering_time, triggers_held_until_);
}

void Output::send_table_to(const Audience& asker) {
  const auto same = std::ranges::find(streams_, asker, &Stream::audience);
  if (same != streams_.end()) {
    same->table_cursor = 0;  // It may have restarted, and missed the beginning.
    next_burst_ = core_.now;
  } else if (std::ranges::count(streams_, true, &Stream::one_off) <
             std::ptrdiff_t{max_answers_in_progress}) {
    add_stream(asker, true);
  }
}

// RFC 2453 §3.9.1: the same entries come back with our metrics, and without split horizon.
void Output::answer(const Audience& asker, const wire::Packet& request) {
  const std::size_t capacity = packet_capacity(*asker.attachment);
  entries_.clear();
  for (std::size_t i = 0; i < request.entry_count(); ++i) {
    wire::RawEntry entry = request.entry(i);
    if (entry.family == wire::family_authentication) continue;
    Prefix prefix;
    const bool valid =
        wire::decode_prefix(entry, asker.attachment->subnet, prefix) == wire::Fault::none;
    const RouteId id = valid ? table_.find(prefix) : no_route;
    entry.metric = (id == no_route ? Metric::infinity() : table_[id].metric).value();
    entries_.push_back(entry);
    if (entries_.size() == capacity) {
      transmit(asker, wire::Command::response, entries_);
      entries_.clear();
    }
  }
  transmit(asker, wire::Command::response, entries_);
}

void Output::send_table_everywhere() {
  keys_.next_sequence();
  for (Stream& stream : streams_) {
    if (!stream.table_cursor) stream.table_cursor = 0;
  }
  next_burst_ = core_.now;
}

void Output::say_goodbye() {
  leaving_ = true;
  next_periodic_ = never;
  next_triggered_ = never;
  for (Stream& stream : streams_) stream.table_cursor.reset();
  send_table_everywhere();
}

void Output::advance() {
  if (core_.now >= next_periodic_) start_periodic_update();
  if (core_.now >= next_triggered_) start_triggered_update();
  if (core_.now >= next_burst_) send_bursts();
}

void Output::start_periodic_update() {
  next_periodic_ = core_.now + jittered(core_.config.timers.update, core_.random);
  send_table_everywhere();
  // §3.10.1: it makes a waiting triggered update needless, unless pacing would delay the news.
  if (table_.slot_count() <= std::size_t{burst_packets} * 20) {
    changes_.clear();
    next_triggered_ = never;
  }
}

void Output::start_triggered_update() {
  keys_.next_sequence();
  for (Stream& stream : streams_) {
    if (!stream.one_off) stream.changes.insert_all(changes_);
  }
  changes_.clear();
  ++core_.counters.triggered_updates;
  next_triggered_ = never;
  triggers_held_until_ = core_.now + core_.random.between(1s, 5s);
  next_burst_ = core_.now;
}

void Output::send_bursts() {
  next_burst_ = never;
  for (Stream& stream : streams_) {
    while (stream.is_busy() && stream.pace.take(core_.now)) send_next_packet(stream);
    if (!stream.is_busy()) continue;
    const Time ready =
        stream.pace.ready_at() + (paced_packets - 1) * packet_interval(stream.audience);
    next_burst_ = std::min(next_burst_, ready);
  }
  std::erase_if(streams_, [](const Stream& stream) { return stream.one_off && !stream.is_busy(); });
}

void Output::send_next_packet(Stream& stream) {
  const std::size_t capacity = packet_capacity(*stream.audience.attachment);
  entries_.clear();
  while (entries_.size() < capacity && !stream.changes.empty()) {
    append_entry(stream.audience, table_[stream.changes.take()]);
  }
  if (stream.table_cursor) {
    std::size_t slot = *stream.table_cursor;
    for (; entries_.size() < capacity && slot < table_.slot_count(); ++slot) {
      append_entry(stream.audience, table_[id_at<RouteId>(slot)]);
    }
    stream.table_cursor = slot < table_.slot_count() ? std::optional(slot) : std::nullopt;
  }
  transmit(stream.audience, wire::Command::response, entries_);
}

void Output::append_entry(const Audience& audience, const Route& route) {
  const Attachment& attachment = *audience.attachment;
  wire::Entry entry{.prefix = route.prefix,
                    .tag = route.tag,
                    .metric = leaving_ ? Metric::infinity() : route.metric};
  bool said = route.is_advertised();

  const SplitHorizon split = attachment.config().split_horizon;
  if (split != SplitHorizon::off) {
    if (route.learned_on == attachment.id) {
      entry.metric = Metric::infinity();
      said = said && split == SplitHorizon::poisoned_reverse;
    } else if (route.from == from_connected && route.prefix == attachment.subnet) {
      said = false;
    }
  }

  if (editor_ && route.state != Route::State::vacant) {
    const auto edited =
        editor_->edit(audience, route.prefix, said ? std::optional(entry) : std::nullopt);
    if (edited) entries_.push_back(wire::RawEntry::from(*edited));
  } else if (said) {
    entries_.push_back(wire::RawEntry::from(entry));
  }
}

std::size_t Output::packet_capacity(const Attachment& attachment) {
  std::size_t capacity = wire::entries_per_packet(nullptr);
  for (const wire::Key* key : keys_.sending_keys(attachment)) {
    capacity = std::min(capacity, wire::entries_per_packet(key));
  }
  return capacity;
}

void Output::transmit(const Audience& audience, wire::Command command,
                      std::span<const wire::RawEntry> entries) {
  if (entries.empty()) return;
  const Attachment& attachment = *audience.attachment;
  for (const wire::Key* key : keys_.sending_keys(attachment)) {
    const bool numbered = key && key->type() == wire::AuthenticationType::digest;
    wire::build_packet(packet_, command, entries, key, numbered ? keys_.sequence() : 0);
    core_.host.send({.interface = attachment.interface_id(),
                     .source = attachment.local,
                     .destination = audience.address,
                     .source_port = wire::rip_port,
                     .destination_port = audience.port,
                     .ttl = 1,
                     .payload = packet_});
    ++core_.counters.packets_sent;
    ++attachment.interface->counters.packets_sent;
  }
}

}  // namespace verip
