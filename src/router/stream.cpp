#include "router/stream.hpp"

namespace verip {

void Stream::queue_table(bool restart) {
  if (restart || !table_cursor_) table_cursor_ = 0;
  queue_summaries(true);
}

void Stream::queue_changes(const RouteSet& changes) {
  if (table_cursor_ != 0 || !outlet_.table_is_small()) changes_.insert_all(changes);
  queue_summaries(false);
}

void Stream::queue_farewell() {
  leaving_ = true;
  table_cursor_.reset();
  changes_ = advertised_;
  queue_summaries(false);
}

void Stream::queue_summaries(bool all) {
  const Advertiser advertiser(outlet_.links, outlet_.table, audience_);
  if (!advertiser.summarises() && summaries_.empty()) return;
  const Time now = outlet_.core.now;
  const std::map<Prefix, Metric> live =
      leaving_ ? std::map<Prefix, Metric>() : advertiser.summaries();
  for (const auto& [prefix, metric] : live) {
    if (std::exchange(summaries_[prefix], {metric}).metric != metric || all)
      unsent_summaries_.insert(prefix);
  }
  for (auto& [prefix, summary] : summaries_) {
    if (live.contains(prefix)) continue;
    if (summary.metric.is_finite() || all) unsent_summaries_.insert(prefix);
    if (summary.metric.is_finite())
      summary = {Metric::infinity(), now + outlet_.core.config.timers.garbage};
    // It is no summary any more, and a route of the same prefix now speaks for itself.
    const RouteId id = outlet_.table.find(prefix);
    wire::Entry entry;
    const bool replaced =
        !leaving_ && id != no_route && advertiser.describe(id, entry) == Advertiser::Speech::say;
    if (replaced) summary.forget_at = now;
    if (summary.forget_at <= now) unsent_summaries_.erase(prefix);
  }
  std::erase_if(summaries_, [&](const auto& entry) { return entry.second.forget_at <= now; });
}

void Stream::fill_packet() {
  Transmitter& packet = outlet_.transmitter;
  const Advertiser advertiser(outlet_.links, outlet_.table, audience_);
  while (packet.has_room() && !changes_.empty()) add_route(advertiser, changes_.take());
  while (packet.has_room() && !unsent_summaries_.empty()) {
    const Prefix prefix = unsent_summaries_.extract(unsent_summaries_.begin()).value();
    packet.add(wire::Entry{.prefix = prefix, .metric = summaries_.at(prefix).metric});
  }
  if (!table_cursor_) return;
  const std::size_t end = outlet_.table.slot_count();
  std::size_t slot = *table_cursor_;
  for (; packet.has_room() && slot < end; ++slot) add_route(advertiser, id_at<RouteId>(slot));
  table_cursor_ = slot < end ? std::optional(slot) : std::nullopt;
}

void Stream::add_route(const Advertiser& advertiser, RouteId id) {
  using Speech = Advertiser::Speech;
  const Route& route = outlet_.table[id];
  wire::Entry entry;
  Speech speech = leaving_ ? Speech::withhold : advertiser.describe(id, entry);

  if (outlet_.transmitter.editor && !leaving_ && route.state != Route::State::vacant &&
      route.prefix.family() == audience_.address.family()) {
    const auto edited = outlet_.transmitter.editor->edit_entry(
        audience_, route.prefix, speech == Speech::say ? std::optional(entry) : std::nullopt);
    speech = edited ? Speech::say : Speech::withhold;
    entry = edited.value_or(entry);
  }

  if (speech == Speech::say && entry.metric.is_finite()) {
    advertised_.insert(id);
  } else if (advertised_.contains(id)) {
    // A lost route is repeated until it is collected, in case one packet is lost too.
    if (speech != Speech::withhold || route.state != Route::State::withdrawn) advertised_.erase(id);
    if (speech == Speech::withhold && !summaries_.contains(route.prefix)) {
      entry = {.prefix = route.prefix, .tag = route.tag};
      speech = Speech::say;
    }
  }
  if (speech == Speech::say) outlet_.transmitter.add(entry);
}

}  // namespace verip
